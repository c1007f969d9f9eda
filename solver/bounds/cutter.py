"""Linear bounds on each scenario's cost as a function of the decisions, and on what they must provide."""

from typing import NamedTuple

import numpy as np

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
    """For one thread, and for any scenarios of a lowered network."""

    def __init__(self, lowering: Lowering, halt: Ints, clock: Ints) -> None:
        problem, room, decisions = lowering.problem, lowering.room, lowering.decisions
        self._halt, self._decisions = halt, len(decisions)
        limited = (room.gate >= 0) | (room.own < problem.demand.sum(axis=1, keepdims=True)).any(axis=0)
        self.lanes = lanes_of(problem, room.gate, limited, lowering.layout.link_arcs)
        self._scratch = new_scratch(problem, self.lanes, clock)
        self._depots = np.flatnonzero(self.lanes.is_depot)
        self._modules = room.modules[self.lanes.limited].T.tocsr()  # [decision, limited edge]
        self._depot_modules = room.modules[self._depots]
        is_choice = lowering.by_edge(lowering.instance.assets.max_modules <= 1, False)[self._depots]
        sizes = self._depot_modules.tocoo()
        self._sizes = tuple(each[is_choice[sizes.row]] for each in (sizes.row, sizes.col, sizes.data))
        self._is_choice = is_choice

    @property
    def has_depots(self) -> bool:
        return bool(len(self._depots))

    def adjust(self, problem: Problem, point: Point, step: Floats, turns: int) -> None:
        """Improve the point's tolls in place."""
        adjust_tolls(problem.network, self.lanes, self._scratch, point, step, np.empty_like(step), turns)

    def toll_closed_edges(self, problem: Problem, point: Point) -> None:
        toll_closed_edges(problem.network, self.lanes, self._scratch, point)

    def cut(self, problem: Problem, room: Room, point: Point, decisions: Floats) -> Cut:
        """From the point's tolls, whose depots' it improves in place."""
        if self._halt[0]:
            raise HaltedError
        limited, depots, scenario = self.lanes.limited, self._depots, point.scenario
        own = np.minimum(room.own[scenario % len(room.own)], problem.demand[scenario].sum())
        share, saving = room.share[scenario % len(room.share)], np.zeros(problem.num_edges + 1)
        total = find_cut(problem.network, self.lanes, self._scratch, point, saving)
        toll, by_size = np.where(point.toll < np.inf, point.toll, 0), np.zeros(self._decisions)
        if len(depots):
            opening = point.opening[depots]
            installed = self._depot_modules @ decisions / np.maximum(opening, 1e-9)
            usual = np.where(opening > 0, installed, self._depot_modules.sum(axis=1))
            toll[depots], saving[depots] = self._fill(depots, own[depots] + share[depots] * usual)
            point.toll[depots] = np.where(point.toll[depots] < np.inf, toll[depots], np.inf)
            by_size = self._price_sizes(own, share, toll, saving)
        paid = (toll * own + saving[:-1])[limited]
        gate = room.gate[limited]
        by_gate = np.bincount(gate + 1, paid, self._decisions + 1)
        self._scratch.work[0] += 15_000 + problem.num_edges
        rounding = 1e-12 * total
        return Cut(
            total - by_gate[0] - rounding, by_gate[1:] + self._modules @ (toll * share)[limited] + by_size
        )

    def _price_sizes(self, own: Floats, share: Floats, toll: Floats, saving: Floats) -> Floats:
        """A depot that takes one size at most saves just what that size holds, which no single toll tells."""
        by_size, (row, decision, size) = np.zeros(self._decisions), self._sizes
        if len(row):
            chosen, depots = self._depots[self._is_choice], self._depots[row]
            toll[chosen], saving[chosen] = 0, self._saved(chosen, own[chosen])
            by_size[decision] = np.maximum(
                self._saved(depots, own[depots] + share[depots] * size) - saving[depots], 0
            )
        return by_size

    def _saved(self, depots: Ints, room: Floats) -> Floats:
        toll, saving = self._fill(depots, room)
        return saving + toll * room

    def _fill(self, depots: Ints, room: Floats) -> tuple[Floats, Floats]:
        toll, saving = np.empty((2, len(depots)))
        price_depots(self.lanes, self._scratch, depots, room, toll, saving)
        return toll, saving
