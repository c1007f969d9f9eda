"""Annealing with one path for each parcel of demand. It needs no LP, so it is quick on large maps."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Bools
from solver.methods.searcher import Searcher
from solver.methods.techniques.links import anneal
from solver.methods.techniques.technique import Technique
from solver.methods.tools import Found

# Work for each edge:
FIRST_WORK = 30_000
BRIEF_WORK = 300_000
LEAST_WORK = 400_000
MOST_WORK = 6_000_000

GROWTH = 2  # a search beside all work before it: one long annealing beats many short ones
POLISH = 0.3  # work of the local search for each unit of rerouting
ROOMY = 0.87  # the share of each capacity that a first design fills, so that its LPs are quick
PRICINGS = 2.2  # are left time for, at the length of the last
LEAST_SHARE = 0.05  # of the time limit, for an annealing to be worth starting


def reroute_roughly(searcher: Searcher) -> None:
    """A first design of a vast map."""
    work = FIRST_WORK * searcher.problem.num_edges
    _submit(searcher, work, 0.1 * searcher.board.seconds_left, fill=ROOMY)


def reroute_briefly(searcher: Searcher, share: float) -> None:
    """A good design of a map, in at most that share of the time left."""
    board = searcher.board
    if board.options.iterations is not None or share * board.seconds_left > searcher.pricing_seconds:
        _submit(searcher, BRIEF_WORK * searcher.problem.num_edges, share * board.seconds_left)


def reroute_best(searcher: Searcher) -> None:
    """Adapt the best design of a map to its data."""
    work = FIRST_WORK * searcher.problem.num_edges
    _submit(searcher, work, 0.1 * searcher.board.seconds_left, start=searcher.best_edges)


def _search(searcher: Searcher, _: int) -> Found | None:
    board, edges, began = searcher.board, searcher.problem.num_edges, searcher.work
    work = int(np.clip(GROWTH * began, LEAST_WORK * edges, MOST_WORK * edges))
    seconds = 0.95 * (board.seconds_left - PRICINGS * searcher.pricing_seconds)
    if board.options.iterations is None:
        if seconds < LEAST_SHARE * board.options.time_limit:
            searcher.clock[0] += work  # the bound and the other techniques get the rest
            return None
        if board.is_vast and seconds < GROWTH * (2 + GROWTH) * board.seconds:  # no longer one would follow
            work = MOST_WORK * edges
    if board.is_vast:
        _submit(searcher, work, seconds)
        return None
    design = searcher.rerouter.annealed(
        searcher.weights, work, _haste(searcher, seconds / (1 + 1.5 * POLISH))
    )
    return anneal(searcher, design, int(POLISH * (searcher.work - began)), heat=0.3, zeal=0.0)


def _submit(
    searcher: Searcher, work: int, seconds: float, start: Bools | None = None, fill: float = 1.0
) -> None:
    """No LP repairs the design, so it must hold what has to be delivered."""
    is_strict = bool(np.isinf(searcher.problem.unmet_penalty).any())
    edges = searcher.rerouter.annealed(
        searcher.weights, work, _haste(searcher, seconds), start, fill, is_strict
    )
    if not searcher.board.stopped() and searcher.is_new(design := searcher.lowering.design_of(edges)):
        searcher.submit(design)


def _haste(searcher: Searcher, seconds: float) -> Callable[[], float]:
    """The share of those seconds that is gone. Always 0 under `iterations`, so that a seed repeats."""
    board, began = searcher.board, searcher.board.seconds
    if board.options.iterations is not None:
        return lambda: 0.0
    return lambda: (board.seconds - began) / max(seconds, 1e-3)


REROUTE = Technique(
    "reroute", _search, lambda searcher: 1.0 if searcher.board.is_map else None, is_fresh=True
)
