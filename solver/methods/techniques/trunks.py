"""Networks of links that are laid once and then sized: a topology first, and then its modules."""

import numpy as np

from solver.arrays import Bools, Ints
from solver.improve.trunks.laying import Topology
from solver.methods.searcher import Found, Searcher
from solver.methods.techniques.technique import Technique, elite_designs
from solver.network.levels import Levels

FIRST_SWEEPS = 10
ADDED_LINKS = 3
SIZING_WORK = 20_000  # for each link
SETBACK = 0.1  # the mean rise in cost that rewiring accepts, in the best design's cost for each link


def start_on_trunks(searcher: Searcher) -> None:
    """A quick first design; or the remembered ones sized again, which is all that a small change needs."""
    levels, board = _levels(searcher), searcher.board
    for member in board.elite.members[:3]:
        start = levels.of_design(member.design_on(board.instance))
        searcher.consider(_sized(searcher, _links_of(levels, start), start, board.objective))
    if not board.best and (rough := searcher.layer.annealed(levels.closable, FIRST_SWEEPS / 2, 0.3)):
        searcher.consider(_judged(searcher, levels.holding(rough.loads), np.inf))
        topology = searcher.layer.annealed(rough.links, FIRST_SWEEPS, 0.3)
        searcher.consider(_built(searcher, topology, board.objective))


def _lay(searcher: Searcher, work: int) -> Found | None:
    """Anneal from all links, each time for twice as long, and rewire the best that this gives."""
    levels, end, sweeps, best = _levels(searcher), searcher.work + work // 2, 2 * FIRST_SWEEPS, None
    while searcher.work < end and not searcher.board.stopped():
        topology = searcher.layer.annealed(levels.closable, sweeps, searcher.rng.uniform(0.3, 1.5), 0.1)
        best = _built(searcher, topology, best.estimate if best else np.inf) or best
        sweeps = min(2 * sweeps, 10 * FIRST_SWEEPS)
    searcher.consider(best)
    return best and _rewired(searcher, best, work // 2)


def _rewire(searcher: Searcher, work: int) -> Found | None:
    start = searcher.appraised(elite_designs(searcher, 1)[0])
    return start and _rewired(searcher, start, work)


def _rewired(searcher: Searcher, start: Found, work: int) -> Found:
    """A walk among nearby topologies, each judged by what its modules really cost."""
    levels, board, rng, end = _levels(searcher), searcher.board, searcher.rng, searcher.work + work
    best = current = start
    while searcher.work < end and not board.stopped():
        chosen = levels.of_design(current.design)
        usual = current.design.fixed_cost / max(_links_of(levels, chosen).sum(), 1)
        move = MOVES[rng.choice(len(MOVES), p=CHANCES)]
        current = move(searcher, chosen, current.estimate + SETBACK * rng.exponential() * usual) or current
        searcher.clock[0] += 200_000
        best = min(best, current, key=lambda found: found.estimate)
    return best


def _shaken(searcher: Searcher, chosen: Ints, limit: float) -> Found | None:
    """Anneal briefly, under noise on the links' costs."""
    links, rng = _links_of(_levels(searcher), chosen), searcher.rng
    topology = searcher.layer.annealed(
        links, rng.uniform(0.5, 3), rng.uniform(0.03, 0.3), rng.uniform(0.2, 0.6)
    )
    return None if topology is None or (topology.links == links).all() else _built(searcher, topology, limit)


def _widened(searcher: Searcher, chosen: Ints, limit: float) -> Found | None:
    """Size it with a few more links, most likely cheap ones; sizing may then close others."""
    levels = _levels(searcher)
    links = _links_of(levels, chosen)
    chance = np.where(levels.closable & ~links, 1 / (1e-9 + np.abs(levels.cost[:, 1])), 0)
    added = searcher.rng.random(len(links)) * chance.sum() < ADDED_LINKS * chance
    return _sized(searcher, links | added, chosen, limit)


def _crossed(searcher: Searcher, chosen: Ints, limit: float) -> Found | None:
    """Size it with an elite design's links too."""
    levels = _levels(searcher)
    other = levels.of_design(elite_designs(searcher, 1)[0])
    return _sized(searcher, _links_of(levels, np.maximum(chosen, other)), chosen, limit)


MOVES, CHANCES = (_shaken, _widened, _crossed), (0.6, 0.3, 0.1)


def _built(searcher: Searcher, topology: Topology | None, limit: float) -> Found | None:
    """Sized for its demand; or for its shortest paths, where longer ways or lost demand have a cost."""
    if topology is None:
        return None
    levels = _levels(searcher)
    fitted = levels.holding(topology.loads)
    found = _sized(searcher, topology.links, fitted, limit)
    if searcher.board.has_routing_costs:
        found = _judged(searcher, fitted, found.estimate if found else limit) or found
    return found


def _sized(searcher: Searcher, links: Bools, start: Ints, limit: float) -> Found | None:
    budget = limit - searcher.lowering.decisions.offset
    chosen = searcher.sizer.sized(links, start, budget, SIZING_WORK * int(links.sum() + 1))
    return None if chosen is None else _judged(searcher, chosen, limit)


def _judged(searcher: Searcher, chosen: Ints, limit: float) -> Found | None:
    """Where it keeps the rules and seems to cost less than `limit`."""
    design = _levels(searcher).design_of(chosen)
    if design.fixed_cost >= limit or design.broken_rules():
        return None
    found = (
        searcher.appraised(design) if searcher.board.has_routing_costs else Found(design, design.fixed_cost)
    )
    return found if found and found.estimate < limit else None


def _levels(searcher: Searcher) -> Levels:
    assert searcher.board.trunks
    return searcher.board.trunks


def _links_of(levels: Levels, chosen: Ints) -> Bools:
    return levels.at(levels.capacity, chosen) > 0


LAY = Technique("lay", _lay, lambda searcher: 0.5 if searcher.board.trunks else None, is_fresh=True)
REWIRE = Technique("rewire", _rewire, lambda searcher: 0.5 if searcher.board.trunks else None)
