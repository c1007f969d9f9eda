"""What sixteen workers on one run ask of the database. A simulation: two cores cannot run sixteen solves.

The database, the API and each worker's runner, supervisor and sweeper are real; the workers are threads of
this process. In place of a solve, each sends a real solution's report at the solver's pace, with a new elite
every second and a better design every ten. A real search finds both far less often after its first seconds.
"""

import itertools
import random
import threading
import time
from collections.abc import Callable, Iterator
from concurrent.futures import ProcessPoolExecutor
from contextlib import suppress
from dataclasses import replace
from multiprocessing import get_context
from pathlib import Path
from unittest.mock import Mock, patch

import psutil
import psycopg

from benchmarks.operations.polls import poll
from benchmarks.operations.rows import Row
from benchmarks.operations.stage import on_servers
from service.settings import Settings
from service.store.database import Database
from solver.formats.to_document import to_document
from solver.generate import generate_instance
from solver.model.options import Options
from solver.model.solution import Solution
from solver.solve import REPORT_SECONDS, solve
from tests.processes import Deployment
from tests.servers import Postgres
from worker.main import QUICK_LANE_SECONDS
from worker.messages import Finished, FromChild, Job, Outcome, Report, Stop, ToChild
from worker.runner import Runner
from worker.sweeper import Sweeper

WORKERS, SECONDS, POLL_RATE = 16, 30, 50
NODES, EDGES, COMMODITIES, SCENARIOS = 50, 400, 100, 20
REPORTS_PER_ELITE, REPORTS_PER_DESIGN = 4, 40

_finds = itertools.count(1)


class SimulatedSolve:
    def __init__(self, sample: Solution) -> None:
        self._sample = self._best = sample
        self._began = self._due = 0.0
        self._stopped = False
        self._rng = random.Random(next(_finds))

    def send(self, message: ToChild) -> None:
        if isinstance(message, Job):
            self._began = self._due = time.monotonic()
        self._stopped = isinstance(message, Stop) or (self._stopped and not isinstance(message, Job))

    def receive(self, timeout: float) -> list[FromChild]:
        time.sleep(min(timeout, max(self._due - time.monotonic(), 0)))
        if self._stopped:
            return [Finished(Outcome(), interrupted=True)]
        if time.monotonic() < self._due:
            return []
        self._due += REPORT_SECONDS
        return [Report(self._report())]

    def _report(self) -> Solution:
        best, seconds = self._best, time.monotonic() - self._began
        self._best = best = replace(best, seconds=seconds, iterations=best.iterations + 1)
        if self._rng.randrange(REPORTS_PER_ELITE):
            return replace(best, elite=(), flows=None)
        number = next(_finds)
        objective = self._sample.objective * (1 - 1e-6 * number)  # so each one enters the shared set
        found = replace(
            best.elite[-1], design=best.elite[-1].design | {f"find {number}"}, objective=objective
        )
        self._best = replace(best, elite=(found, *best.elite[:-1]))
        if self._rng.randrange(REPORTS_PER_DESIGN // REPORTS_PER_ELITE):
            return replace(self._best, flows=None)
        self._best = replace(self._best, objective=objective)
        return self._best

    def is_alive(self) -> bool:
        return True

    def memory_mb(self) -> float:
        return 0.0

    def kill(self) -> int:
        return 0


def measure(directory: Path, scale: float) -> Iterator[Row]:
    instance = generate_instance("ft", 1, NODES, EDGES, COMMODITIES, SCENARIOS)
    sample = solve(instance, Options(time_limit=15))
    assert sample.elite, "the machine is too busy to find a design"
    with (
        on_servers(directory) as (service, postgres, _),
        patch("worker.solve_pool.SolveProcess", lambda _: SimulatedSolve(sample)),
    ):
        loads = [
            _load(service, postgres, to_document(instance), count, SECONDS * scale) for count in (1, WORKERS)
        ]
    (one, *_), (cores, transactions, megabytes, p99) = loads
    yield Row(
        f"Simulation of {WORKERS} workers on one run of {EDGES} edges, {COMMODITIES} commodities and "
        f"{SCENARIOS} scenarios, beside {POLL_RATE} polls a second",
        "PostgreSQL under half a core",
        f"{cores:.2f} cores ({one:.2f} with one worker); {transactions:.0f} transactions and "
        f"{megabytes:.2f} MB of log a second; polls' p99 {p99:.0f} ms",
        cores < 0.5,
    )


def _load(service: Deployment, postgres: Postgres, document: dict, count: int, seconds: float) -> list[float]:
    """A second's use of the database: processor time, transactions and MB of log. Then the polls' p99."""
    url, stopping = service.settings["database_url"], threading.Event()
    run = service.client.submit(document, time_limit=3600, workers=count)
    threads = [thread for number in range(count) for thread in _start_worker(url, number, stopping)]
    try:
        service.wait_until(run.id, lambda run: run.workers == count, "all workers to join")
        with ProcessPoolExecutor(1, get_context("spawn")) as apart:  # from the workers' threads
            polls = poll, service.port, f"/v1/runs/{run.id}", "", POLL_RATE
            apart.submit(*polls, 1).result()
            began, before = time.monotonic(), _totals(postgres, url)
            _, p99 = apart.submit(*polls, seconds).result()
            after, took = _totals(postgres, url), time.monotonic() - began
        ended = service.client.cancel(run.id)
        assert (ended.workers, ended.attempts) == (count, 1), ended
        service.wait_for_end(run.id)
    finally:
        stopping.set()
        for thread in threads:
            thread.join()
    return [*((last - first) / took for first, last in zip(before, after, strict=True)), p99]


def _start_worker(url: str, number: int, stopping: threading.Event) -> Iterator[threading.Thread]:
    def repeat(chore: Callable[[], object], seconds: float) -> None:
        while not stopping.wait(seconds):
            chore()

    settings = Settings(database_url=url)
    database = Database(settings)
    runner = Runner(settings, database, stopping)
    sweeper = Sweeper(settings, database, Mock(), f"simulated:{number}", runner)
    for chore in (
        (runner.run_next, 0.5),  # in place of the broker's messages
        (runner.answer_questions, QUICK_LANE_SECONDS),
        (sweeper.sweep, settings.sweep_seconds),
    ):
        thread = threading.Thread(target=repeat, args=chore)
        thread.start()
        yield thread


def _totals(postgres: Postgres, url: str) -> tuple[float, float, float]:
    server, seconds = psutil.Process(postgres.process.pid), 0.0
    for member in (server, *server.children()):
        with suppress(psutil.NoSuchProcess):
            seconds += sum(member.cpu_times()[:4])  # with that of the children that have ended
    with psycopg.connect(url) as connection:
        transactions, log = connection.execute(
            "SELECT xact_commit + xact_rollback, pg_current_wal_lsn() - '0/0' "
            "FROM pg_stat_database WHERE datname = current_database()"
        ).fetchone()
    return seconds, transactions, float(log) / 1e6
