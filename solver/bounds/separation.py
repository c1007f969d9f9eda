"""The cuts that a point of the decisions gives: on the scenarios' costs, and on what must be delivered."""

from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.cutter import Cut, Cutter
from solver.bounds.tolls import Point
from solver.network.lowering import Lowering
from solver.network.problem import Problem
from solver.network.room import Room
from solver.network.scale import lower_quartile
from solver.routing.sketch import Sketcher

TURNS = 12
CASES_AT_A_TIME = 8


class Separation:
    """For one thread. `problem` is the lowering's, perhaps tempered; `clock[0]` counts the work."""

    def __init__(self, lowering: Lowering, problem: Problem, halt: Ints, clock: Ints) -> None:
        self.lowering, self.problem, self._halt, self._clock = lowering, problem, halt, clock
        self._cutter, self._sketcher = Cutter(lowering, halt, clock), Sketcher(problem, halt, clock)
        self._tolls: dict[int, Floats] = {}  # by scenario, of the limited edges, to start from
        self._next_case = 0
        self.may_fall_short = bool(len(lowering.cases.loss) or problem.without_costs().demand.any())

    @property
    def has_depots(self) -> bool:
        return self._cutter.has_depots

    def cost_cuts(self, decisions: Floats, by_simplex: bool) -> Iterator[Cut]:
        """One for each scenario with a probability. The simplex is exact on designs, and blind to lanes."""
        problem, room, cutter = self.problem, self.lowering.room, self._cutter
        opening, limited = np.append(room.opening(decisions), 1.0), cutter.lanes.limited
        for scenario in np.flatnonzero(problem.probability).tolist():
            alone = _alone(problem, room, decisions, scenario)
            toll = _closed_by(problem, scenario)
            point = Point(scenario, self._sketcher.drop_cost, opening, alone.capacity[0].copy(), toll)
            if by_simplex or scenario not in self._tolls:
                self._toll_by_simplex(self._sketcher, problem, alone, point)
            else:
                toll[limited] = self._tolls[scenario]
                cutter.adjust(problem, point, self._first_steps(), TURNS)
            yield cutter.cut(problem, room, point, decisions)
            if not by_simplex or scenario not in self._tolls:
                self._tolls[scenario] = toll[limited]

    def shortfall_cuts(self, decisions: Floats, most: int) -> list[Cut]:
        """Up to `most` cuts that are above 0 here, and at most 0 on every feasible design."""
        found: list[Cut] = []
        for problem, room in self._requirements() if self.may_fall_short else ():
            opening = np.append(room.opening(decisions), 1.0)
            for scenario in np.flatnonzero(problem.demand.any(axis=1)).tolist():
                alone, toll = _alone(problem, room, decisions, scenario), _closed_by(problem, scenario)
                point = Point(scenario, self._costless.drop_cost, opening, alone.capacity[0].copy(), toll)
                if self._toll_by_simplex(self._costless, problem, alone, point, only_if_short=True):
                    cut, slack = self._cutter.cut(problem, room, point, decisions), 1e-9 * alone.demand.sum()
                    if cut.at(decisions) > 2 * slack:
                        found.append(Cut(cut.constant - slack, cut.saving))
                if len(found) >= most:
                    return found
        return found

    @cached_property
    def _costless(self) -> Sketcher:
        return Sketcher(self._must_deliver, self._halt, self._clock)

    @cached_property
    def _must_deliver(self) -> Problem:
        return self.problem.without_costs()

    def _requirements(self) -> Iterator[tuple[Problem, Room]]:
        """The scenarios, then the losses from where the last search for cuts stopped."""
        lowering, count = self.lowering, len(self.lowering.cases.loss)
        yield self._must_deliver, lowering.room
        for _ in range(0, count, CASES_AT_A_TIME):
            cases = lowering.cases.picked(np.unique((self._next_case + np.arange(CASES_AT_A_TIME)) % count))
            self._next_case += CASES_AT_A_TIME
            yield lowering.after(cases, self.problem.capacity), lowering.room_after(cases)

    def _toll_by_simplex(
        self, sketcher: Sketcher, problem: Problem, alone: Problem, point: Point, only_if_short: bool = False
    ) -> bool:
        sketch, limited = (
            sketcher.sketch(alone, alone.allowed & (point.capacity > 0)),
            self._cutter.lanes.limited,
        )
        if only_if_short and not sketch.short[0]:
            return False
        point.toll[limited] += np.where(point.capacity > 0, sketch.price[0], 0)[limited]
        self._cutter.toll_closed_edges(problem, point)
        return True

    def _first_steps(self) -> Floats:
        return np.full(self.problem.num_edges, self._usual_step)

    @cached_property
    def _usual_step(self) -> float:
        return 0.01 * (lower_quartile(self.problem.unit_cost[0, :, 0]) or self._sketcher.drop_cost.min() / 20)


def _alone(problem: Problem, room: Room, decisions: Floats, scenario: int) -> Problem:
    alone = problem.with_scenarios(np.array([scenario]), np.ones(1))
    return replace(alone, capacity=room.in_scenario(scenario).capacity(decisions, alone.demand.sum(axis=1)))


def _closed_by(problem: Problem, scenario: int) -> Floats:
    """Tolls of 0, but inf on the edges that hold nothing in the scenario whatever is built."""
    return np.where(problem.capacity_in(scenario) > 0, 0.0, np.inf)
