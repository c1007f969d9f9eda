"""Linear bounds on each scenario's cost as a function of the decisions, from tolls on its capacities."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.bounds.lanes import lanes_of, new_scratch
from solver.bounds.tolls import Point, adjust_tolls, find_cut, price_depots, toll_closed_edges
from solver.network.lowering import Lowering
from solver.network.problem import Problem
from solver.network.room import Room
from solver.routing.router import HaltedError


class Cut(NamedTuple):
    """On every design `y`, the scenario costs at least `constant - saving @ y`."""

    constant: float
    saving: Floats  # [decision]

    def at(self, decisions: Floats) -> float:
        return float(self.constant - self.saving @ decisions)


class Cutter:
    """For one thread, and for any scenarios of a lowered network. It works on the limited edges alone."""

    def __init__(self, lowering: Lowering, halt: Ints, clock: Ints) -> None:
        problem, room = lowering.problem, lowering.room
        is_limited = (room.gate >= 0) | (room.own < problem.demand.sum(axis=1, keepdims=True)).any(axis=0)
        self.lanes = lanes_of(problem, room.gate, is_limited, lowering.layout.link_arcs)
        self._halt, self._scratch = halt, new_scratch(problem, self.lanes, clock)
        self._limited = limited = self.lanes.limited
        self._modules = room.modules[limited]
        self._depots = np.flatnonzero(self.lanes.is_depot[limited])
        is_choice = lowering.by_edge(lowering.instance.assets.max_modules <= 1, False)[limited]
        self._choices = self._depots[is_choice[self._depots]]
        self._sizes = self._modules[self._choices].tocoo()

    @property
    def has_depots(self) -> bool:
        return bool(len(self._depots))

    def adjust(self, problem: Problem, point: Point, step: float, turns: int) -> None:
        """Improve the point's tolls in place."""
        memory = np.zeros((3, len(self._limited)))
        adjust_tolls(problem.network, self.lanes, self._scratch, point, memory, step, turns)

    def toll_closed_edges(self, problem: Problem, point: Point) -> None:
        toll_closed_edges(problem.network, self.lanes, self._scratch, point)

    def cuts(
        self,
        problem: Problem,
        room: Room,
        decisions: Floats,
        scenarios: Ints,
        drop_cost: Floats,
        set_tolls: Callable[[Point], bool],
    ) -> tuple[list[Cut], Floats]:
        """A cut for each scenario that `set_tolls` accepts, and its tolls, with the depots' made better."""
        limited, edges = self._limited, problem.num_edges
        totals = problem.demand[scenarios].sum(axis=1, keepdims=True)
        own = np.minimum(room.own[:, limited][scenarios % len(room.own)], totals)
        share, gate = room.share[:, limited][scenarios % len(room.share)], room.gate[limited]
        opening, installed = np.append(room.opening(decisions), 1.0), self._modules @ decisions
        capacity = own * opening[limited] + share * installed
        asked, rooms = self._rooms(own, share, opening[limited], installed)
        total, (toll, saving) = np.full(len(own), np.nan), np.zeros((2, *own.shape))
        depot_toll, depot_saving = np.zeros((2, *rooms.shape))
        for row, scenario in enumerate(scenarios.tolist()):
            if self._halt[0]:
                raise HaltedError
            held, saved = np.minimum(problem.capacity_in(scenario), totals[row]), np.zeros(edges + 1)
            point = Point(scenario, drop_cost, opening, held, np.where(held > 0, 0.0, np.inf))
            held[limited] = capacity[row]
            self._scratch.work[0] += 10_000 + edges
            if set_tolls(point):
                total[row] = find_cut(problem.network, self.lanes, self._scratch, point, saved)
                price_depots(self.lanes, self._scratch, asked, rooms[row], depot_toll[row], depot_saving[row])
                toll[row], saving[row] = point.toll[limited], saved[limited]
        toll[np.isinf(toll)] = 0
        depots = len(self._depots)
        toll[:, self._depots], saving[:, self._depots] = depot_toll[:, :depots], depot_saving[:, :depots]
        paid, by_module = toll * own + saving, toll * share
        # A depot that takes one size at most saves just what that size holds, which no single toll tells.
        bare, sized = np.split((depot_saving + depot_toll * rooms)[:, depots:], [len(self._choices)], axis=1)
        paid[:, self._choices], by_module[:, self._choices] = bare, 0
        gated = np.flatnonzero(gate >= 0)
        gates = sparse.csr_array((np.ones(len(gated)), (gated, gate[gated])), self._modules.shape)
        coefficients = paid @ gates + by_module @ self._modules
        coefficients[:, self._sizes.col] += np.maximum(sized - bare[:, self._sizes.row], 0)
        constants = total * (1 - 1e-12) - paid[:, gate < 0].sum(axis=1)
        self._scratch.work[0] += 100_000
        found = np.flatnonzero(~np.isnan(total))
        return [Cut(constants[row], coefficients[row]) for row in found], toll[found]

    def _rooms(self, own: Floats, share: Floats, opening: Floats, installed: Floats) -> tuple[Ints, Floats]:
        """Each depot as it is, were it wholly open; those with sizes, bare; and those in each size."""
        depots, sized = self._depots, self._choices[self._sizes.row]
        usual = np.where(opening > 0, installed / np.maximum(opening, 1e-9), self._modules.sum(axis=1))
        asked = np.r_[depots, self._choices, sized]
        added = np.r_[usual[depots], np.zeros(len(self._choices)), self._sizes.data]
        return self._limited[asked], np.ascontiguousarray(own[:, asked] + share[:, asked] * added)
