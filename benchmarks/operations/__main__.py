"""Prints the table of docs/operations.md, in about four minutes. Needs PostgreSQL and Redis installed."""

import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.operations import faults, speed
from benchmarks.operations.rows import Row
from tests.processes import Deployment
from tests.servers import Postgres, Redis


def measure(directory: Path) -> Iterator[Row]:
    with Deployment(directory) as embedded:
        embedded.start_api("serve")
        yield from speed.tiny_runs(embedded, "embedded defaults")
    with (
        Postgres(durable=True) as postgres,
        Redis() as redis,
        Deployment(directory, database_url=postgres.new_database(), broker_url=redis.url()) as service,
    ):
        service.run("migrate").check_returncode()
        worker = service.start_worker()
        service.start_api()
        yield from speed.tiny_runs(service, "PostgreSQL and Redis")
        yield from speed.polls(service)
        yield from speed.large_instances(service)
        yield from speed.scaling(service)
        yield from faults.cancels(service)
        yield from faults.broker_outage(service, redis)
        yield from faults.lost_workers(service, worker)
        service.parts[-1].stop()
        yield from faults.churn(service)


def main() -> None:
    print("| What | Target | Measured |\n|---|---|---|")
    met = True
    with tempfile.TemporaryDirectory() as directory:
        for row in measure(Path(directory)):
            print(row, flush=True)
            met &= row.met
    sys.exit(0 if met else 1)


main()
