from concurrent.futures import ThreadPoolExecutor

import pytest
from alembic.autogenerate import compare_metadata
from alembic.runtime.migration import MigrationContext
from sqlalchemy import text

from service.settings import SetupError
from service.store.models import Base
from service.store.versions import migrate, schema_fault


def test_models_and_migrations_agree(store):
    with store.database.read() as session:
        assert compare_metadata(MigrationContext.configure(session.connection()), Base.metadata) == []


def test_migrating_again_keeps_the_data(store):
    run = store.submit()
    migrate(store.database)
    assert schema_fault(store.database) is None
    assert store.claim().attempt.run_id == run.id


def test_a_schema_from_a_later_release_is_refused(store):
    store.call(lambda session: session.execute(text("UPDATE alembic_version SET version_num = '9999'")))
    assert "9999" in schema_fault(store.database)
    with pytest.raises(SetupError, match="later release"):
        migrate(store.database)


def test_migrations_may_start_together(postgres, redis, deploy):
    deployment = deploy(database_url=postgres.new_database(), broker_url=redis.url())
    with ThreadPoolExecutor() as pool:
        results = list(pool.map(deployment.run, ["migrate"] * 2))
    assert [(result.returncode, result.stderr) for result in results] == [(0, "")] * 2
