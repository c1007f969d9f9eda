"""A GRASP construction, which the elite set steers, and a search from it."""

from solver.methods.searcher import Searcher
from solver.methods.techniques.links import anneal
from solver.methods.techniques.technique import Technique
from solver.methods.tools import Found

MOST_LISTED = 300_000  # edges × commodities; above it, listing the paths takes longer than it is worth


def construct(searcher: Searcher, work: int) -> Found | None:
    board = searcher.board
    construction = searcher.constructor.construct(board.elite, searcher.rng)
    if board.builds_links:
        return anneal(searcher, construction.design, work, heat=1.0)
    searcher.clock[0] += 100 * searcher.problem.demand.size
    return searcher.appraised(searcher.mended(searcher.design_for(construction)))


def _promise(searcher: Searcher) -> float | None:
    problem = searcher.problem
    if searcher.board.is_vast:
        return None
    if searcher.board.builds_links:
        return 0.0 if searcher.board.has_many_commodities else 0.6
    if searcher.board.trunks:
        return None
    is_small = problem.num_edges * problem.num_commodities <= MOST_LISTED
    return 0.0 if is_small and not searcher.board.has_many_commodities else None


CONSTRUCT = Technique("construct", construct, _promise, is_fresh=True)
