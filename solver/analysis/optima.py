"""Each scenario's own best design: what a planner would build who knew the future."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from solver.analysis.inquiry import Inquiry, seed, starting_from
from solver.analysis.requests import GivenDesign, checked_design
from solver.analysis.results import difference
from solver.analysis.survival import valid_costs
from solver.arrays import Floats
from solver.model.bounds import EARLIER, checked_bound
from solver.model.design import Design
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.solution import Solution, Status


@dataclass(frozen=True)
class ScenarioOptimum:
    """`optimal` is proven within the gap, `feasible` is the best found, and `unknown` was not reached."""

    status: Status = "unknown"
    cost: float | None = None  # fixed plus routing
    lower_bound: float | None = None
    best: Design | None = None

    @property
    def design(self) -> tuple[str, ...] | None:
        return self.best.edges if self.best else None


class Known(NamedTuple):
    design: Design
    routing: Floats  # [scenario]; inf where the design would not do

    @property
    def costs(self) -> Floats:
        return self.design.fixed_cost + self.routing

    @property
    def expected_cost(self) -> float:
        """inf if it fails in any scenario, however unlikely."""
        return (
            float(self.design.instance.probability @ self.costs)
            if np.isfinite(self.routing).all()
            else np.inf
        )


def scenario_optima(
    instance: Instance, designs: Iterable[GivenDesign] = (), options: Options | None = None
) -> list[ScenarioOptimum]:
    """One optimum for each scenario, none dearer there than any of `designs`.

    The scenarios share `options.time_limit`; what one leaves unused goes to those not yet proven.
    """
    inquiry = Inquiry(instance, options)
    search, given = OptimaSearch(inquiry), [checked_design(instance, design) for design in designs]

    def work() -> None:
        for design in given:
            search.price(design)
        search.reach_each(inquiry.seconds_left)
        search.improve_unproven()

    inquiry.carry_out(work)
    return search.optima()


class OptimaSearch:
    """Solves each scenario alone, starting from the known design that is cheapest in it."""

    def __init__(self, inquiry: Inquiry, found: Sequence[ScenarioOptimum] = ()) -> None:
        self._inquiry, self._instance = inquiry, inquiry.instance
        self.known: dict[bytes, Known] = {}
        self._found = list(found) or [ScenarioOptimum()] * self._instance.num_scenarios
        self._spent: set[int] = set()  # stopped by something that more time would not change

    def price(self, design: Design, routing: Floats | None = None) -> Known:
        """Make a design known, with its routing costs where those are at hand."""
        if design.key not in self.known:
            costs = valid_costs(design, self._inquiry.halt) if routing is None else routing
            self.known[design.key] = Known(design, costs)
        return self.known[design.key]

    def optima(self) -> list[ScenarioOptimum]:
        return [self._best(scenario) for scenario in range(len(self._found))]

    def reach_each(self, seconds: float) -> None:
        self._solve_each(self._with_status("unknown"), seconds)

    def likeliest_design(self) -> Design | None:
        return self._found[int(self._instance.probability.argmax())].best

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
        for scenario, share in inquiry.shares(scenarios, seconds):
            inquiry.check()
            if share <= 0:
                return
            self._solve(scenario, share)
            inquiry.report()

    def _solve(self, scenario: int, seconds: float) -> None:
        cheapest = sorted(self.known.values(), key=lambda known: known.costs[scenario])[:1]
        starts = [best] if (best := self._best(scenario).best) else [known.design for known in cheapest]
        alone = self._instance.with_scenarios(np.array([scenario]), np.ones(1))
        found = self._inquiry.solve(
            alone, seconds, list(map(seed, starts)), risk_weight=0, **starting_from(None)
        )
        self.record(scenario, found)

    def record(self, scenario: int, found: Solution) -> None:
        """Take a solve of this scenario alone."""
        before = self._found[scenario]
        if found.stop_reason not in ("time_limit", "cancelled"):
            self._spent.add(scenario)
        if found.objective is not None:
            earlier = not found.distrusted and checked_bound(before.lower_bound, found.objective, EARLIER)
            bound = max(found.lower_bound or 0.0, earlier or 0.0)
            self._found[scenario] = ScenarioOptimum(
                found.status, found.objective, bound, found.design_on(self._instance)
            )
        elif found.status == "infeasible":
            self._found[scenario] = ScenarioOptimum("infeasible")

    def _best(self, scenario: int) -> ScenarioOptimum:
        """What its own search found, unless a design that became known since does as well."""
        best = self._found[scenario]
        if (cost := best.cost) is None:
            return best
        for known in self.known.values():
            if np.isfinite(own := known.costs[scenario]) and difference(own, cost) <= 0:
                cost = min(cost, float(own))
                best = replace(best, cost=cost, best=known.design)
        if (bound := checked_bound(best.lower_bound or 0.0, cost, "solve of one scenario")) is None:
            best = self._found[scenario] = replace(best, status="feasible", lower_bound=0.0)
            return best
        return replace(best, lower_bound=bound)
