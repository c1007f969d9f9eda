"""A GRASP construction, which the elite set steers, and a search from it."""

from solver.methods.searcher import Searcher
from solver.methods.techniques.links import anneal
from solver.methods.techniques.technique import Technique
from solver.methods.tools import Found


def construct(searcher: Searcher, work: int) -> Found | None:
    construction = searcher.constructor.construct(searcher.board.elite, searcher.rng)
    return anneal(searcher, construction.design, work, heat=1.0)


def _promise(searcher: Searcher) -> float | None:
    if not searcher.board.searches_whole_links:
        return None
    return 0.0 if searcher.board.has_many_commodities else 0.6


CONSTRUCT = Technique("construct", construct, _promise, is_fresh=True)
