"""The cuts that a point of the decisions gives: on the scenarios' costs, and on what must be delivered."""

from collections.abc import Iterator
from functools import cached_property, partial

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.cutter import Cut, Cutter
from solver.bounds.tolls import Point
from solver.network.lowering import Lowering
from solver.network.problem import Problem
from solver.network.room import Room
from solver.network.scale import lower_quartile
from solver.routing.balancing import Balancer
from solver.routing.sketch import Sketcher

SWEEPS = 15
TURNS = 20
STEP = 0.3  # the first of a toll, in low unit costs
SCENARIOS_AT_A_TIME = 64
CASES_AT_A_TIME = 8
SLOW_SIMPLEX = 400_000  # work on one scenario


class Separation:
    """For one thread. `problem` is the lowering's, perhaps tempered; `clock[0]` counts the work."""

    def __init__(self, lowering: Lowering, problem: Problem, halt: Ints, clock: Ints) -> None:
        self.lowering, self.problem, self._halt, self._clock = lowering, problem, halt, clock
        self._cutter, self._sketcher = (
            Cutter(lowering, halt, clock),
            Sketcher(problem, halt, clock, may_give_up=True),
        )
        self._limited = self._cutter.lanes.limited
        self._tolls = np.zeros((problem.num_scenarios * self._cutter.has_depots, len(self._limited)))
        self._is_slow = False
        self.drop_cost = self._sketcher.drop_cost
        self._unit_price = 0.0  # about what a unit paid at the last point
        self._next_case = 0
        self.may_fall_short = bool(len(lowering.cases.loss) or self._must_deliver.demand.any())

    @property
    def has_depots(self) -> bool:
        return self._cutter.has_depots

    @property
    def is_jammed(self) -> bool:
        return self._is_slow and not self.has_depots

    def cost_cuts(self, decisions: Floats, is_design: bool) -> Iterator[Cut]:
        """One for each scenario with a probability. On a design they are tight, or nearly so."""
        likely, drop_cost = np.flatnonzero(self.problem.probability), self._sketcher.drop_cost
        set_tolls = partial(self._set_tolls, is_design)
        for scenarios in np.split(likely, range(SCENARIOS_AT_A_TIME, len(likely), SCENARIOS_AT_A_TIME)):
            cuts, tolls = self._cutter.cuts(
                self.problem, self.lowering.room, decisions, scenarios, drop_cost, set_tolls
            )
            if self._cutter.has_depots and not is_design:
                self._tolls[scenarios] = tolls
            paid = sum(cut.at(decisions) for cut in cuts) / (self.problem.demand[scenarios].sum() or 1)
            self._unit_price = paid if paid > 0 else self._unit_price
            yield from cuts

    def shortfall_cuts(self, decisions: Floats, most: int) -> list[Cut]:
        """About `most` cuts or fewer, that are above 0 here and at most 0 on every feasible design."""
        found: list[Cut] = []
        for problem, room in self._requirements() if self.may_fall_short else ():
            totals = problem.demand.sum(axis=1)
            busy, slack = np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)], 1e-9 * totals.max()
            for scenarios in np.split(busy, range(CASES_AT_A_TIME, len(busy), CASES_AT_A_TIME)):
                falls_short = partial(self._by_simplex, self._costless, problem)
                cuts = self._cutter.cuts(
                    problem, room, decisions, scenarios, self._costless.drop_cost, falls_short
                )[0]
                found += [
                    Cut(cut.constant - slack, cut.saving) for cut in cuts if cut.at(decisions) > 2 * slack
                ]
                if len(found) >= most:
                    return found
        return found

    @cached_property
    def _balancer(self) -> Balancer:
        return Balancer(
            self.problem, self._cutter.lanes.whole, self._limited, self.drop_cost, self._halt, self._clock
        )

    @cached_property
    def _costless(self) -> Sketcher:
        return Sketcher(self._must_deliver, self._halt, self._clock)

    @cached_property
    def _must_deliver(self) -> Problem:
        return self.problem.without_costs()

    @cached_property
    def _low_cost(self) -> float:
        return float(lower_quartile(self.problem.unit_cost[0, :, 0]) or self.drop_cost.min() / 20)

    @property
    def _step(self) -> float:
        """Where every depot has a lane to every customer, even the cheaper lanes cost more than is paid."""
        return STEP * min(self._low_cost, self._unit_price or np.inf)

    def _requirements(self) -> Iterator[tuple[Problem, Room]]:
        """The scenarios, then the losses from where the last search for cuts stopped."""
        lowering, count = self.lowering, len(self.lowering.cases.loss)
        yield self._must_deliver, lowering.room
        for _ in range(0, count, CASES_AT_A_TIME):
            cases = lowering.cases.picked(np.unique((self._next_case + np.arange(CASES_AT_A_TIME)) % count))
            self._next_case += CASES_AT_A_TIME
            yield lowering.after(cases, self.problem.capacity), lowering.room_after(cases)

    def _set_tolls(self, is_design: bool, point: Point) -> bool:
        """The simplex is exact, but blind to the lanes' limits, and must start from nothing."""
        has_depots, effort = self._cutter.has_depots, 1 + 2 * is_design
        if not self._is_slow and (is_design or not has_depots):
            before = self._clock[0]
            self._by_simplex(self._sketcher, self.problem, point, only_if_short=False)
            self._is_slow = (
                self._clock[0] - before > SLOW_SIMPLEX * (1 + 4 * has_depots) and self._unit_price > 0
            )
        elif has_depots:
            point.toll[self._limited] += self._tolls[point.scenario]
            self._cutter.adjust(self.problem, point, self._step, TURNS * effort)
        else:
            self._balancer.balance(
                self.problem, point.scenario, point.capacity, point.toll, self._unit_price, SWEEPS * effort
            )
        return True

    def _by_simplex(
        self, sketcher: Sketcher, problem: Problem, point: Point, only_if_short: bool = True
    ) -> bool:
        sketch = sketcher.sketch_one(problem, point.scenario, point.capacity)
        self._clock[0] += 50_000
        if not self._unit_price:
            self._unit_price = float(sketch.costs[0] / (problem.demand[point.scenario].sum() or 1))
        if only_if_short and not sketch.short[0]:
            return False
        point.toll[self._limited] += np.where(point.capacity > 0, sketch.price[0], 0)[self._limited]
        if not point.capacity.all():
            self._cutter.toll_closed_edges(problem, point)
        return True
