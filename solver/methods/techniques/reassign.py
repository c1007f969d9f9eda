"""Other single sources for the customers of an elite design."""

from solver.methods.searcher import Searcher
from solver.methods.techniques.technique import Technique, elite_designs
from solver.methods.tools import Found


def _reassign(searcher: Searcher, work: int) -> Found | None:
    return searcher.assigned(elite_designs(searcher, 1)[0], work)


REASSIGN = Technique("reassign", _reassign, lambda searcher: 0.5 if searcher.board.relaxes_sources else None)
