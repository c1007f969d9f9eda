"""A worker: a Celery consumer, a sweeper and a webhook sender, around its two lanes of solves."""

import logging
import os
import socket
import threading
import uuid
from collections.abc import Callable
from contextlib import suppress
from functools import partial

from celery import Celery

from service.broker import TASK_NAME, Announcer, create_celery
from service.processes import stop_signal
from service.settings import Settings
from service.store import census
from service.store.database import UNAVAILABLE, Database, cause_of
from service.store.versions import schema_fault
from worker.runner import Runner
from worker.sweeper import Sweeper
from worker.webhooks import deliver_due

_HAND_BACK_SECONDS = 7
QUICK_LANE_SECONDS = 0.25

log = logging.getLogger(__name__)


def run_worker(settings: Settings) -> int:
    """Work until told to stop, and return an exit status. Threads stay behind: exit the process next."""
    stopping = stop_signal()
    database, celery = Database(settings), create_celery(settings)
    worker_id = f"{host_prefix()}{os.getpid()}:{uuid.uuid4().hex[:8]}"
    announcer = Announcer(celery)
    runner = Runner(settings, database, stopping, announcer)
    status = 0
    if _wait_for_schema(database, stopping):
        sweeper = Sweeper(settings, database, announcer, worker_id, runner)
        for chore in (sweeper.sweep, sweeper.rescue, partial(deliver_due, settings, database)):
            _start(partial(_repeat, chore, settings.sweep_seconds, stopping))
        if settings.quick_lane:
            _start(partial(_repeat, runner.answer_questions, QUICK_LANE_SECONDS, stopping))
        # Off the main thread, so that shutting down never waits for a broker that does not answer.
        consumer = _start(lambda: _consume(celery, runner))
        log.info("worker started", extra={"worker_id": worker_id})
        while not stopping.wait(1):
            if not consumer.is_alive():
                log.error("the consumer stopped")
                status = 1
                stopping.set()
    runner.close(_HAND_BACK_SECONDS)
    _start(lambda: _check_out(database, worker_id)).join(1)
    log.info("worker stopped")
    return status


def host_prefix() -> str:
    """How the ids of this machine's workers begin."""
    return f"{socket.gethostname()}:"


def _consume(celery: Celery, runner: Runner) -> None:
    @celery.task(name=TASK_NAME, shared=False)
    def wake(run_id: str) -> None:
        # The database keeps the order of the queue: any run ahead of this one goes first.
        runner.run_next()

    celery.set_current()
    # The solo pool runs the task in this thread, and so takes no further message while it solves.
    celery.WorkController(
        pool_cls="solo", concurrency=1, without_heartbeat=True, without_gossip=True, without_mingle=True
    ).start()


def _wait_for_schema(database: Database, stopping: threading.Event) -> bool:
    while not stopping.is_set():
        try:
            fault = schema_fault(database)
        except UNAVAILABLE as error:
            fault = cause_of(error)
        if fault is None:
            return True
        log.warning("waiting for the database", extra={"cause": fault})
        stopping.wait(2)
    return False


def _repeat(chore: Callable[[], None], seconds: float, stopping: threading.Event) -> None:
    while not stopping.is_set():
        try:
            chore()
        except UNAVAILABLE as error:
            log.warning("database unavailable", extra={"cause": cause_of(error)})
        except Exception:
            log.exception("a periodic chore failed")
        stopping.wait(seconds)


def _check_out(database: Database, worker_id: str) -> None:
    with suppress(*UNAVAILABLE), database.write() as session:
        census.check_out(session, worker_id)


def _start(target: Callable[[], None]) -> threading.Thread:
    thread = threading.Thread(target=target, daemon=True)
    thread.start()
    return thread
