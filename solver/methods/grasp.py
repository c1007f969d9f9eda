"""The method as published: constructions steered by the elite set, and no local search."""

import math
from collections.abc import Sequence

from solver.methods.cutting import CuttingProver
from solver.methods.feasibility import settle_feasibility
from solver.methods.lagrangian import bound_quickly
from solver.methods.opening import resume
from solver.methods.searcher import Searcher
from solver.methods.threads import on_every_thread
from solver.model.design import Design
from solver.model.elite import Elite

MOST_REPEATS = 1000
BOUND_WORK = 10_000_000


def solve_by_grasp(first: Searcher, memory: Sequence[Elite]) -> None:
    board = first.board
    resume(first, memory)
    if board.begin_iteration():
        _construct(first)
        settle_feasibility(first)
    if board.best and not board.stopped():
        _bound(first)

    def loop(searcher: Searcher) -> None:
        while searcher.repeats < MOST_REPEATS and board.begin_iteration():
            _construct(searcher)
            if searcher is first:
                searcher.take_arrivals()

    on_every_thread(first, loop)


def _construct(searcher: Searcher) -> None:
    construction = searcher.constructor.construct(searcher.board.elite, searcher.rng)
    design = searcher.design_for(construction)
    if searcher.is_new(design) and not _is_too_dear(searcher, design):
        searcher.submit_repaired(design, construction.paths)


def _is_too_dear(searcher: Searcher, design: Design) -> bool:
    """For the elite set. The compiled simplex tells that in a fraction of the time of a pricing."""
    board, elite = searcher.board, searcher.board.elite
    if len(elite) < elite.size or not board.searches_whole_links:
        return False
    found = searcher.appraised(design)
    return found is not None and elite.members[-1].objective <= found.estimate < math.inf


def _bound(searcher: Searcher) -> None:
    if searcher.board.builds_links:
        bound_quickly(searcher.board, BOUND_WORK, searcher.board.objective)
        return
    prover = CuttingProver(searcher)
    while prover.is_at_root and prover.work < BOUND_WORK and not searcher.board.stopped():
        prover.step()
