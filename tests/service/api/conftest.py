"""The app in this process, with no worker: its runs stay queued."""

import pytest

from service.api.app import create_app
from service.settings import Settings
from tests.samples import tiny


@pytest.fixture
def make_api(tmp_path, request):
    """Makes test clients; on SQLite unless given a `database_url`."""
    apps = []

    def make(**settings):
        settings["database_url"] = settings.get("database_url") or request.getfixturevalue("sqlite_url")
        apps.append(create_app(Settings(data_dir=tmp_path, **settings)))
        return apps[-1].test_client()

    yield make
    for app in apps:
        app.extensions["hedgenet"].database.close()


@pytest.fixture
def api(make_api, database_url):
    """A test client on each kind of database."""
    return make_api(database_url=database_url)


def runs_path(api, document=None):
    return f"{api.post('/v1/instances', json=document or tiny()).location}/runs"


def pointers(response, status=422):
    assert (response.status_code, response.content_type) == (status, "application/problem+json")
    return sorted(fault["pointer"] for fault in response.json["errors"])
