"""The ways in which `hybrid` looks for a design. Each ends in the local search, and feeds the elite set."""

from collections.abc import Callable

import numpy as np

from solver.arrays import Bools
from solver.bounds.guide import SCARCELY_USED, Guide
from solver.improve.diving import dive
from solver.improve.local_search import Candidate, Region
from solver.methods.searcher import Searcher
from solver.model.elite import Elite

LEAST_REACH = 0.02  # the share of the gap by which an unused edge's reduced cost may lift the bound
MOST_DISCOUNT = 0.7

# Takes about how much work to spend.
Technique = Callable[[Searcher, Guide | None, int], Candidate | None]


def construct(searcher: Searcher, guide: Guide | None, work: int) -> Candidate | None:
    """Anneal a GRASP construction, which the elite set steers."""
    design = searcher.constructor.construct(searcher.board.elite, searcher.rng).design
    return searcher.local_search.improve(design, _region(searcher, guide), work, heat=1.0)


def dive_from_relaxation(searcher: Searcher, guide: Guide | None, work: int) -> Candidate | None:
    assert guide is not None
    design, spent = dive(guide, searcher.board.objective, searcher.rng)
    searcher.other_work += spent
    return searcher.local_search.improve(design, _region(searcher, guide), work, _warm(searcher))


def reheat(searcher: Searcher, guide: Guide | None, work: int) -> Candidate | None:
    """Anneal an elite design again. Only for the opening: later it earns nothing beside the others."""
    (design,) = _elite_designs(searcher, 1)
    return searcher.local_search.improve(design, _region(searcher, guide), work, _warm(searcher))


def relink(searcher: Searcher, guide: Guide | None, work: int) -> Candidate | None:
    """Walk among the edges of a few elite designs, keeping those on which they agree."""
    problem, designs = searcher.problem, _elite_designs(searcher, int(searcher.rng.integers(2, 5)))
    between = Region(
        problem.optional & ~designs.all(axis=0), np.where(designs.any(axis=0), problem.fixed_cost, np.inf)
    )
    found = searcher.local_search.improve(designs[0], between, work // 3, heat=1.0)
    return found and searcher.local_search.improve(
        found.design, _region(searcher, guide), work // 3, heat=0.3
    )


def cover(searcher: Searcher, guide: Guide | None, work: int) -> Candidate | None:
    """Look for feasible designs that are cheaper to build than an elite one."""
    search, (start,) = searcher.cover_search, _elite_designs(searcher, 1)
    before = search.work
    designs = search.ever_cheaper(start, work)[-4:]
    searcher.other_work += search.work - before
    routed = [
        found for design in designs if (found := searcher.local_search.improve(design, searcher.everywhere))
    ]
    if not routed:
        return None
    best = min(routed, key=lambda found: found.estimate)
    return searcher.local_search.improve(best.design, _region(searcher, guide), work // 5, heat=0.3)


def _warm(searcher: Searcher) -> float:
    return searcher.rng.uniform(0.3, 1.0)


def _elite_designs(searcher: Searcher, count: int) -> Bools:
    """[design, edge], drawn with each rank half as likely as the one before."""
    members = searcher.board.elite.members
    chance = 0.5 ** np.arange(len(members))
    ranks = searcher.rng.choice(
        len(members), min(count, len(members)), replace=False, p=chance / chance.sum()
    )
    return np.array([_edges_of(searcher, members[rank]) for rank in ranks])


def _edges_of(searcher: Searcher, elite: Elite) -> Bools:
    return searcher.lowering.edges_of(elite.design_on(searcher.board.instance))


def _region(searcher: Searcher, guide: Guide | None) -> Region:
    """The elite's edges and those that the relaxation uses, or nearly; the more used, the cheaper."""
    problem, board, rng = searcher.problem, searcher.board, searcher.rng
    if guide is None:
        return searcher.everywhere
    usage, root = guide.point.usage, guide.bound_if_built.min()
    reach = LEAST_REACH * 30 ** rng.random() * (board.objective - root)
    core = (usage > SCARCELY_USED) | (guide.bound_if_built <= root + reach)
    core |= np.any([_edges_of(searcher, member) for member in board.elite], axis=0)
    price = problem.fixed_cost * (1 - MOST_DISCOUNT * rng.random() * np.sqrt(usage))
    return Region(problem.optional, np.where(core & problem.allowed, price, np.inf))
