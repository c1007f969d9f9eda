"""Each scenario's own best design: what a planner would build who knew the future."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace

import numpy as np

from solver.analysis.costs import routing_costs
from solver.analysis.inquiry import Inquiry, seed
from solver.analysis.requests import checked_design
from solver.analysis.results import difference
from solver.arrays import Bools, Floats
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.solution import Solution, Status


@dataclass(frozen=True)
class ScenarioOptimum:
    """`optimal` is proven within the gap, `feasible` is the best found, and `unknown` was not reached."""

    status: Status = "unknown"
    cost: float | None = None  # fixed plus routing
    lower_bound: float | None = None
    design: tuple[str, ...] | None = None


def scenario_optima(
    instance: Instance, designs: Iterable[Sequence[str]] = (), options: Options | None = None
) -> list[ScenarioOptimum]:
    """One optimum for each scenario, none dearer there than any of `designs`.

    The scenarios share `options.time_limit`; what one leaves unused goes to those not yet proven.
    """
    inquiry = Inquiry(instance, options)
    search, masks = OptimaSearch(inquiry), [checked_design(instance, design) for design in designs]

    def work() -> None:
        for design in masks:
            search.price(design)
        search.reach_each(inquiry.seconds_left)
        search.improve_unproven()

    inquiry.carry_out(work)
    return search.optima()


class OptimaSearch:
    """Solves each scenario alone, starting from the known design that is cheapest in it."""

    def __init__(self, inquiry: Inquiry, found: Sequence[ScenarioOptimum] = ()) -> None:
        self._inquiry, self._instance = inquiry, inquiry.instance
        self.known: dict[tuple[str, ...], Floats] = {}  # fixed plus routing cost by scenario; inf if it fails
        self._found = list(found) or [ScenarioOptimum()] * self._instance.num_scenarios
        self._spent: set[int] = set()  # stopped by something that more time would not change

    def price(self, design: Bools) -> tuple[str, ...]:
        """Make a design known, and give its name there."""
        instance, ids = self._instance, self._instance.design_ids(design)
        if ids not in self.known:
            routing = routing_costs(instance, design, halt=self._inquiry.halt)
            self.known[ids] = instance.fixed_cost[design].sum() + routing
        return ids

    def optima(self) -> list[ScenarioOptimum]:
        return [self._best(scenario) for scenario in range(len(self._found))]

    def reach_each(self, seconds: float) -> None:
        self._solve_each(self._with_status("unknown"), seconds)

    def likeliest_design(self) -> tuple[str, ...] | None:
        return self._found[int(self._instance.probability.argmax())].design

    def has_work(self) -> bool:
        return bool(self._with_status("unknown") or self._with_status("feasible"))

    def improve_unproven(self) -> None:
        """With all the time that is left."""
        self.reach_each(self._inquiry.seconds_left)
        self._solve_each(self._with_status("feasible"), self._inquiry.seconds_left)

    def _with_status(self, status: Status) -> list[int]:
        """The most likely first, in case time runs out."""
        order = np.argsort(-self._instance.probability, kind="stable").tolist()
        return [each for each in order if self._found[each].status == status and each not in self._spent]

    def _solve_each(self, scenarios: list[int], seconds: float) -> None:
        inquiry = self._inquiry
        end = inquiry.seconds + seconds
        for position, scenario in enumerate(scenarios):
            inquiry.check()
            if inquiry.seconds >= end:
                return
            self._solve(scenario, (end - inquiry.seconds) / (len(scenarios) - position))
            inquiry.report()

    def _solve(self, scenario: int, seconds: float) -> None:
        before = self._best(scenario)
        starts = sorted(self.known, key=lambda design: self.known[design][scenario])[:1]
        memory = [seed(design) for design in (starts if before.design is None else [before.design])]
        alone = self._instance.with_scenarios(np.array([scenario]), np.ones(1))
        found = self._inquiry.solve(alone, seconds, memory, risk_weight=0, start_design=None)
        self.record(scenario, found)

    def record(self, scenario: int, found: Solution) -> None:
        """Take a solve of this scenario alone."""
        before = self._found[scenario]
        if found.stop_reason not in ("time_limit", "cancelled"):
            self._spent.add(scenario)
        if found.objective is not None:
            bound = max(found.lower_bound or 0.0, before.lower_bound or 0.0)
            self._found[scenario] = ScenarioOptimum(found.status, found.objective, bound, found.design)
        elif found.status == "infeasible":
            self._found[scenario] = ScenarioOptimum("infeasible")

    def _best(self, scenario: int) -> ScenarioOptimum:
        """What its own search found, unless a design that became known since does as well."""
        best = self._found[scenario]
        if (cost := best.cost) is None:
            return best
        for design, costs in self.known.items():
            if np.isfinite(costs[scenario]) and difference(costs[scenario], cost) <= 0:
                cost = min(cost, float(costs[scenario]))
                best = replace(best, cost=cost, design=design)
        return replace(best, lower_bound=min(best.lower_bound or 0.0, cost))
