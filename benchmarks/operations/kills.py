"""Many short runs, while workers, Redis and PostgreSQL are killed at random."""

import random
import signal
import threading
import time
from collections import Counter, defaultdict
from collections.abc import Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from itertools import pairwise
from pathlib import Path

import psutil
import psycopg

from benchmarks.operations.rows import Row
from benchmarks.operations.stage import on_servers
from service.client import Run
from solver.analysis.results import ROUNDING
from tests.processes import Deployment, is_running
from tests.samples import hard
from tests.servers import Postgres, Redis, Server, wait_for

RUNS, BATCH, WORKERS, MEAN_SECONDS_BETWEEN_KILLS = 1000, 40, 3, 8
SHORT, SHARED = {"time_limit": 0.1}, {"time_limit": 2.5, "workers": 2}
# A short lease, or the time would go on waiting for it; and one solver to load for each new worker, not two.
SETTINGS = {"lease_seconds": 4, "sweep_seconds": 0.5, "quick_lane": False}


def measure(directory: Path, scale: float) -> Iterator[Row]:
    with on_servers(directory, **SETTINGS) as (service, postgres, redis), ThreadPoolExecutor() as pool:
        began, done = time.monotonic(), threading.Event()
        killing, watching = (
            pool.submit(_kill, service, postgres, redis, done),
            pool.submit(_watch, service, done),
        )
        try:
            runs = [service.wait_for_end(run.id) for run in list(_submit(service, round(RUNS * scale)))]
        finally:
            done.set()
        kills, seen, seconds = killing.result(), watching.result(), time.monotonic() - began
        once = sum(_ended_once(service, run) for run in runs)
        worse = sum(_got_worse(service, run, seen[run.id]) for run in runs)
        with psycopg.connect(service.settings["database_url"]) as connection:
            stored, shared = connection.execute(
                "SELECT count(*), count(nullif(joins, 0)) FROM runs"
            ).fetchone()
    endings = ", ".join(f"{count} {status}" for status, count in Counter(run.status for run in runs).items())
    yield Row(
        f"{len(runs)} short runs on {WORKERS} workers, under SIGKILL at random",
        "each ends exactly once; no best design gets worse",
        f"{once} ended once ({endings}) and {worse} got worse, in {seconds:.0f} s. "
        f"{shared} were on two workers, and {sum(run.attempts > 1 for run in runs)} were taken over. "
        f"Kills: {', '.join(f'{what} {count}' for what, count in sorted(kills.items()))}",
        once == stored == len(runs) and not worse and shared > 0,
    )


def _submit(service: Deployment, count: int) -> Iterator[Run]:
    """In batches with a pause after each, since a worker helps another only while nothing is queued."""
    instance_id = service.client.add_instance(hard()).id
    for seed in range(1, count + 1):
        run = service.client.start(
            instance_id, seed=seed, memory="off", **(SHORT if seed % BATCH else SHARED)
        )
        yield run
        if seed % BATCH == 0:
            service.wait_until(run.id, lambda run: run.seconds > 1.5 or run.ended)


def _kill(service: Deployment, postgres: Postgres, redis: Redis, done: threading.Event) -> Counter[str]:
    rng, kills = random.Random(0), Counter[str]()
    workers = [service.start_worker() for _ in range(WORKERS)]
    while not done.wait(rng.uniform(0.2, 1.8) * MEAN_SECONDS_BETWEEN_KILLS):
        victim = rng.choice([None, None, postgres, redis])
        if victim is None:
            workers.pop(rng.randrange(WORKERS)).stop(signal.SIGKILL)
            workers.append(service.start_worker())
        else:
            _crash(victim)
            time.sleep(rng.uniform(0, 2))
            victim.start()
        kills[{None: "workers", postgres: "PostgreSQL", redis: "Redis"}[victim]] += 1
    return kills


def _crash(server: Server) -> None:
    server.process.send_signal(signal.SIGSTOP)  # so that it starts no further process
    family = psutil.Process(server.process.pid).children()
    for member in family:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    server.process.kill()
    server.process.wait()
    server.process = None
    wait_for(lambda: not any(map(is_running, family)), "the server's processes to end")


def _watch(service: Deployment, done: threading.Event) -> dict[str, list[float | None]]:
    """Each run's objectives, as polls showed them on the way."""
    seen = defaultdict(list)
    while not done.wait(0.1):
        for run in service.client.call("GET", "/v1/runs", query={"status": "running"})["items"]:
            seen[run["id"]].append(run["progress"]["objective"])
    return seen


def _ended_once(service: Deployment, run: Run) -> bool:
    *earlier, last = service.statuses(run.id)
    return last == run.status and set(earlier) <= {"queued", "running"}


def _got_worse(service: Deployment, run: Run, seen: list[float | None]) -> bool:
    final = None if run.objective is None else service.client.solution(run.id)["objective"]
    recorded = [event["objective"] for event in service.client.events(run.id)]
    return any(
        before is not None and (after is None or after > before * (1 + ROUNDING))
        for history in (seen, recorded)
        for before, after in pairwise([*history, run.objective, final])
    )
