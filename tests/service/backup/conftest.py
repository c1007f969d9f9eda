import json
import logging
import sqlite3
from contextlib import closing

import psycopg
import pytest
from click.testing import CliRunner
from sqlalchemy import inspect, select

from service.cli import deployment
from service.cli.main import main
from service.settings import Settings
from service.store.database import Database
from service.store.models import Base
from tests.service.store.test_released_data import RELEASED

KINDS = ("sqlite", "postgresql")


class Place:
    """A database, and the commands on it."""

    def __init__(self, url):
        self.url = url
        self.database = Database(Settings(database_url=url))

    def run(self, *arguments, input=None):
        environment = {"HEDGENET_DATABASE_URL": self.url}
        return CliRunner().invoke(main, map(str, arguments), input, environment, catch_exceptions=False)

    def succeed(self, *arguments, **named):
        result = self.run(*arguments, **named)
        assert result.exit_code == 0, result.stderr
        return result

    def refusal(self, *arguments):
        result = self.run(*arguments)
        assert result.exit_code == 1
        return result.stderr

    def execute(self, *statements):
        with self.database.write() as session:
            for statement in statements:
                session.connection().exec_driver_sql(statement)

    def tables(self):
        with self.database.connect() as connection:
            return set(inspect(connection).get_table_names())

    def rows(self):
        """All of every table, by value."""
        with self.database.connect() as connection:
            return {
                table.name: sorted(map(repr, connection.execute(select(table))))
                for table in Base.metadata.sorted_tables
            }

    def fill_as_released(self, folder=RELEASED):
        """Returns what the release answered from these rows."""
        kind = self.url.partition(":")[0]
        script = (folder / f"{kind}.sql").read_text(encoding="utf-8")
        if self.database.file:
            with closing(sqlite3.connect(self.database.file)) as connection:
                connection.executescript(script)
        else:
            with psycopg.connect(self.url) as connection:
                connection.execute(script)
        return json.loads((folder / f"{kind}.json").read_bytes())


@pytest.fixture
def place(request, tmp_path_factory, monkeypatch):
    """Makes empty databases, or ones with the released rows at today's schema."""
    monkeypatch.setattr(deployment, "configure_logging", logging.getLogger)  # pytest keeps its handlers
    monkeypatch.chdir(tmp_path_factory.mktemp("work"))
    made = []

    def make(kind, filled=False, **options):
        if kind == "sqlite":
            made.append(Place(f"sqlite:///{tmp_path_factory.mktemp('data')}/hedgenet.db"))
        else:
            made.append(Place(request.getfixturevalue("postgres").new_database(**options)))
        if filled:
            made[-1].fill_as_released()
            made[-1].succeed("migrate")
        return made[-1]

    yield make
    for each in made:
        each.database.close()
