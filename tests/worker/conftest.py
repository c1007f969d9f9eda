"""Real processes on PostgreSQL and Redis. A module shares one API; each test has its own workers."""

import pytest

from tests.conftest import migrated
from tests.processes import QUICK, Deployment

FOREVER = 3600


@pytest.fixture(scope="module")
def shared_service(postgres, redis, tmp_path_factory):
    settings = {"database_url": migrated(postgres.new_database()), "broker_url": redis.url()}
    with Deployment(tmp_path_factory.mktemp("service"), **QUICK | settings | {"api_processes": 2}) as service:
        service.start_api()
        yield service


@pytest.fixture
def service(shared_service, postgres, redis):
    yield shared_service
    print(shared_service.logs())
    while len(shared_service.parts) > 1:
        shared_service.parts.pop().kill()
    postgres.start()
    redis.start()
    for run in shared_service.client.call("GET", "/v1/runs")["items"]:
        shared_service.client.cancel(run["id"])
