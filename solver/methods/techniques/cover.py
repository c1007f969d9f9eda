"""Feasible designs that are cheaper to build than an elite one, for when fixed costs dominate."""

from solver.methods.searcher import Searcher
from solver.methods.techniques.links import anneal, elite_edges
from solver.methods.techniques.technique import Technique
from solver.methods.tools import Found


def _cover(searcher: Searcher, work: int) -> Found | None:
    search, (start,) = searcher.cover_search, elite_edges(searcher, 1)
    before = search.work
    designs = search.ever_cheaper(start, work)[-4:]
    searcher.clock[0] += search.work - before
    routed = [
        found for design in designs if (found := searcher.local_search.improve(design, searcher.everywhere))
    ]
    if not routed:
        return None
    return anneal(searcher, min(routed, key=lambda found: found.estimate).design, work // 5, heat=0.3)


def _promise(searcher: Searcher) -> float | None:
    board, problem = searcher.board, searcher.problem
    if not board.builds_links or board.has_many_commodities:
        return None
    return 1.0 if problem.fixed_cost[searcher.best_edges].sum() > 0.5 * board.avoidable else None


COVER = Technique("cover", _cover, _promise)
