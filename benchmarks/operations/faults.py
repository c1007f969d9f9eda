"""How the service comes through faults."""

import signal
import time
from collections.abc import Iterator
from functools import partial
from itertools import count

from benchmarks.operations.rows import Row, timed, within
from service.client import Run
from tests.processes import Deployment, Part
from tests.samples import hard, tiny
from tests.servers import Redis

RUNS, KILL_EVERY_SECONDS = 200, 6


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


def churn(service: Deployment) -> Iterator[Row]:
    """Start with no worker running."""
    instance_id = service.client.add_instance(hard()).id
    runs = [service.client.start(instance_id, seed=seed, time_limit=0.2) for seed in range(RUNS)]
    began, workers = time.monotonic(), [service.start_worker(), service.start_worker()]
    for kills in count():
        time.sleep(KILL_EVERY_SECONDS)
        if service.client.run(runs[-1].id).status != "queued" or kills == 30:
            break
        workers.pop(0).stop(signal.SIGKILL)
        workers.append(service.start_worker())
    ended = [service.wait_for_end(run.id) for run in runs]
    seconds = time.monotonic() - began
    once = sum(
        run.status == "succeeded" and service.statuses(run.id).count("succeeded") == 1 for run in ended
    )
    taken_over = sum(run.attempts > 1 for run in ended)
    yield Row(
        f"{RUNS} queued runs of 0.2 s on two workers, one killed every {KILL_EVERY_SECONDS} s",
        "all finish exactly once",
        f"{once} did, in {seconds:.0f} s; {kills} kills, {taken_over} runs taken over",
        once == RUNS,
    )


def _under_way(service: Deployment, method: str) -> Run:
    run = service.client.submit(hard(), time_limit=3600, method=method, memory="off")
    return service.wait_until(run.id, lambda run: run.objective and run.seconds >= 2)
