"""What the techniques for networks of whole links share. Each ends in the compiled local search."""

import numpy as np

from solver.arrays import Bools
from solver.bounds.guide import SCARCELY_USED
from solver.improve.local_search import Region
from solver.methods.searcher import Searcher
from solver.methods.techniques.technique import elite_designs
from solver.methods.tools import Found

WHOLE_MAP_SHARE = 0.25
LEAST_REACH = 0.02  # the share of the gap by which an unused edge's reduced cost may lift the bound
MOST_DISCOUNT = 0.7


def anneal(searcher: Searcher, start: Bools, work: int, heat: float | None = None) -> Found | None:
    """By default at a random, moderate heat. On a large map, most of the work goes to its districts."""
    region = promising_region(searcher)
    heat = searcher.rng.uniform(0.3, 1.0) if heat is None else heat
    if not (work and searcher.board.has_districts):
        return searcher.found(searcher.local_search.improve(start, region, work, heat))
    found = searcher.local_search.improve(start, region, int(WHOLE_MAP_SHARE * work), heat)
    return (_sweep(searcher, found.design, work) or searcher.found(found)) if found else None


def reheat(searcher: Searcher, work: int) -> Found | None:
    """Anneal an elite design again. Past the opening, that earns something only on a large map."""
    (start,) = elite_edges(searcher, 1)
    if searcher.board.has_districts:
        return _sweep(searcher, start, work)
    return anneal(searcher, start, work)


def _sweep(searcher: Searcher, start: Bools, work: int) -> Found | None:
    rival = searcher.board.objective - searcher.lowering.decisions.offset
    return searcher.found(searcher.district_search.improve(start, searcher.everywhere, work, rival))


def elite_edges(searcher: Searcher, count: int) -> Bools:
    """[design, edge]"""
    return np.array([searcher.lowering.edges_of(design) for design in elite_designs(searcher, count)])


def promising_region(searcher: Searcher) -> Region:
    """The elite's edges and those that the relaxation uses, or nearly; the more used, the cheaper."""
    problem, board, rng, guide = searcher.problem, searcher.board, searcher.rng, searcher.board.guide
    if guide is None:
        return searcher.everywhere
    usage, root = guide.point.usage, guide.bound_if_built.min()
    reach = LEAST_REACH * 30 ** rng.random() * (guide.target(board.objective) - root)
    core = (usage > SCARCELY_USED) | (guide.bound_if_built <= root + reach)
    for member in board.elite:
        core |= searcher.lowering.edges_of(member.design_on(board.instance))
    price = problem.fixed_cost * (1 - MOST_DISCOUNT * rng.random() * np.sqrt(usage))
    return Region(problem.optional, np.where(core & problem.allowed, price, np.inf))
