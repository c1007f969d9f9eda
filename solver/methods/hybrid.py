"""GRASP with all our improvement."""

from collections.abc import Sequence

from solver.board import Board
from solver.bounds.relaxation import Relaxation
from solver.grasp.elite import Elite
from solver.improve.enumeration import enumerate_designs
from solver.methods.opening import find_first_design, resume
from solver.methods.searcher import Searcher
from solver.methods.threads import on_every_thread


def solve_by_hybrid(board: Board, memory: Sequence[Elite]) -> None:
    first, instance = Searcher(board), board.instance
    resume(first, memory)
    find_first_design(first)
    if board.stopped():
        return
    relaxation = Relaxation(instance, board.halt_search)
    relaxation.ascend(board.objective, 300)
    board.raise_bound(relaxation.value)
    if instance.optional.sum() <= 10:
        for _ in enumerate_designs(board, first.router, instance.allowed, instance.required):
            if board.stopped():
                return
        board.raise_bound(board.objective)

    def loop(searcher: Searcher) -> None:
        while board.begin_iteration():
            design = searcher.constructor.construct(board.elite, searcher.rng).design
            searcher.consider(searcher.local_search.improve(design, searcher.everywhere, 0.1, 30_000_000))

    on_every_thread(first, loop)
