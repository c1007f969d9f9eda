"""Fixtures for the service: databases, servers and deployments."""

import os
import shutil
from contextlib import ExitStack

import pytest

from service.settings import Settings
from service.store.database import Database
from service.store.versions import migrate
from tests.processes import QUICK, Deployment
from tests.servers import Postgres, Redis

pytest_plugins = ["pytester", "tests.overshoots"]


def require(present, program):
    """Skip a test that lacks a program, except in CI."""
    if not present:
        (pytest.fail if os.environ.get("CI") == "true" else pytest.skip)(f"{program} is not installed")


def require_program(name):
    require(shutil.which(name), name)


def migrated(database_url):
    database = Database(Settings(database_url=database_url))
    migrate(database)
    database.close()
    return database_url


@pytest.fixture(scope="session")
def postgres():
    require(Postgres.is_installed(), "PostgreSQL")
    with Postgres() as server:
        yield server


@pytest.fixture(scope="session")
def redis():
    require(Redis.is_installed(), "Redis")
    with Redis() as server:
        yield server


@pytest.fixture(scope="session")
def sqlite_template(tmp_path_factory):
    """Migrated once: a copy costs far less."""
    path = tmp_path_factory.mktemp("template") / "hedgenet.db"
    migrated(f"sqlite:///{path}")
    return path


@pytest.fixture(scope="session")
def postgres_template(postgres):
    migrated(postgres.new_database("migrated"))
    return "migrated"


@pytest.fixture
def sqlite_url(tmp_path, sqlite_template):
    return f"sqlite:///{shutil.copy(sqlite_template, tmp_path)}"


@pytest.fixture(params=["sqlite", "postgresql"])
def database_url(request):
    """A new, migrated database of each kind."""
    if request.param == "sqlite":
        return request.getfixturevalue("sqlite_url")
    template = request.getfixturevalue("postgres_template")
    return request.getfixturevalue("postgres").new_database(template=template)


@pytest.fixture
def deploy(tmp_path):
    """Makes deployments, whose processes end with the test."""
    with ExitStack() as stack:

        def make(**settings):
            deployment = stack.enter_context(Deployment(tmp_path, **QUICK | settings))
            stack.callback(lambda: print(deployment.logs()))
            return deployment

        yield make


@pytest.fixture
def on_servers(postgres, redis):
    """The settings for a new database on PostgreSQL, and for Redis."""
    yield {"database_url": migrated(postgres.new_database()), "broker_url": redis.url()}
    postgres.start()  # in case the test left one stopped
    redis.start()
