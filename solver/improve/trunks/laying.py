"""Which links to lay: the annealing of a topology, set up from a lowered network."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.draws import new_dice
from solver.improve.trunks.detours import Detours, Traffic
from solver.improve.trunks.topology import LONGEST_MOVE, Tariff, Walk, anneal
from solver.network.graph import empty_graph, graph_of, set_design
from solver.network.levels import Levels
from solver.network.paths import empty_tree, reach
from solver.network.problem import Problem

BUSY_SCENARIOS = 3
MOST_CASES = 400
OVERLOAD = 3.0  # the price of load above the largest level, in that level's price
EXCESS = 3.0  # the price of passing a rule's max, in what that much usually costs
LAST_HEAT = 0.03  # in the usual cost of a link


class Topology(NamedTuple):
    links: Bools  # [unit]: those that it has, with all that cannot be closed
    loads: Floats  # [unit]


class Layer:
    """For one thread."""

    def __init__(self, levels: Levels, problem: Problem, rng: np.random.Generator, halt: Ints, clock: Ints):
        self._levels, self._problem, self._rng, self._halt = levels, problem, rng, halt
        links = np.flatnonzero(levels.closable)
        entry = levels.at(levels.cost, (levels.capacity > 0).argmax(axis=1))[links]
        self._usual_cost = float(np.median(entry[entry > 0])) if (entry > 0).any() else 1.0
        self._graph, self._traffic = empty_graph(problem.network), _traffic(levels, problem)
        self._tariff, self._walk = _tariff(levels, self._usual_cost), _walk(levels, links)
        nodes, edges = problem.num_nodes, problem.num_edges
        self._detours = Detours(
            tree=empty_tree(nodes),
            no_toll=np.zeros(edges),
            child=np.zeros(nodes, np.int64),
            sibling=np.zeros(nodes, np.int64),
            orphans=np.zeros(nodes, np.uint32),
            distance=np.zeros(nodes),
            parent=np.zeros(nodes, np.uint32),
            barred=np.zeros(len(problem.tail), bool),
            load=np.zeros((edges, self._traffic.demand.shape[2])),
            shift=np.zeros((edges, len(self._traffic.column))),
            peak=np.zeros(edges),
            clock=clock,
        )

    @property
    def worth_serving(self) -> Bools:
        """[commodity]: those with a way, capacity included, that costs less than their penalty."""
        problem, traffic, tree = self._problem, self._traffic, empty_tree(self._problem.num_nodes)
        graph = graph_of(problem.network, self._levels.capacity[self._levels.unit, -1] > 0)
        distance = np.zeros(problem.num_commodities)
        for stream, members in enumerate(np.split(problem.streams(problem.origin)[1], traffic.start[1:-1])):
            length = traffic.length[traffic.cost_class[stream]]
            reach(graph, tree, int(traffic.origin[stream]), -1, length, np.zeros(problem.num_nodes))
            distance[members] = tree.distance[problem.destination[members]]
        return (distance < problem.unmet_penalty) | np.isinf(problem.unmet_penalty)

    def annealed(
        self, links: Bools, sweeps: float, heat: float, noise: float = 0.0, cover: float = 1.0
    ) -> Topology | None:
        """After `sweeps` moves for each link. The first `heat` and the `noise` are in a link's usual cost.

        Noise mostly makes links cheaper: routing well needs less capacity in a mesh than shortest paths do.
        Of the demand that has a penalty, it makes room for the share `cover`.
        """
        levels, walk, rng = self._levels, self._walk, self._rng
        bias = noise * self._usual_cost * rng.normal(-rng.random(), 1, len(levels)) * levels.closable
        cost = self._tariff.cost + np.maximum(bias, -levels.cost[:, 1])[:, None] * (levels.capacity > 0)
        usable = (links | ~levels.closable) & (levels.capacity[:, -1] > 0)
        set_design(self._graph, usable[levels.unit])
        steps = int(sweeps * len(walk.links))
        cooling = min(LAST_HEAT / heat, 1) ** (1 / max(steps, 1))
        whole, needed = self._traffic.demand
        traffic = self._traffic._replace(demand=np.array([needed + cover * (whole - needed), needed]))
        state = traffic, self._detours, self._graph, self._tariff._replace(cost=cost), walk
        schedule = steps, heat * self._usual_cost, cooling, rng.random() ** 2
        if anneal(*state, *schedule, new_dice(rng), self._halt) == np.inf:
            return None
        return Topology(walk.best[levels.first[:-1]], walk.best_load.copy())


def _tariff(levels: Levels, usual_cost: float) -> Tariff:
    used, allowed = levels.limits
    entry = used[:, np.arange(len(levels)), (levels.capacity > 0).argmax(axis=1)]
    weight = np.array([EXCESS * usual_cost / (np.median(row[row > 0]) if row.any() else 1) for row in entry])
    largest = levels.capacity[:, -1]
    return Tariff(
        first=levels.first,
        size=levels.count,
        capacity=levels.capacity,
        cost=np.minimum.accumulate(levels.cost[:, ::-1], axis=1)[:, ::-1].copy(),
        overload=OVERLOAD * np.maximum(levels.cost[:, -1], usual_cost) / np.where(largest > 0, largest, 1),
        used=used * weight[:, None, None],
        allowed=allowed * weight,
    )


def _walk(levels: Levels, links: Ints) -> Walk:
    instance = levels.lowering.instance
    ends = np.c_[instance.source, instance.target].astype(np.int64)
    order = np.argsort(ends[links].ravel(), kind="stable")
    return Walk(
        links=links,
        ends=ends,
        start=np.searchsorted(ends[links].ravel()[order], np.arange(instance.num_nodes + 1)),
        around=links[order // 2],
        move=np.zeros(LONGEST_MOVE, np.int64),
        level=np.zeros(len(levels), np.int64),
        load=np.zeros(len(levels)),
        best=np.zeros(len(levels.unit), bool),
        best_load=np.zeros(len(levels)),
    )


def _traffic(levels: Levels, problem: Problem) -> Traffic:
    start, members = problem.streams(problem.origin)
    mean, totals = problem.probability @ problem.demand, problem.demand.sum(axis=1)
    busy = problem.demand[np.argsort(-totals, kind="stable")[:BUSY_SCENARIOS]]
    needs, column, excused, lost = _cases(levels, problem)
    demand = np.array([np.r_[busy, needs], np.r_[busy * np.isinf(problem.unmet_penalty), needs]])
    unit_cost = (
        np.tensordot(problem.probability, problem.unit_cost, 1) if len(problem.unit_cost) > 1 else None
    )
    unit_cost = (problem.unit_cost[0] if unit_cost is None else unit_cost).T.copy()
    rate = np.repeat(levels.rate[levels.unit], problem.ways) * totals.max() / (mean.sum() or 1)
    case, arcs = np.nonzero(np.repeat(lost, problem.ways, axis=1))
    arriving = np.argsort(problem.head, kind="stable")
    return Traffic(
        start=start,
        origin=problem.origin[members[start[:-1]]],
        cost_class=problem.cost_class[members[start[:-1]]],
        destination=problem.destination[members],
        mean=mean[members],
        penalty=problem.unmet_penalty[members],
        demand=demand.transpose(0, 2, 1)[:, members].copy(),
        length=unit_cost + rate,
        unit_cost=unit_cost,
        column=len(busy) + column,
        excused=excused[:, members].copy(),
        lost_start=np.searchsorted(case, np.arange(len(lost) + 1)),
        lost=arcs.astype(np.uint32),
        arriving_start=np.searchsorted(problem.head[arriving], np.arange(problem.num_nodes + 1)),
        arriving=arriving.astype(np.uint32),
    )


def _cases(levels: Levels, problem: Problem) -> tuple[Floats, Ints, Bools, Bools]:
    """The losses in the busiest scenario that must survive them, and the scenarios with outages.

    Returns their columns of demand, and by case its column, the excused commodities and the lost edges.
    """
    lowering, cases = levels.lowering, levels.lowering.cases
    totals, is_there = problem.demand.sum(axis=1), problem.capacity.any(axis=0)
    groups = []
    if len(cases.loss):
        busiest = cases.scenario[totals[cases.scenario].argmax()]
        picked = np.flatnonzero(cases.scenario == busiest)[:MOST_CASES]
        groups.append(lowering.after(cases.picked(picked), problem.capacity))
    outages = np.flatnonzero(((problem.capacity == 0) & is_there).any(axis=1))[:MOST_CASES]
    if len(outages):
        groups.append(problem.without_costs().with_scenarios(outages, np.ones(len(outages))))
    return (
        np.array([group.demand.max(axis=0) for group in groups]).reshape(-1, problem.num_commodities),
        np.repeat(np.arange(len(groups)), [group.num_scenarios for group in groups] or 0),
        np.concatenate([problem.demand[:0], *(group.demand for group in groups)]) == 0,
        (np.concatenate([problem.capacity[:0], *(group.capacity for group in groups)]) == 0) & is_there,
    )
