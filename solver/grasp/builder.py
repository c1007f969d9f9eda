"""The constructive phase (§3.2): one commodity and one path at a time."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import allocating_kernel, kernel
from solver.grasp.block import TOLERANCE, Block, redistribute, room_on, set_flow
from solver.grasp.candidates import Candidates, Prices, Terms, cost_paths, load_path, residual_lengths
from solver.grasp.path_lists import PathTable
from solver.grasp.scoring import draw, evaluate, restrict
from solver.network.graph import Graph
from solver.network.paths import Tree, reach, trace


class Task(NamedTuple):
    """What one construction is to route."""

    order: Ints  # the commodities, in turn
    origin: Ints  # [commodity]
    destination: Ints  # [commodity]
    penalty: Floats  # [commodity]
    demand: Floats  # [commodity, scenario]
    value_weight: float
    fixed_share: float
    halt: Ints  # [1], once set, the commodities that are left find no room


class Desk(NamedTuple):
    """Working arrays, and the paths taken."""

    need: Floats  # [scenario], what the commodity at hand has left to route
    intensity: Floats  # [slot]
    score: Floats  # [slot]
    charge: Floats  # [slot], its cost when it was drawn
    drawn: Ints  # slots
    shortlist: Ints  # slots, as many as the restricted candidate list holds
    length: Floats  # [arc]
    estimate: Floats  # [node], all 0
    arcs: Ints  # [step]
    taken: Bools  # [path in the table]
    short: Bools  # [commodity], whether some of it found no room


@allocating_kernel
def build(
    task: Task,
    table: PathTable,
    prices: Prices,
    graph: Graph,
    tree: Tree,
    block: Block,
    candidates: Candidates,
    desk: Desk,
    rng: np.random.Generator,
) -> list[int]:
    """Route the commodities. Returns the unlisted paths taken, each as its commodity, size and edges."""
    unlisted = [0 for _ in range(0)]
    spent = 0.0
    for commodity in task.order:
        if task.halt[0]:
            desk.short[commodity] = True
            continue
        listed = table.listed[table.first[commodity] : table.first[commodity + 1]]
        for slot in range(len(listed)):
            arcs = table.arcs[table.start[listed[slot]] : table.start[listed[slot] + 1]]
            load_path(prices, commodity, arcs, block, candidates.unit_cost, slot)
            desk.intensity[slot] = table.intensity[listed[slot]]
        for scenario in range(len(desk.need)):
            desk.need[scenario] = task.demand[commodity, scenario]
        slots, count = len(listed), 0
        while True:
            scenario = _neediest(task.demand[commodity], desk.need)
            if scenario < 0:
                break
            least_room = TOLERANCE * task.demand[commodity, scenario]
            terms = Terms(scenario, desk.need, least_room, task.penalty[commodity], task.fixed_share)
            cost_paths(prices, block, candidates, terms, range(slots))
            evaluate(candidates.cost[:slots], spent, desk.intensity, task.value_weight, desk.score)
            size = restrict(desk.score[:slots], desk.shortlist)
            if size > 0:
                slot = draw(desk.score[:slots], desk.shortlist[:size], rng.random())
            else:  # no listed path will do, so list a shortest one in the residual network
                slot, origin, destination = slots, task.origin[commodity], task.destination[commodity]
                room = block.room[scenario]
                residual_lengths(
                    prices, commodity, desk.need[scenario], room, least_room, candidates.users, desk.length
                )
                if slot == len(block.size) or not reach(
                    graph, tree, origin, destination, desk.length, desk.estimate
                ):
                    desk.short[commodity] = True
                    desk.need[scenario] = 0.0
                    continue
                size = trace(graph, tree, origin, destination, desk.arcs)
                load_path(prices, commodity, desk.arcs[:size], block, candidates.unit_cost, slot)
                cost_paths(prices, block, candidates, terms, range(slot, slot + 1))
                if candidates.cost[slot] == np.inf:  # leaving the rest unmet is cheaper
                    desk.short[commodity] |= terms.penalty == np.inf
                    break
                desk.intensity[slot] = 0.0
                slots += 1
            _fill(block, slot, desk.need, candidates.users)
            desk.drawn[count], desk.charge[slot] = slot, candidates.cost[slot]
            spent += candidates.cost[slot]
            count += 1
        if count > 1:
            redistribute(block, desk.drawn[:count], len(desk.need), desk.score)
        for slot in desk.drawn[:count]:
            if _drop_if_idle(block, slot, candidates.users):
                spent = max(spent - desk.charge[slot], 0.0)
            elif slot < len(listed):
                desk.taken[listed[slot]] = True
            else:
                unlisted.append(commodity)
                unlisted.append(block.size[slot])
                for step in range(block.size[slot]):
                    unlisted.append(block.edges[slot, step])
    return unlisted


@kernel
def _neediest(demand: Floats, need: Floats) -> int:
    """The scenario with most left to route, or -1 when done."""
    neediest, most = -1, 0.0
    for scenario in range(len(need)):
        if need[scenario] <= TOLERANCE * demand[scenario]:
            need[scenario] = 0.0
        if need[scenario] > most:
            neediest, most = scenario, need[scenario]
    return neediest


@kernel
def _fill(block: Block, slot: int, need: Floats, users: Ints) -> None:
    """Send as much down a path as it has room for, in every scenario."""
    for scenario in range(len(need)):
        block.flow[slot, scenario] = 0.0
        amount = min(need[scenario], room_on(block, slot, scenario))
        if amount > 0:
            set_flow(block, slot, scenario, amount)
            need[scenario] -= amount
    for step in range(block.size[slot]):
        users[block.edges[slot, step]] += 1


@kernel
def _drop_if_idle(block: Block, slot: int, users: Ints) -> bool:
    for scenario in range(len(block.room)):
        if block.flow[slot, scenario] > 0:
            return False
    for step in range(block.size[slot]):
        users[block.edges[slot, step]] -= 1
    return True
