"""From the Lagrangian relaxation's fractional design to a whole one, and a search from it."""

from solver.improve.diving import dive, work_of_dive
from solver.methods.searcher import Searcher
from solver.methods.techniques.links import anneal
from solver.methods.techniques.technique import Technique
from solver.methods.tools import Found


def _dive(searcher: Searcher, work: int) -> Found | None:
    guide = searcher.board.guide
    assert guide is not None
    design, spent = dive(guide, guide.target(searcher.board.objective), searcher.rng)
    searcher.clock[0] += spent
    return anneal(searcher, design, work)


DIVE = Technique(
    "dive",
    _dive,
    promise=lambda searcher: 0.6 if searcher.board.searches_whole_links and searcher.board.guide else None,
    is_fresh=True,
    overhead=lambda searcher: work_of_dive(searcher.board.guide) if searcher.board.guide else 0,
)
