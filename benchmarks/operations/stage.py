"""A service on servers of its own."""

from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path

from tests.processes import Deployment, Part
from tests.servers import Postgres, Redis, wait_for


@contextmanager
def on_servers(directory: Path, **settings: object) -> Iterator[tuple[Deployment, Postgres, Redis]]:
    """With its API running, and no worker yet."""
    with Postgres(durable=True) as postgres, Redis() as redis:
        urls = {"database_url": postgres.new_database(), "broker_url": redis.url()}
        with Deployment(directory, **urls, **settings) as service:
            service.run("migrate").check_returncode()
            service.start_api()
            yield service, postgres, redis


def warm(part: Part) -> Part:
    """A worker or `serve`, once both its lanes have loaded the solver."""
    wait_for(lambda: part.log().count("solver ready") >= 2, "the solver to load")
    return part
