"""The method as published: constructions steered by the elite set, and no local search."""

from collections.abc import Sequence

from solver.bounds.relaxation import Relaxation
from solver.methods.board import Board
from solver.methods.opening import resume, settle_feasibility
from solver.methods.searcher import Searcher
from solver.methods.threads import on_every_thread
from solver.model.elite import Elite

MOST_REPEATS = 1000
BOUND_WORK = 10_000_000


def solve_by_grasp(board: Board, memory: Sequence[Elite]) -> None:
    first = Searcher(board)
    resume(first, memory)
    if board.begin_iteration():
        _construct(first)
        settle_feasibility(first)
    if board.best and not board.stopped():
        relaxation = Relaxation(board.problem, board.halt_search)
        relaxation.ascend(board.objective, min(500, BOUND_WORK // (relaxation.work_per_step + 1)))
        board.raise_bound(board.lowering.decisions.offset + relaxation.value)

    def loop(searcher: Searcher) -> None:
        while searcher.repeats < MOST_REPEATS and board.begin_iteration():
            _construct(searcher)

    on_every_thread(first, loop)


def _construct(searcher: Searcher) -> None:
    construction = searcher.constructor.construct(searcher.board.elite, searcher.rng)
    if searcher.is_new(design := searcher.lowering.design_of(construction.design)):
        searcher.submit_repaired(design, construction.paths)
