"""The one way into the solver."""

import threading
from collections.abc import Callable, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from contextvars import copy_context

from solver.methods.board import Board
from solver.methods.exact import solve_exactly
from solver.methods.feasibility import run_method
from solver.methods.grasp import solve_by_grasp
from solver.methods.hybrid import solve_by_hybrid
from solver.methods.searcher import Searcher
from solver.model.bounds import Proofs
from solver.model.elite import Elite
from solver.model.instance import Instance
from solver.model.options import Options, check_start_design
from solver.model.solution import Progress, Solution
from solver.routing.master import UnstableError
from solver.routing.router import HaltedError
from solver.warmup import warm_up

METHODS = {"hybrid": solve_by_hybrid, "grasp": solve_by_grasp, "exact": solve_exactly}
POLL_SECONDS = 0.05
REPORT_SECONDS = 0.25
PRICING_GRACE_SECONDS = 0.3


def solve(
    instance: Instance,
    options: Options | None = None,
    memory: Sequence[Elite] = (),
    on_progress: Callable[[Progress], None] | None = None,
    should_stop: Callable[[], bool] | None = None,
    *,
    arrivals: Callable[[], Sequence[Elite]] | None = None,
    proves: bool = True,
    proofs: Proofs | None = None,
    explains: bool = True,
) -> Solution:
    """Find a design, a lower bound and an elite set for the next solve.

    `memory` is priced again in the order given, the first one whatever the time limit. The clock starts once
    the kernels are loaded, with the first call of `on_progress`. All callbacks run on the caller's thread.
    `arrivals` brings elites found elsewhere; without `proves`, the bound gets only what guides the search.
    `proofs` must be of this very instance. Like `memory`, they are ignored if `options.memory` is off.
    Without `explains`, an infeasible answer gets no search for its cause or its remedy.
    """
    options = options or Options()
    check_start_design(instance, options)
    warm_up()
    if options.memory == "off":
        memory, proofs = (), None
    board = Board(instance, options, proves, proofs)
    report = on_progress or (lambda progress: None)
    report(*board.take_progress())
    finished = threading.Event()
    with ThreadPoolExecutor(2, "solve") as pool:
        pool.submit(_keep_time, board, finished)
        search = pool.submit(copy_context().run, _search, board, memory, explains)  # its logs name the run
        search.add_done_callback(lambda _: board.news.set())
        try:
            _watch(board, search, report, should_stop or (lambda: False), arrivals or tuple)
        finally:
            board.stop("cancelled")
            board.halt_pricing[0] = 1
            finished.set()
    search.result()
    return board.solution(final=True)


def _search(board: Board, memory: Sequence[Elite], explains: bool) -> None:
    try:
        with Searcher(board) as searcher:
            run_method(METHODS[board.options.method], searcher, memory, solve if explains else None)
    except HaltedError:
        return
    except UnstableError:
        if board.best is None:
            raise
    board.stop("iteration_limit" if board.iterations == board.options.iterations else "exhausted")


def _keep_time(board: Board, finished: threading.Event) -> None:
    """On a thread of its own, so that a slow callback cannot delay the deadline."""
    while not board.stopped() and not finished.wait(min(board.seconds_left, POLL_SECONDS)):
        if board.seconds_left == 0:
            board.stop("time_limit")
    is_deadline = board.stop_reason == "time_limit"
    finished.wait(max(PRICING_GRACE_SECONDS, 0.03 * board.options.time_limit * is_deadline))
    board.halt_pricing[0] = 1


def _watch(
    board: Board,
    search: Future[None],
    report: Callable[[Progress], None],
    should_stop: Callable[[], bool],
    arrivals: Callable[[], Sequence[Elite]],
) -> None:
    reported, done = 0.0, False
    while not done:
        if should_stop():
            board.stop("cancelled")
        board.arrivals.extend(arrivals())
        has_news = search.done() or board.news.wait(POLL_SECONDS)
        done = search.done()
        if has_news or board.seconds > reported + REPORT_SECONDS:
            reported = board.seconds
            for progress in board.take_progress():
                report(progress)
