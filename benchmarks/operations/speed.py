"""How fast the service answers."""

import json
import statistics
import tracemalloc
from collections.abc import Iterator
from functools import partial

import numpy as np

from benchmarks.operations.rows import Row, timed, within
from service.api.app import create_app
from service.settings import Settings
from solver.formats.json_text import compact
from solver.formats.to_document import to_document
from solver.generate import generate_instance
from tests.processes import Deployment
from tests.samples import hard, tiny


def tiny_runs(service: Deployment, where: str) -> Iterator[Row]:
    def solve(flour: int) -> None:
        run = service.wait_for_end(service.client.submit(tiny(flour), memory="off").id)
        assert run.status == "succeeded", run

    solve(1)  # warms the service
    times = [timed(partial(solve, flour)) for flour in range(2, 22)]
    what = f"Tiny instance, POST to finished, {where}; slowest of 20"
    yield within(what, 2, max(times), f" (median {statistics.median(times):.2f} s)")


def questions(service: Deployment, where: str) -> Iterator[Row]:
    """Start with one worker running."""

    def ask() -> None:
        run = service.wait_for_end(service.client.evaluate(instance_id, ["road"]).id)
        assert run.status == "succeeded", run

    instance_id = service.client.add_instance(tiny()).id
    long_run = service.client.submit(hard(), time_limit=3600, memory="off")
    service.wait_for_design(long_run.id)
    times = [timed(ask) for _ in range(10)]
    slow = service.client.frontier(long_run.instance_id, time_limit=600)
    service.wait_until(slow.id, lambda run: run.status == "running")
    behind_slow = timed(ask)
    for run in (slow, long_run):
        service.client.cancel(run.id)
        service.wait_for_end(run.id)
    what = f"A quick question while every worker is on a long run, {where}; slowest of 10"
    note = f" (median {statistics.median(times):.2f} s; {behind_slow:.2f} s behind a slow question)"
    yield Row(what, "3 s", f"{max(times):.2f} s{note}", max(*times, behind_slow) <= 3)


def large_instances(service: Deployment) -> Iterator[Row]:
    for shape, size in (("costs by scenario", (50, 400, 40, 100)), ("edges", (1000, 90_000, 1, 1))):
        bodies = _bodies(3, *size)
        seconds = _store_seconds(service, bodies)
        peer = min(timed(partial(json.loads, body)) for body in bodies)
        what = f"Validating and storing {len(bodies[0]) / 1e6:.1f} MB, mostly {shape}; median of 3"
        yield within(what, 2, seconds, f" ({seconds / peer:.1f} × `json.loads`)")


def scaling(service: Deployment) -> Iterator[Row]:
    app = create_app(Settings(data_dir=service.directory, database_url=service.settings["database_url"]))

    def cost(*size: int) -> np.ndarray:
        first, second, *bodies = _bodies(7, *size)
        app.test_client().post("/v1/instances", data=first)
        tracemalloc.start()
        assert app.test_client().post("/v1/instances", data=second).status_code == 201
        peak = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return np.array([_store_seconds(service, bodies), peak])

    paper = cost(20, 140, 10, 10)
    for axis, size in (("scenarios", (20, 140, 10, 100)), ("nodes and edges", (200, 1400, 10, 10))):
        seconds, memory = cost(*size) / paper
        yield Row(
            f"The same for ten times the paper's {axis}, against the paper's size",
            "about 10 ×",
            f"{seconds:.1f} × the time, {memory:.1f} × the memory",
            max(seconds, memory) <= 11,
        )


def _bodies(count: int, *size: int) -> list[bytes]:
    """Copies under different names, so that each is stored anew."""
    document = to_document(generate_instance("ft", 0, *size))
    return [compact(document | {"name": f"copy {number}"}).encode() for number in range(count)]


def _store_seconds(service: Deployment, bodies: list[bytes]) -> float:
    def store(body: bytes) -> None:
        assert service.http.post("/v1/instances", content=body).status_code == 201

    return statistics.median(timed(partial(store, body)) for body in bodies)
