"""The service under strain, on default settings: prints a table for docs/operations.md, in about two minutes.

    python -m benchmarks.strain [--megabytes 21] [--stored 1000]

Needs PostgreSQL installed.
"""

import argparse
import os
import socket
import tempfile
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack, closing
from pathlib import Path

import httpx
import psutil

from benchmarks.operations.rows import Row, timed, within
from service.settings import Settings
from service.store import instances
from service.store.database import Database
from solver.formats.document import load_document
from solver.formats.json_text import compact
from solver.formats.to_document import to_document
from solver.generate import generate_instance
from tests.processes import Deployment, Part
from tests.relay import Relay
from tests.samples import tiny
from tests.servers import Postgres, wait_for

STALLED = (
    b"GET /healthz HTTP/1.1\r\nHost: loc",
    b"POST /v1/instances HTTP/1.1\r\nHost: localhost\r\nContent-Length: 1000000\r\n\r\n{",
)


def stalled_clients(service: Deployment) -> Iterator[Row]:
    def probe() -> float:
        paths = ("/healthz", "/readyz") * 10
        return max(timed(lambda path=path: _ask(service, path).raise_for_status()) for path in paths)

    alone = probe()
    with ExitStack() as clients:
        for data in STALLED * 40:
            clients.enter_context(socket.create_connection(("127.0.0.1", service.port))).sendall(data)
        beside = probe()
    what = "Probes beside 40 stalled uploads and 40 half-sent requests; slowest of 20"
    yield within(what, 2, beside, f" ({beside / alone:.1f} × that without them)")


def silent_database(service: Deployment, relay: Relay) -> Iterator[Row]:
    def refused(path: str) -> float:
        began = time.perf_counter()
        assert _ask(service, path).status_code == 503
        return time.perf_counter() - began

    relay.fall_silent()
    with ThreadPoolExecutor(60) as pool:
        slowest = max(pool.map(refused, ("/readyz", "/v1/runs", "/v1/runs/run_0") * 20))
    yield within("503 from a silent database; slowest of 60 at once", 15, slowest)
    relay.recover()
    wait_for(lambda: _ask(service, "/readyz").is_success, "recovery")


def uploads(service: Deployment, api: Part, megabytes: float) -> Iterator[Row]:
    document = to_document(generate_instance("ft", 0, 50, 400, 40, max(round(10.1 * megabytes), 1)))
    bodies = [compact(document | {"name": f"copy {number}"}).encode() for number in range(9)]

    def store(body: bytes) -> None:
        assert _ask(service, "/v1/instances", body).status_code == 201

    def store_eight() -> None:
        with ThreadPoolExecutor(8) as pool:
            list(pool.map(store, bodies[1:]))

    one, eight = _growth_mb(api, lambda: store(bodies[0])), _growth_mb(api, store_eight)
    budget = Settings().upload_memory_mb
    what = f"Growth of the API's resident memory under eight uploads of {len(bodies[0]) / 1e6:.0f} MB at once"
    yield Row(what, f"{budget} MB", f"{eight:.0f} MB ({eight / one:.1f} × that of one)", eight <= budget)


def backups(service: Deployment, kind: str, empty_url: str, megabytes: int) -> Iterator[Row]:
    loaded, file = load_document(tiny()), service.directory / "backup"
    with closing(Database(Settings(database_url=service.settings["database_url"]))) as database:
        for number in range(megabytes):
            row = instances.prepare(loaded)
            row.id, row.document = f"ins_{number}", os.urandom(10**6)
            with database.write() as session:
                instances.add(session, row)
    worker = service.start_worker().wait_for_log("worker started")
    saving = timed(lambda: service.run("backup", file).check_returncode())
    worker.stop()
    restoring = timed(lambda: service.run("restore", file, database_url=empty_url).check_returncode())
    what = f"Backup of {file.stat().st_size / 1e6:.0f} MB on {kind} beside a worker; its restore"
    yield Row(what, "both finish", f"{saving:.1f} s; {restoring:.1f} s", True)


def _ask(service: Deployment, path: str, body: bytes | None = None) -> httpx.Response:
    """On a new connection, as a probe does."""
    method = "GET" if body is None else "POST"
    return httpx.request(method, service.url + path, content=body, timeout=300, verify=False)


def _growth_mb(api: Part, work: Callable[[], None]) -> float:
    processes: list[psutil.Process] = api.descendants()
    samples, done = [], threading.Event()

    def sample() -> None:
        while not done.wait(0.01 * bool(samples)):
            samples.append(sum(process.memory_info().rss for process in processes))

    threading.Thread(target=sample, daemon=True).start()
    wait_for(lambda: samples, "a first sample")
    work()
    done.set()
    return (max(samples) - samples[0]) / 2**20


def measure(directory: Path, megabytes: float, stored: int) -> Iterator[Row]:
    with Postgres(durable=True) as postgres, Relay(postgres.port) as relay:
        relayed = postgres.new_database().replace(str(postgres.port), str(relay.port), 1)
        with Deployment(directory, database_url=relayed) as service:
            service.run("migrate").check_returncode()
            api = service.start_api()
            yield from stalled_clients(service)
            yield from uploads(service, api, megabytes)
            yield from silent_database(service, relay)
        for kind, url, empty_url in (
            ("SQLite", f"sqlite:///{directory}/full.db", f"sqlite:///{directory}/empty.db"),
            ("PostgreSQL", postgres.new_database(), postgres.new_database()),
        ):
            with Deployment(directory, database_url=url) as service:
                service.run("migrate").check_returncode()
                yield from backups(service, kind, empty_url, stored)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--megabytes", type=float, default=21, help="the size of each upload")
    parser.add_argument("--stored", type=int, default=1000, help="the megabytes to back up")
    arguments = parser.parse_args()
    print("| What | Target | Measured |\n|---|---|---|")
    with tempfile.TemporaryDirectory() as directory:
        for row in measure(Path(directory), arguments.megabytes, arguments.stored):
            print(row, flush=True)


if __name__ == "__main__":
    main()
