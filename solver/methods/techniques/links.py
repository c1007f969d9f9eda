"""What the techniques for networks of whole links share. Each ends in the compiled local search."""

import numpy as np

from solver.arrays import Bools
from solver.bounds.guide import SCARCELY_USED
from solver.improve.local_search import Region
from solver.methods.searcher import Searcher
from solver.methods.techniques.technique import elite_designs
from solver.methods.tools import Found

LEAST_REACH = 0.02  # the share of the gap by which an unused edge's reduced cost may lift the bound
MOST_DISCOUNT = 0.7


def anneal(
    searcher: Searcher, start: Bools, work: int, heat: float | None = None, zeal: float = 1.0
) -> Found | None:
    """By default at a random, moderate heat."""
    region = promising_region(searcher)
    heat = searcher.rng.uniform(0.3, 1.0) if heat is None else heat
    return searcher.found(searcher.local_search.improve(start, region, work, heat, zeal))


def reheat(searcher: Searcher, work: int) -> Found | None:
    """Anneal an elite design again. Past the opening, that earns nothing."""
    return anneal(searcher, elite_edges(searcher, 1)[0], work)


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
