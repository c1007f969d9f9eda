"""The solve process: loads the solver once, and then does one job after another for its worker."""

import logging
import os
import queue
import signal
import sys
import threading
import time
from contextlib import suppress
from dataclasses import replace
from multiprocessing.connection import Connection

from service import logs
from service.processes import end_with_parent, give_way
from service.store.instances import unpack
from service.store.models import Document
from solver.formats.errors import InputError
from solver.model.elite import Elite
from solver.model.options import OptionError
from solver.model.solution import Progress, Solution
from worker.messages import Alive, Arrivals, Finished, FromChild, Job, Partial, Raised, Report, Stop
from worker.work import Work

_ALIVE_SECONDS = 0.25

log = logging.getLogger("worker.child")


class _Reporter:
    """The callbacks of one job."""

    def __init__(self, connection: Connection) -> None:
        self._connection = connection
        self._stop = threading.Event()
        self._arrivals: queue.SimpleQueue[Elite] = queue.SimpleQueue()
        self._sending = threading.Lock()
        self._sent_at = 0.0
        self._last: Solution | None = None
        self.interrupted = False

    def send(self, message: FromChild) -> None:
        with self._sending:
            self._connection.send(message)
            self._sent_at = time.monotonic()

    def receive(self, message: Arrivals | Stop) -> None:
        if isinstance(message, Stop):
            self._stop.set()
            return
        for elite in message.elites:
            self._arrivals.put(elite)

    def arrivals(self) -> list[Elite]:
        return [self._arrivals.get() for _ in range(self._arrivals.qsize())]

    def should_stop(self) -> bool:
        if time.monotonic() - self._sent_at > _ALIVE_SECONDS:
            self.send(Alive())
        self.interrupted = self._stop.is_set()
        return self.interrupted

    def on_progress(self, progress: Progress) -> None:
        solution, last = progress.solution, self._last
        self._last = solution
        if last is not None and (solution.design, solution.objective) == (last.design, last.objective):
            solution = replace(solution, flows=None if last.flows is not None else solution.flows)
            solution = replace(solution, elite=() if solution.elite == last.elite else solution.elite)
        self.send(Report(solution))

    def on_result(self, seconds: float, result: Document | None) -> None:
        self.send(Partial(seconds, result))


def main(descriptor: int, log_level: str) -> None:
    end_with_parent(signal.SIGKILL)
    give_way()
    for number in (signal.SIGTERM, signal.SIGINT):
        signal.signal(number, lambda *_: None)  # a service manager signals us all; the worker decides
    logs.configure_logging(log_level)
    connection = Connection(descriptor)
    jobs: queue.SimpleQueue[tuple[Job, _Reporter]] = queue.SimpleQueue()
    threading.Thread(target=_listen, args=(connection, jobs), daemon=True).start()

    from solver.warmup import warm_up  # late: this takes seconds, and the worker may die meanwhile

    warm_up()
    log.info("solver ready")
    while True:
        job, reporter = jobs.get()
        logs.run_id.set(job.run_id)
        reporter.send(_carry_out(job, reporter))


def _listen(connection: Connection, jobs: "queue.SimpleQueue[tuple[Job, _Reporter]]") -> None:
    reporter = _Reporter(connection)
    with suppress(EOFError, OSError):
        while True:
            message = connection.recv()
            if isinstance(message, Job):
                reporter = _Reporter(connection)
                jobs.put((message, reporter))
            else:
                reporter.receive(message)
    os.killpg(os.getpid(), signal.SIGKILL)  # the worker is gone, and we lead a process group of our own


def _carry_out(job: Job, reporter: _Reporter) -> Finished | Raised:
    from worker.kinds import KINDS

    if job.kind not in KINDS:
        return Raised(f"this worker's release does not know runs of kind {job.kind!r}")
    try:
        instance = unpack(job.packed_instance)
        reporter.send(Alive())
        work = Work(
            instance,
            job.options,
            job.parameters,
            job.memory,
            reporter.on_progress,
            reporter.should_stop,
            reporter.on_result,
            job.earlier_result,
            reporter.arrivals,
            job.proves,
            job.packed_instance,
            job.proofs,
        )
        outcome = KINDS[job.kind](work)
    except (InputError, OptionError) as error:
        return Raised(str(error), bad_input=True)
    except Exception as error:
        log.exception("solve raised an exception")
        return Raised(f"{type(error).__name__}: {error}"[:500], out_of_memory=isinstance(error, MemoryError))
    return Finished(outcome, reporter.interrupted)


if __name__ == "__main__":
    main(int(sys.argv[1]), sys.argv[2])
