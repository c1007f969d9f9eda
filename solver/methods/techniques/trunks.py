"""Networks of links that are laid once and then sized: a topology first, and then its modules."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.improve.trunks.laying import Topology
from solver.improve.trunks.sizing import WORK_PER_LINK
from solver.methods.searcher import Searcher
from solver.methods.techniques.technique import Technique, elite_designs
from solver.methods.tools import Found
from solver.network.levels import Levels

FIRST_SWEEPS = 10
RESIZED = 3
ADDED_LINKS = 3
LEAST_COVER = 0.4  # of the peak demand that has a penalty
RETUNING_MOVES = 12
SETBACK = 0.05, 0.3  # the mean rise in cost that rewiring accepts, in the design's cost for each link


def lay_roughly(searcher: Searcher) -> Found | None:
    """A quick first design. Losses make all slower, so there it only has room for its shortest paths."""
    links = _levels(searcher).closable
    if not searcher.lowering.cases.loss.size:
        return _built(searcher, searcher.layer.annealed(links, 1.5 * FIRST_SWEEPS, 0.3), np.inf)
    rough = searcher.layer.annealed(links, FIRST_SWEEPS / 2, 0.3)
    return rough and _judged(searcher, _fitted(searcher, rough.loads), np.inf)


def refine(searcher: Searcher) -> None:
    """Size remembered designs again, which is all that a small change needs; or else anneal the first."""
    levels, board = _levels(searcher), searcher.board
    for member in board.elite.members[: RESIZED if board.resumed else 1]:
        start = levels.of_design(member.design_on(board.instance))
        links = _links_of(levels, start)
        if board.resumed:
            searcher.consider(_sized(searcher, links, start, board.objective))
        else:
            searcher.consider(
                _built(searcher, searcher.layer.annealed(links, FIRST_SWEEPS, 0.3), board.objective)
            )


def _lay(searcher: Searcher, work: int) -> Found | None:
    """Anneal from all links, each time for twice as long, and rewire the best that this gives."""
    levels, end, sweeps, best = _levels(searcher), searcher.work + work // 2, 2 * FIRST_SWEEPS, None
    while searcher.work < end and not searcher.board.stopped():
        heat, cover = searcher.rng.uniform(0.7, 4), min(searcher.rng.uniform(LEAST_COVER, 1.3), 1)
        topology = searcher.layer.annealed(levels.closable, sweeps, heat, 0.1, cover)
        best = _built(searcher, topology, best.estimate if best else np.inf) or best
        sweeps = min(2 * sweeps, 10 * FIRST_SWEEPS)
    searcher.consider(best)
    return best and _rewired(searcher, best, work // 2)


def _rewire(searcher: Searcher, work: int) -> Found | None:
    start = searcher.appraised(elite_designs(searcher, 1)[0])
    return start and _rewired(searcher, start, work)


def _retune(searcher: Searcher, work: int) -> Found | None:
    levels, end = _levels(searcher), searcher.work + work
    chosen = levels.of_design(elite_designs(searcher, 1)[0])
    while searcher.work < end and not searcher.board.stopped():
        chosen = searcher.retuner.retuned(chosen, RETUNING_MOVES)
    return _judged(searcher, chosen, np.inf)


def _rewired(searcher: Searcher, start: Found, work: int) -> Found:
    """A walk among nearby topologies, each judged by what its modules really cost."""
    levels, board, rng, end = _levels(searcher), searcher.board, searcher.rng, searcher.work + work
    best = current = start
    setback = rng.uniform(*SETBACK)
    while searcher.work < end and not board.stopped():
        chosen = levels.of_design(current.design)
        usual = current.design.fixed_cost / max(_links_of(levels, chosen).sum(), 1)
        move = MOVES[rng.choice(len(MOVES), p=CHANCES)]
        current = move(searcher, chosen, current.estimate + setback * rng.exponential() * usual) or current
        searcher.clock[0] += 200_000
        best = min(best, current, key=lambda found: found.estimate)
    return best


def _shaken(searcher: Searcher, chosen: Ints, limit: float) -> Found | None:
    """Anneal briefly, under noise on the links' costs."""
    levels, rng, cover = _levels(searcher), searcher.rng, 1.0
    links = _links_of(levels, chosen)
    if _may_go_short(searcher) and (now := searcher.layer.annealed(links, 0, 1.0)) and now.loads.any():
        held = np.minimum(levels.at(levels.capacity, chosen), now.loads)
        cover = min(rng.normal(1, 0.05) * float(levels.rate @ held / (levels.rate @ now.loads)), 1.0)
    topology = searcher.layer.annealed(
        links, rng.uniform(0.5, 3), rng.uniform(0.03, 0.3), rng.uniform(0.2, 0.6), cover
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
    fitted = _fitted(searcher, topology.loads)
    found = _sized(searcher, topology.links, fitted, limit)
    if searcher.board.has_routing_costs and (
        other := _judged(searcher, fitted, found.estimate if found else limit)
    ):
        return other if searcher.pricer.survives(other.design) else found
    return found


def _fitted(searcher: Searcher, loads: Floats) -> Ints:
    """Levels for the loads, or for as much of them as the rules allow where demand may go unmet."""
    levels = _levels(searcher)
    for share in 0.95 ** np.arange(40 if _may_go_short(searcher) else 1):
        if not levels.passes_a_limit(fitted := levels.holding(share * loads)):
            break
    return fitted


def _sized(searcher: Searcher, links: Bools, start: Ints, limit: float) -> Found | None:
    budget = limit - searcher.lowering.decisions.offset
    chosen = searcher.sizer.sized(links, start, budget, WORK_PER_LINK * int(links.sum() + 1))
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


def _may_go_short(searcher: Searcher) -> bool:
    return bool(np.isfinite(searcher.problem.unmet_penalty).any())


def _links_of(levels: Levels, chosen: Ints) -> Bools:
    return levels.at(levels.capacity, chosen) > 0


LAY = Technique("lay", _lay, lambda searcher: 0.5 if searcher.board.trunks else None, is_fresh=True)
REWIRE = Technique("rewire", _rewire, lambda searcher: 0.5 if searcher.board.trunks else None)
RETUNE = Technique(
    "retune",
    _retune,
    lambda searcher: 0.5 if searcher.board.trunks and searcher.board.has_routing_costs else None,
)
