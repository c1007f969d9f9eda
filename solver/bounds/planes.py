"""Cutting planes on the design (Benders): a linear model of the objective that never exceeds it."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.bounds.cutter import Cut
from solver.bounds.master import Master
from solver.bounds.separation import Separation
from solver.bounds.sole_sources import SoleSources
from solver.mip.program import Model, Rows
from solver.model.objective import Objective
from solver.network.decisions import Rules
from solver.network.scale import lower_quartile

MOST_GROUPS = 30
REACH, STRIDE = 0.4, 0.5
SHORTFALL_CUTS = 12
SLIGHT = 1e-7  # of a cut's constant
LARGEST = 1e9  # in the LP's unit; what is cut down to it can only weaken a bound


class Relaxed(NamedTuple):
    """The model's optimum between some limits, in money."""

    bound: float
    decisions: Floats
    reduced_cost: Floats  # [decision]
    costs: Floats  # [group], as the model sees them


class Planes:
    """The LP's columns are the decisions, each group of scenarios' cost above its floor, and their value.

    Scenarios of like cost share a group where there are many. The value is at least the groups' costs under
    each of some weights, all of which bound the objective.
    """

    def __init__(
        self,
        separation: Separation,
        objective: Objective,
        halt: Ints,
        clock: Ints,
        sources: SoleSources | None = None,
    ) -> None:
        self._sources, self._most_value = sources, 0.0
        self.separation, self._objective = separation, objective
        lowering, problem = separation.lowering, separation.problem
        self.decisions = decisions = lowering.decisions
        cuts, chance = (
            list(separation.cost_cuts(lowering.largest, True)),
            problem.probability[problem.probability > 0],
        )
        # No design routes for less than the largest one.
        floors = np.maximum([cut.at(lowering.largest) for cut in cuts], 0)
        base = problem.base_cost[problem.probability > 0]
        groups = min(len(cuts), MOST_GROUPS)
        self._group = np.argsort(np.argsort(base + floors, kind="stable")) * groups // len(cuts)
        self._probability = np.bincount(self._group, chance).astype(float)
        self._share = chance / self._probability[self._group]
        self._floor = np.bincount(self._group, self._share * floors).astype(float)
        self._least = self._floor + np.bincount(self._group, self._share * base)
        weights = objective.weights(self._least, self._probability)
        self._least_value = float(weights @ self._least)
        self._unit = max(lower_quartile(np.abs(decisions.cost)) / 10, float(chance @ floors) / 1e5) or 1.0
        self._most = np.zeros(groups)  # no cut asks more of a group
        self._points_carried = 0  # since one last fell short
        rules = decisions.rules.scaled()
        matrix = sparse.hstack([rules.matrix, sparse.csr_array((len(rules.low), groups + 1))])
        cost = np.r_[np.minimum(decisions.cost / self._unit, LARGEST), np.zeros(groups), 1]
        self._master = Master(cost, Rows(matrix, rules.low, rules.high), halt, clock)
        self._add_weights(weights)
        self._add_cost_cuts(self._by_group(cuts))
        self.root = Relaxed(-np.inf, lowering.largest, np.zeros(len(decisions)), self._least)
        self.centre = _first_centre(lowering.largest, decisions.rules)  # near the root's optimum, in the end

    def relax(self, lower: Floats, upper: Floats) -> Relaxed | None:
        """None when no design lies between the limits."""
        count = len(lower)
        for _ in range(20 if self._objective.is_convex else 2):
            optimum = self._master.solve(np.r_[lower, np.zeros(len(self._most) + 1)], self._upper(upper))
            if optimum is None:
                return None
            costs = self._least + self._unit * optimum.values[count:-1]
            weights, value = (
                self._objective.weights(costs, self._probability),
                self._unit * optimum.values[-1],
            )
            if weights @ costs - self._least_value <= value + 1e-5 * (value + self._unit):
                break
            self._add_weights(weights)
        assert optimum is not None
        bound = self._offset + self._unit * optimum.bound
        return Relaxed(bound, optimum.values[:count], self._unit * optimum.reduced_cost[:count], costs)

    def move_centre(self, root: Relaxed) -> float:
        """Take cuts part of the way to the best point nearby, and return about their point's objective.

        The model knows little far from its cuts, so its own optimum leaps about.
        """
        reach = REACH * np.maximum(self.centre / 2, 1)
        near = self.relax(
            np.maximum(self.centre - reach, 0), np.minimum(self.centre + reach, self.decisions.upper)
        )
        centre = self.centre + STRIDE * ((near or root).decisions - self.centre)
        self.centre = np.where(centre < 1e-3, 0, centre)
        return self.cut_at(self.centre)

    def cut_at(self, decisions: Floats, against: Relaxed | None = None, is_design: bool = False) -> float:
        """Add the cuts of a point: with `against`, those that it breaks. Returns about the point's objective.

        That is inf where the point falls short of what must be delivered.
        """
        separation = self.separation
        self._master.drop_idle()
        shortfalls = self._look_for_shortfalls(decisions, is_design)
        cuts = list(separation.cost_cuts(decisions, is_design))
        grouped = self._by_group(cuts)
        if against:
            slack = against.costs - self._least + self._floor + 1e-6 * self._unit
            grouped = {
                group: cut for group, cut in grouped.items() if cut.at(against.decisions) > slack[group]
            }
        self._add_cost_cuts(grouped)
        problem, likely = separation.problem, separation.problem.probability > 0
        costs = problem.base_cost[likely] + np.maximum([cut.at(decisions) for cut in cuts], 0)
        value = self._objective.value(0, costs, problem.probability[likely])
        if self._sources:
            self._add_value_cut(cut := self._sources.cut(decisions, self._objective))
            value = max(value, cut.at(decisions))
        return (
            np.inf if shortfalls else float(self.decisions.offset + self.decisions.cost @ decisions + value)
        )

    def _look_for_shortfalls(self, decisions: Floats, is_design: bool) -> list[Cut]:
        """Less and less often while there are none, but on every design."""
        self._points_carried += 1
        if not is_design and self._points_carried.bit_count() > 1:
            return []
        if found := self.separation.shortfall_cuts(decisions, SHORTFALL_CUTS):
            self.add_requirements(found)
            self._points_carried = 0
        return found

    def add_requirements(self, cuts: list[Cut]) -> None:
        """Cuts that are at most 0 on every feasible design."""
        rows = np.zeros((len(cuts), len(self._master.cost)))
        for row, cut in zip(rows, cuts, strict=True):
            row[: len(cut.saving)] = np.minimum(cut.saving / cut.constant, 1)
        self._add(rows, np.ones(len(cuts)), lasting=True)

    def model(self, lower: Floats, upper: Floats) -> Model:
        """As a MIP in the decisions less `lower`."""
        matrix, least, most = self._master.rows
        start = np.r_[lower, np.zeros(len(self._most) + 1)]
        taken, cost = matrix @ start, self._master.cost
        rows = Rows(sparse.csc_array(matrix), least - taken, most - taken)
        whole, offset = np.arange(len(cost)) < len(lower), self._offset + self._unit * float(cost @ start)
        return Model(len(lower), offset, self._unit, cost, self._upper(upper) - start, whole, rows)

    @property
    def _offset(self) -> float:
        return self.decisions.offset + self._least_value

    def _upper(self, decisions: Floats) -> Floats:
        return np.concatenate(
            [decisions, self._most, [max(self._most.max() + self._spread, self._most_value)]]
        )

    @property
    def _spread(self) -> float:
        """At most what other weights add to the floors' value."""
        return min(float(self._least.max() - self._least_value) / self._unit, LARGEST) + 1

    def _by_group(self, cuts: list[Cut]) -> dict[int, Cut]:
        constant, saving = np.zeros(len(self._floor)), np.zeros((len(self._floor), len(self.decisions)))
        for group, share, cut in zip(self._group, self._share, cuts, strict=True):
            constant[group] += share * cut.constant
            saving[group] += share * cut.saving
        return dict(enumerate(map(Cut, constant, saving)))

    def _add_cost_cuts(self, cuts: dict[int, Cut]) -> None:
        cuts = {
            group: cut for group, cut in cuts.items() if cut.constant > self._floor[group] + 1e-9 * self._unit
        }
        rows, sides = np.zeros((len(cuts), len(self._master.cost))), np.zeros(len(cuts))
        for row, (group, cut) in enumerate(cuts.items()):
            above = cut.constant - self._floor[group]
            sides[row] = min(above / self._unit, LARGEST)
            rows[row, : len(cut.saving)] = np.minimum(cut.saving / above, 1) * sides[row]
            rows[row, len(cut.saving) + group] = 1
            self._most[group] = max(self._most[group], sides[row])
        self._add(rows, sides)

    def _add_value_cut(self, cut: Cut) -> None:
        if (above := cut.constant - self._least_value) > 0:
            side = min(above / self._unit, LARGEST)
            self._most_value = max(self._most_value, side)
            row = np.r_[np.minimum(cut.saving / above, 1) * side, np.zeros(len(self._most)), 1]
            self._add(row[None], np.array([side]), lasting=True)

    def _add_weights(self, weights: Floats) -> None:
        side = np.clip((weights @ self._least - self._least_value) / self._unit, -np.inf, self._spread)
        row = np.r_[np.zeros(len(self.decisions)), -np.where(weights > 1e-8, weights, 0), 1]
        self._master.add(row[None], np.array([side]), lasting=True)

    def _add(self, rows: Floats, sides: Floats, lasting: bool = False) -> None:
        """Slight entries upset the LP, so they are taken at their most. Then each row is scaled."""
        savings = rows[:, : len(self.decisions)]
        slight = savings * (savings * self.decisions.upper < SLIGHT * sides[:, None])
        savings -= slight
        scale = np.sqrt(rows.max(axis=1, initial=1))
        self._master.add(rows / scale[:, None], (sides - slight @ self.decisions.upper) / scale, lasting)


def _first_centre(largest: Floats, rules: Rules) -> Floats:
    """Half of everything, or as much of it as the rules allow."""
    used = rules.matrix @ largest
    return largest * max((rules.high[used > 0] / used[used > 0]).min(initial=0.5), 0)
