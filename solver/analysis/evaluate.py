"""What does this design cost, and where does it fall short?"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.analysis.costs import finite, mean_and_risk, priced_groups, scenario_names
from solver.analysis.inquiry import Answer, Draft, Inquiry
from solver.analysis.requests import checked_design
from solver.analysis.results import Document, amount, counted, named
from solver.arrays import Bools, Floats, Ints
from solver.model.flows import Flows
from solver.model.instance import Instance
from solver.model.solution import Diagnosis, ScenarioCost, Solution
from solver.routing.diagnosis import diagnose
from solver.routing.pricing import Pricer

_FULL = 1 - 1e-7


def evaluate(inquiry: Inquiry, design: Iterable[str]) -> Answer:
    """Price the named edges, with the required ones, in every scenario."""
    evaluation = Evaluation(inquiry, checked_design(inquiry.instance, design))

    def describe() -> Draft:
        figures = {"failing_scenarios": evaluation.failing_scenarios(), "edges": evaluation.edge_uses()}
        done, total = evaluation.steps()
        return Draft("evaluate", done, total, evaluation.summary(), figures, evaluation.solution())

    return inquiry.answer(evaluation.work, describe)


class Evaluation:
    """One design's routing, filled in scenario by scenario."""

    def __init__(self, inquiry: Inquiry, design: Bools, instance: Instance | None = None) -> None:
        self._inquiry, self._instance = inquiry, instance or inquiry.instance
        self.design = design
        self.fixed_cost = float(self._instance.fixed_cost[design].sum())
        self.costs = np.full(self._instance.num_scenarios, np.nan)  # until routed; inf where it fails
        self.flows: Flows | None = None  # once the work is done
        self.loads: Floats = np.zeros((0, self._instance.num_edges))
        self._unmet = np.full(self._instance.num_scenarios, np.nan)
        self._diagnosis: Diagnosis | None = None

    @property
    def is_feasible(self) -> bool:
        return self.flows is not None and bool(np.isfinite(self.costs).all())

    def work(self) -> None:
        instance, halt = self._instance, self._inquiry.halt
        self._inquiry.check()
        parts, began = [], self._inquiry.seconds
        for group, pricing in priced_groups(instance, self.design, np.arange(instance.num_scenarios), halt):
            self.costs[group] = pricing.costs if pricing else np.inf
            if pricing:
                self._unmet[group] = pricing.unmet.sum(axis=1)
                parts.append((group, pricing.flows))
            self._inquiry.report()
        self._inquiry.pricing_seconds = self._inquiry.seconds - began
        if np.isinf(self.costs).any():
            pricer = Pricer(instance, halt)
            self._diagnosis = diagnose(pricer, pricer.lowering.design_of(self.design))
            parts += self._route_what_fits(self._diagnosis)
        flows = _joined(parts)
        self.flows, self.loads = flows, flows.loads(instance)
        self._inquiry.report()

    def steps(self) -> tuple[int, int]:
        """One for each scenario. The last counts only once any shortfall is explained."""
        total = len(self.costs)
        return total if self.flows else min(int((~np.isnan(self.costs)).sum()), total - 1), total

    def failing_scenarios(self) -> list[str]:
        return scenario_names(self._instance, np.isinf(self.costs))

    def full(self) -> Bools:
        """[scenario, edge]: built, open, and with no room left."""
        capacity = self._instance.capacity
        return self.design & (capacity > 0) & (self.loads >= _FULL * capacity)

    def edge_uses(self) -> list[Document]:
        if self.flows is None:
            return []
        instance, full = self._instance, self.full()
        limited = (instance.capacity > 0) & np.isfinite(instance.capacity)
        shares = np.where(limited, self.loads / np.where(limited, instance.capacity, 1), -np.inf)
        return [
            {
                "id": instance.edge_ids[edge],
                "peak_load": float(self.loads[:, edge].max()),
                "peak_utilisation": finite(min(shares[:, edge].max(), 1)),
                "full_in": scenario_names(instance, full[:, edge]),
            }
            for edge in np.flatnonzero(self.design)
        ]

    def solution(self) -> Solution:
        instance, weight = self._instance, float(self._inquiry.options.risk_weight)
        costs, unmet = map(finite, self.costs), map(finite, self._unmet)
        solution = Solution(
            status="unknown",
            stop_reason=self._inquiry.stop_reason,
            risk_weight=weight,
            fixed_cost=self.fixed_cost,
            design=instance.design_ids(self.design),
            scenarios=tuple(
                map(ScenarioCost, instance.scenario_ids, instance.probability.tolist(), costs, unmet)
            ),
            diagnosis=self._diagnosis,
            flows=self.flows,
        )
        if np.isinf(self.costs).any():
            return replace(solution, status="infeasible", stop_reason="infeasible")
        if not self.is_feasible:
            return solution
        mean, risk = mean_and_risk(instance, self.costs)
        return replace(
            solution,
            status="feasible",
            stop_reason="exhausted",
            objective=self.fixed_cost + mean + weight * risk,
            expected_routing_cost=mean,
            risk=risk,
        )

    def summary(self) -> str:
        if failing := self.failing_scenarios():
            least = "at least " if np.isnan(self.costs).any() else ""
            return f"The design cannot carry {least}{counted(len(failing), 'scenario')}: {named(failing)}."
        if (objective := self.solution().objective) is None:
            return "The design has not been routed in every scenario."
        if short := int(np.count_nonzero(self._unmet)):
            return (
                f"The design has an objective of {amount(objective)}. It leaves demand unmet, at its "
                f"penalty, in {short:,} of {counted(len(self.costs), 'scenario')}."
            )
        return f"The design carries every scenario, with an objective of {amount(objective)}."

    def _route_what_fits(self, diagnosis: Diagnosis) -> list[tuple[Ints, Flows]]:
        """Flows for the failing scenarios: the cheapest that deliver all but the diagnosed shortfall."""
        instance, demand = self._instance, self._instance.demand.copy()
        scenarios = {name: number for number, name in enumerate(instance.scenario_ids)}
        commodities = {name: number for number, name in enumerate(instance.commodity_ids)}
        for scenario in diagnosis.scenarios:
            for row in scenario.commodities:
                demand[scenarios[scenario.id], commodities[row.commodity]] = max(
                    row.demand - row.shortfall, 0
                )
        parts, left = [], np.isinf(self.costs)
        for share in (1, 1 - 1e-8):  # what fits exactly may fail by rounding
            eased = replace(instance, demand=share * demand)
            for group, pricing in priced_groups(eased, self.design, np.flatnonzero(left), self._inquiry.halt):
                if pricing:
                    parts.append((group, pricing.flows))
                    left[group] = False
        return parts


def _joined(parts: list[tuple[Ints, Flows]]) -> Flows:
    """The flows of groups of scenarios, as one in the instance's order."""
    none = np.zeros(0, np.int64)
    columns = [
        (group[flows.scenario], flows.commodity, flows.amount, np.diff(flows.start), flows.arcs)
        for group, flows in parts
    ]
    scenario, commodity, carried, length, arcs = map(np.concatenate, zip((none,) * 5, *columns, strict=True))
    paths = np.argsort(scenario, kind="stable")
    arcs = arcs[np.argsort(np.repeat(scenario, length), kind="stable")]
    start = np.r_[0, np.cumsum(length[paths])]
    return Flows(scenario[paths], commodity[paths], carried[paths].astype(float), start, arcs)
