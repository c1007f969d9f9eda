"""Databases that are silent, pooled, read-only, full, or set up with unusual defaults."""

import os
import resource
import shutil
import uuid
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing

import psycopg
import pytest
from sqlalchemy import text

from service.settings import Settings, SetupError
from service.store import versions
from service.store.database import UNAVAILABLE, Database
from tests.conftest import migrated, require
from tests.relay import Relay
from tests.samples import tiny
from tests.servers import PgBouncer, daemon_program, wait_for
from tests.service.api.conftest import runs_path


def together(api, count, send):
    with ThreadPoolExecutor(8) as pool:
        return list(pool.map(lambda _: send(api.application.test_client()), range(count)))


def administer(url, *statements):
    with psycopg.connect(url, autocommit=True, options="-c default_transaction_read_only=off") as admin:
        for statement in statements:
            admin.execute(statement.format(name=url.rpartition("/")[2]))


def test_a_silent_database_gives_503_and_the_api_recovers_by_itself(make_api, postgres, caplog):
    url = migrated(postgres.new_database())
    with Relay(postgres.port) as relay:
        api = make_api(
            database_url=url.replace(str(postgres.port), str(relay.port), 1), database_timeout_seconds=1
        )
        wait_for(lambda: api.get("/readyz").status_code == 200, "open connections")
        relay.fall_silent()
        assert (api.get("/v1/runs").status_code, api.get("/healthz").status_code) == (503, 200)
        assert any("no answer for 1 s" in getattr(record, "cause", "") for record in caplog.records)
        assert api.get("/readyz").status_code == 503  # on a new connection
        relay.recover()
        wait_for(lambda: api.post("/v1/instances", json=tiny()).status_code < 300, "a write")


def test_a_statement_that_waits_too_long_is_ended_on_the_server_too(postgres):
    url = migrated(postgres.new_database())
    database = Database(Settings(database_url=url, database_timeout_seconds=1))
    with closing(database), psycopg.connect(url) as holder:
        holder.execute("LOCK TABLE runs")
        with pytest.raises(UNAVAILABLE), database.write() as session:
            session.execute(text("DELETE FROM runs"))
        waiters = "SELECT count(*) FROM pg_locks WHERE NOT granted"
        wait_for(lambda: holder.execute(waiters).fetchone() == (0,), "the statement's end")


def test_it_works_behind_pgbouncer_and_leaves_nothing_in_its_sessions(make_api, postgres):
    require(daemon_program("pgbouncer"), "PgBouncer")
    with PgBouncer(postgres) as pooler:
        url = migrated(pooler.url_for(postgres.new_database(datestyle="German")))
        api = make_api(database_url=url)
        path = runs_path(api)
        answers = together(api, 60, lambda client: client.get(client.post(path).location).status_code)
        assert answers == [200] * 60
        assert api.get("/readyz").status_code == 200
        with psycopg.connect(url, autocommit=True) as stranger:
            for _ in range(2):  # each of the pooler's connections
                for setting in ("statement_timeout", "idle_in_transaction_session_timeout"):
                    assert stranger.execute(f"SHOW {setting}").fetchone() == ("0",)


@pytest.mark.parametrize("level", ["repeatable read", "serializable"])
def test_repeated_submissions_make_one_run_at_any_default_isolation(make_api, postgres, level):
    api = make_api(database_url=migrated(postgres.new_database(default_transaction_isolation=level)))
    path = runs_path(api)
    answers = together(api, 32, lambda client: client.post(path, headers={"Idempotency-Key": "once"}))
    assert len({(answer.status_code, answer.location) for answer in answers}) == 1
    assert answers[0].status_code == 202


def test_sql_ascii_holds_any_name(make_api, postgres):
    api = make_api(database_url=migrated(postgres.new_database(encoding="SQL_ASCII")))
    assert api.get(api.post("/v1/instances", json=tiny() | {"name": "東京"}).location).json["name"] == "東京"


def test_a_new_latin1_database_is_refused_and_one_in_use_goes_on(make_api, postgres):
    url = postgres.new_database(encoding="LATIN1")
    with closing(Database(Settings(database_url=url))) as database:
        with pytest.raises(SetupError, match=r"LATIN1.*UTF8"):
            versions.migrate(database)
        with database.reshape() as session:
            versions.upgrade(session, "0001")
        versions.migrate(database)
    api = make_api(database_url=url)
    assert api.post("/v1/instances", json=tiny() | {"name": "Zürich"}).json["name"] == "Zürich"
    refused = api.post("/v1/instances", json=tiny() | {"name": "東京"})
    assert (refused.status_code, "UTF8" in refused.json["detail"]) == (422, True)


def test_a_read_only_database_is_not_ready_until_it_takes_writes_again(make_api, postgres):
    url = migrated(postgres.new_database())
    administer(url, "ALTER DATABASE {name} SET default_transaction_read_only = on")
    api = make_api(database_url=url)
    assert api.get("/v1/runs").status_code == 200
    for answer in (api.get("/readyz"), api.post("/v1/instances", json=tiny())):
        assert (answer.status_code, "read-only" in answer.json["detail"]) == (503, True)
    administer(url, "ALTER DATABASE {name} RESET default_transaction_read_only")
    assert api.get("/readyz").status_code == 200


def test_a_user_that_may_not_write_runs_is_not_ready(make_api, postgres):
    url, user = migrated(postgres.new_database()), f"user_{uuid.uuid4().hex}"
    administer(url, f"CREATE ROLE {user} LOGIN", f"GRANT ALL ON ALL TABLES IN SCHEMA public TO {user}")
    api = make_api(database_url=url.replace("hedgenet@", f"{user}@"))
    assert api.get("/readyz").status_code == 200
    administer(url, f"REVOKE INSERT ON runs FROM {user}")
    assert "the table runs" in api.get("/readyz").json["detail"]


def test_a_file_that_cannot_grow_or_is_gone_is_not_ready(make_api, tmp_path):
    api, limits = make_api(), resource.getrlimit(resource.RLIMIT_FSIZE)
    assert api.get("/readyz").status_code == 200
    resource.setrlimit(resource.RLIMIT_FSIZE, (1, limits[1]))
    try:
        status = api.get("/readyz").status_code
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert (status, api.get("/readyz").status_code) == (503, 200)
    (tmp_path / "hedgenet.db").unlink()
    assert api.get("/readyz").status_code == 503


def test_on_a_full_disk_deleting_uses_the_reserve_and_gives_space_back(make_api, tmp_path, monkeypatch):
    """Mounting a small disk takes privileges, so its size is simulated around the real files."""

    def used():
        return sum(file.stat().st_size for file in tmp_path.iterdir())

    api = make_api()
    large = api.post("/v1/instances", json=tiny() | {"metadata": {"scan": os.urandom(4 * 10**6).hex()}})
    size, usage, seen = used(), shutil.disk_usage(tmp_path), []

    reserved = (tmp_path / "hedgenet.db-reserve").stat().st_size
    assert reserved > 4 * 10**6

    def disk_usage(_):
        seen.append(size - used())
        return usage._replace(free=max(seen[-1], 0))

    monkeypatch.setattr(shutil, "disk_usage", disk_usage)
    assert "disk is full" in api.get("/readyz").json["detail"]
    assert api.delete(large.location).status_code == 204
    assert max(seen) > reserved + 4 * 10**6
    assert api.get("/readyz").status_code == 200
    assert (tmp_path / "hedgenet.db-reserve").stat().st_size > 0
