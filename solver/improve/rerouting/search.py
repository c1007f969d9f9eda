"""The annealing of parcels' paths, as the rest of the solver uses it."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray
from scipy import sparse
from scipy.sparse.csgraph import dijkstra

from solver.arrays import Bools, Floats, Ints
from solver.draws import new_dice
from solver.improve.rerouting.finding import Finder
from solver.improve.rerouting.moves import Move, route_whole, walk
from solver.improve.rerouting.traffic import Parcels, Traffic
from solver.network.graph import graph_of
from solver.network.problem import Problem
from solver.network.scale import lower_quartile

LARGEST_PARCEL = 0.25  # of the usual capacity
MOST_PARCELS = 8  # of one commodity
LONGEST_PATH = 400
MOST_TABLED_NODES = 2500  # for the distances between all of them
DETOUR = 1.5  # a way is guessed to cost this many times the shortest: quicker, and no worse
SLICE = 2_000_000  # work at one temperature, at most
# Temperatures, in mean fixed costs of the open edges:
HOTTEST = 2.5
COLDEST = 0.06
# Fines for a unit of overload, in usual fixed costs of a unit of capacity:
FINE_OF_ONE_SCENARIO = 3.0
MOST_FINE = 20.0
STRICT = 300.0  # times the usual fine
STRICT_FROM = 0.8  # of the work


class Rerouter:
    """For one thread. `clock[0]` counts the work."""

    def __init__(self, problem: Problem, rng: np.random.Generator, halt: Ints, clock: Ints) -> None:
        self._problem, self._rng, self._halt, self._clock = problem, rng, halt, clock
        self._capacity = np.minimum(problem.capacity, problem.demand.max(axis=0).sum())
        self._fixed_cost = np.where(problem.required, 0, problem.fixed_cost)
        room = self._capacity.mean(axis=0)
        usable = problem.allowed & (room > 0)
        self._usual_room = float(np.median(room[usable])) if usable.any() else 1.0
        rents = (self._fixed_cost[usable] / room[usable])[self._fixed_cost[usable] > 0]
        self._rent = float(np.median(rents)) if len(rents) else lower_quartile(problem.unit_cost) or 1.0
        self._unit_cost = np.ascontiguousarray(problem.unit_cost.mean(axis=0).T)
        nodes, arcs = problem.num_nodes, len(problem.tail)
        self._finder = Finder(
            graph_of(problem.network, usable),
            _distances(problem, np.repeat(usable, problem.ways), self._unit_cost.min(axis=0)),
            asking_price=self._fixed_cost.copy(),
            distance=np.full(nodes, np.inf),
            parent=np.zeros(nodes, np.uint32),
            reached=np.zeros(nodes + 1, np.uint32),
            heap_node=np.zeros(arcs + 1, np.uint32),
            heap_key=np.zeros(arcs + 1),
            way=np.zeros(max(nodes, LONGEST_PATH), np.uint32),
        )

    def annealed(
        self,
        weights: Floats,
        work: int,
        haste: Callable[[], float] = lambda: 0.0,
        start: Bools | None = None,
        fill: float = 1.0,
        is_strict: bool = False,
    ) -> Bools:
        """A design for scenarios of those `weights`: a new one, or else one near `start`.

        It cools with the work done, or with `haste` from 0 to 1 where that is further on. It may load edges
        beyond that `fill` of their capacity, but hardly when it `is_strict`.
        """
        parcels, traffic, move = self._empty(weights, fill)
        finder, fine, began = self._finder, traffic.fine.copy(), int(self._clock[0])
        finder.asking_price[:] = self._fixed_cost if start is None else np.where(start, 0, self._fixed_cost)
        shares = (
            np.minimum(3 * parcels.mean / self._usual_room, 1)
            if start is None
            else np.ones_like(parcels.mean)
        )
        for parcel in self._rng.permutation(len(shares)).tolist():
            if not self._halt[0]:
                route_whole(parcels, traffic, finder, move, parcel, shares[parcel], np.inf)
        finder.asking_price[:] = self._fixed_cost
        paid = self._fixed_cost[(traffic.users > 0) & (self._fixed_cost > 0)]
        usual = float(np.minimum(paid, 1000 * lower_quartile(paid)).mean()) if len(paid) else 0.0
        hot, done = HOTTEST if start is None else COLDEST, 0.0
        while done < 1 and len(shares) and not self._halt[0]:
            done = min(max((self._clock[0] - began) / (work + 1), haste()), 1.0)
            traffic.fine[:] = fine * STRICT ** (is_strict * max(done - STRICT_FROM, 0) / (1 - STRICT_FROM))
            temperature = usual * hot * (COLDEST / hot) ** done * (done < 0.97)
            walk(parcels, traffic, finder, move, temperature, min(work // 50, SLICE) + 1)
        design: Bools = (traffic.users > 0) | self._problem.required
        return design

    def _empty(self, weights: Floats, fill: float) -> tuple[Parcels, Traffic, Move]:
        """Even a scenario that costs nothing must be carried, so each counts for a little."""
        problem, edges = self._problem, self._problem.num_edges
        weights = np.maximum(weights, 0.1 / len(weights))
        pieces = np.ceil(problem.demand.max(axis=0) / (LARGEST_PARCEL * self._usual_room or 1))
        pieces = np.minimum(pieces, MOST_PARCELS).astype(np.int64)
        commodity = np.repeat(np.arange(len(pieces)), pieces)
        demand, count = problem.demand.T[commodity] / pieces[commodity, None], len(commodity)
        demand, mean = np.ascontiguousarray(demand), demand @ weights
        dearest = 1e4 * problem.num_nodes * (self._rent + lower_quartile(self._unit_cost))
        never = dearest * (mean + self._usual_room)
        parcels = Parcels(
            problem.origin[commodity],
            problem.destination[commodity],
            problem.cost_class[commodity],
            demand,
            mean,
            demand.max(axis=1),
            np.minimum(mean * problem.unmet_penalty[commodity], never),
        )
        fine = self._rent * min(FINE_OF_ONE_SCENARIO * len(weights) ** 0.65, MOST_FINE)
        room = np.broadcast_to(fill * self._capacity, (len(weights), edges)).T.copy()
        paths = count, min(2 * problem.num_nodes, LONGEST_PATH)
        traffic = Traffic(
            problem.ways - 1,
            self._fixed_cost,
            self._unit_cost,
            fine=weights * min(fine, problem.unmet_penalty.max()),
            arcs=np.zeros(paths, np.uint32),
            length=np.zeros(count, np.int64),
            crossings=np.zeros((edges, count), np.int8),
            users=np.zeros(edges, np.int64),
            room=room,
            least_room=room.min(axis=1),
            work=self._clock,
        )
        parcel, first, end, length = np.zeros((4, count + 1), np.int64)
        ends = np.zeros(2, np.int64)
        return (
            parcels,
            traffic,
            Move(new_dice(self._rng), parcel, first, end, traffic.arcs.copy(), length, ends),
        )


def _distances(problem: Problem, is_usable: Bools, cost: Floats) -> NDArray[np.float32]:
    """[target|1, node]"""
    nodes = problem.num_nodes
    if nodes > MOST_TABLED_NODES:
        return np.zeros((1, nodes), np.float32)
    arcs = np.flatnonzero(is_usable)
    arcs = arcs[np.argsort(cost[arcs], kind="stable")]
    arcs = arcs[np.unique(problem.head[arcs] * nodes + problem.tail[arcs], return_index=True)[1]]
    backwards = sparse.csr_matrix((cost[arcs], (problem.head[arcs], problem.tail[arcs])), (nodes, nodes))
    table: NDArray[np.float32] = (DETOUR * dijkstra(backwards)).astype(np.float32)
    return table
