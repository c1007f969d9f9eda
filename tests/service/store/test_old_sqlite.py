"""Python cannot load a second SQLite, so these pretend to an old one and read the statements sent to it."""

import re
import sqlite3
from contextlib import closing

import pytest
from sqlalchemy import Engine, event

from service.api.app import create_app
from service.backup.opening import open_backup
from service.backup.restoring import restore
from service.backup.saving import back_up
from service.settings import Settings, SetupError
from service.store import queue, sqlite
from service.store.database import Database
from service.store.versions import migrate
from tests.service.store.conftest import Store

# What SQLite 3.24 lacks, or has only in some builds.
NEWER = re.compile(
    r"NULLS (FIRST|LAST)|RETURNING|VACUUM INTO|(DROP|RENAME) COLUMN|(OVER|FILTER|IIF) ?\("
    r"|(RIGHT|FULL)( OUTER)? JOIN|DISTINCT FROM|MATERIALIZED|GENERATED|sqlite_schema|->|JSON_\w+\(",
    re.IGNORECASE,
)


def pretend(monkeypatch, version):
    for module in (sqlite3, sqlite3.dbapi2):
        monkeypatch.setattr(module, "sqlite_version_info", version)


def test_migrations_the_queue_and_backups_need_nothing_newer_than_the_lowest_version(tmp_path, monkeypatch):
    def note(_, __, statement, *___):
        statements.append(statement)

    pretend(monkeypatch, (*sqlite.LOWEST_VERSION, 0))
    settings, statements = Settings(data_dir=tmp_path), []
    event.listen(Engine, "before_cursor_execute", note)
    try:
        with closing(Database(settings)) as database:
            migrate(database)
            store = Store(database)
            run = store.submit()
            assert store.call(queue.places, [run]) == {run.id: 1}
            assert store.call(queue.take_question) is None
            back_up(database, tmp_path / "saved")
            with open_backup(tmp_path / "saved", "saved") as backup:
                restore(backup, settings, replace=True)
            assert store.claim().attempt.run_id == run.id
    finally:
        event.remove(Engine, "before_cursor_execute", note)
    assert any("ORDER BY turns" in statement for statement in statements)
    assert list(filter(NEWER.search, statements)) == []


def test_an_older_one_is_refused_at_the_start(tmp_path, monkeypatch):
    pretend(monkeypatch, (3, 22, 0))
    with pytest.raises(SetupError, match=r"SQLite 3\.22\.0, and Hedgenet needs 3\.24 or later"):
        create_app(Settings(data_dir=tmp_path))
