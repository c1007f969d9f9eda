"""Prints the table of docs/operations.md. Needs PostgreSQL and Redis installed, and a quiet machine."""

import argparse
import sys
import tempfile
from collections.abc import Iterator
from pathlib import Path

from benchmarks.operations import faults, kills, polls, sharing, simulation, speed, stored
from benchmarks.operations.rows import Row
from benchmarks.operations.stage import on_servers
from tests.processes import Deployment


def basics(directory: Path, scale: float) -> Iterator[Row]:
    with Deployment(directory) as embedded:
        embedded.start_api("serve")
        yield from speed.tiny_runs(embedded, "embedded defaults")
        yield from speed.questions(embedded, "embedded defaults")
    with on_servers(directory) as (service, _, redis):
        worker = service.start_worker()
        yield from speed.tiny_runs(service, "PostgreSQL and Redis")
        yield from speed.questions(service, "PostgreSQL and Redis")
        yield from speed.large_instances(service)
        yield from speed.scaling(service)
        yield from faults.cancels(service)
        yield from faults.broker_outage(service, redis)
        yield from faults.lost_workers(service, worker)


PARTS = {
    "basics": basics,
    "polls": polls.measure,
    "kills": kills.measure,
    "two-workers": sharing.measure,
    "sixteen": simulation.measure,
    "stored": stored.measure,
}


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("parts", nargs="*", metavar="PART", help=f"{', '.join(PARTS)}; by default all")
    parser.add_argument("--scale", type=float, default=1.0, help="below 1, a shorter trial of all but basics")
    arguments = parser.parse_args()
    if unknown := set(arguments.parts) - set(PARTS):
        parser.error(f"there is no part {', '.join(sorted(unknown))}")
    print("| What | Target | Measured |\n|---|---|---|")
    met = True
    for part in arguments.parts or PARTS:
        with tempfile.TemporaryDirectory() as directory:
            for row in PARTS[part](Path(directory), arguments.scale):
                print(row, flush=True)
                met &= row.met
    sys.exit(0 if met else 1)


if __name__ == "__main__":
    main()
