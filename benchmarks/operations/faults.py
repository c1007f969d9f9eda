"""How the service comes through faults."""

import signal
from collections.abc import Iterator
from functools import partial

from benchmarks.operations.rows import Row, timed, within
from service.client import Run
from tests.processes import Deployment, Part
from tests.samples import hard, tiny
from tests.servers import Redis


def cancels(service: Deployment) -> Iterator[Row]:
    def cancel(run: Run) -> None:
        service.client.cancel(run.id)
        assert service.wait_until(run.id, lambda run: run.ended).status == "cancelled"

    for what, method in (("a search", "hybrid"), ("a MIP", "exact")):
        seconds = max(timed(partial(cancel, _under_way(service, method))) for _ in range(3))
        yield within(f"Cancel inside {what}, until the run shows `cancelled`; slowest of 3", 2, seconds)


def broker_outage(service: Deployment, redis: Redis) -> Iterator[Row]:
    instance_id, runs = service.client.add_instance(tiny()).id, []
    redis.process.send_signal(signal.SIGSTOP)
    times = [timed(lambda: runs.append(service.client.start(instance_id))) for _ in range(5)]
    redis.stop()
    times += [timed(lambda: runs.append(service.client.start(instance_id))) for _ in range(5)]
    yield within("202 while Redis is frozen or down; slowest of 10", 3, max(times))
    redis.start()
    seconds = timed(lambda: [service.wait_for_end(run.id) for run in runs])
    done = sum(service.client.run(run.id).status == "succeeded" for run in runs)
    yield Row(
        "Those runs, once Redis is back empty", "all finish", f"{done} in {seconds:.1f} s", done == len(runs)
    )


def lost_workers(service: Deployment, worker: Part) -> Iterator[Row]:
    """Ends `worker`, and leaves another running."""
    run = _under_way(service, "hybrid")
    second = service.start_worker().wait_for_log("solver ready")
    yield within("SIGTERM mid-run, until the worker has handed back and exited", 10, timed(worker.stop))
    service.wait_until(run.id, lambda run: run.resumed)

    service.start_worker().wait_for_log("solver ready")
    second.stop(signal.SIGKILL)
    seconds = timed(lambda: service.wait_until(run.id, lambda run: run.attempts == 3))
    yield within("SIGKILL mid-run, until another worker has the run", 60, seconds)
    service.client.cancel(run.id)
    service.wait_for_end(run.id)


def _under_way(service: Deployment, method: str) -> Run:
    run = service.client.submit(hard(), time_limit=3600, method=method, memory="off")
    return service.wait_until(run.id, lambda run: run.objective and run.seconds >= 2)
