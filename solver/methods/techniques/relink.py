"""A walk among the edges of a few elite designs, keeping those on which they agree."""

import numpy as np

from solver.improve.local_search import Region
from solver.methods.searcher import Searcher
from solver.methods.techniques.links import anneal, elite_edges
from solver.methods.techniques.technique import Technique
from solver.methods.tools import Found


def _relink(searcher: Searcher, work: int) -> Found | None:
    problem, designs = searcher.problem, elite_edges(searcher, int(searcher.rng.integers(2, 5)))
    between = Region(
        problem.optional & ~designs.all(axis=0), np.where(designs.any(axis=0), problem.fixed_cost, np.inf)
    )
    found = searcher.local_search.improve(designs[0], between, work // 3, heat=1.0, zeal=0.0)
    return anneal(searcher, found.design, work // 3, heat=0.3, zeal=0.0) if found else None


RELINK = Technique("relink", _relink, lambda searcher: 0.3 if searcher.board.searches_whole_links else None)
