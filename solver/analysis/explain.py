"""Why is each edge in this design, and where would more capacity pay?"""

from collections.abc import Iterable
from dataclasses import replace

import numpy as np

from solver.analysis.costs import mean_and_risk, routing_costs, scenario_names
from solver.analysis.evaluate import Evaluation
from solver.analysis.inquiry import Answer, Draft, Inquiry
from solver.analysis.requests import checked_design
from solver.analysis.results import Document, amount, counted, difference, named
from solver.arrays import Bools, Floats

_NOISE = 1e-13  # of a scenario's cost; one unit's worth can be a very small share of it


def explain(inquiry: Inquiry, design: Iterable[str]) -> Answer:
    """Price the design again without each edge, and with one more unit of capacity on each full one."""
    explanation = _Explanation(inquiry, checked_design(inquiry.instance, design))
    return inquiry.answer(explanation.work, explanation.describe)


class _Explanation:
    def __init__(self, inquiry: Inquiry, design: Bools) -> None:
        self._inquiry, self._instance = inquiry, inquiry.instance
        self._base = Evaluation(inquiry, design)
        self._edges: list[Document] = []

    def work(self) -> None:
        instance, base = self._instance, self._base
        base.work()
        if not base.is_feasible:
            return
        earlier = {edge["id"]: edge for edge in self._inquiry.earlier.get("edges", ())}
        built, full = np.flatnonzero(base.design).tolist(), base.full()
        self._edges = [
            earlier.get(use["id"])
            or {
                **use,
                "required": bool(instance.required[edge]),
                "fixed_cost": float(instance.fixed_cost[edge]),
                "removal": None,
                "extra_capacity": None,
            }
            for edge, use in zip(built, base.edge_uses(), strict=True)
        ]
        # The dearest first, in case time runs out.
        for position, edge in sorted(enumerate(built), key=lambda item: -instance.fixed_cost[item[1]]):
            if self._edges[position]["removal"] is None:
                self._inquiry.check()
                worth = self._extra_capacity(edge, full[:, edge]) if full[:, edge].any() else None
                findings = {"removal": self._removal(edge), "extra_capacity": worth}
                self._edges[position] = self._edges[position] | findings
                self._inquiry.report()

    def describe(self) -> Draft:
        base = self._base
        explained = [edge for edge in self._edges if edge["removal"]]
        done = (base.flows is not None) + len(explained)
        total = 1 if base.failing_scenarios() else 1 + int(base.design.sum())
        summary = _summary(explained, len(self._edges)) if explained else base.summary()
        return Draft("explain", done, total, summary, {"edges": list(self._edges)}, base.solution())

    def _removal(self, edge: int) -> Document:
        instance, base = self._instance, self._base
        design, costs = base.design.copy(), base.costs.copy()
        design[edge] = False
        using = np.flatnonzero(base.loads[:, edge] > 0)  # elsewhere the routing stays optimal
        costs[using] = routing_costs(instance, design, using, self._inquiry.halt)
        failing = scenario_names(instance, np.isinf(costs))
        objective, mean, risk = (None,) * 3 if failing else self._changes(costs, instance.fixed_cost[edge])
        return {
            "failing_scenarios": failing,
            "objective_change": objective,
            "expected_routing_cost_change": mean,
            "risk_change": risk,
        }

    def _extra_capacity(self, edge: int, full: Bools) -> Document:
        """Priced again, because a dual price only bounds the saving: another edge may be full as well.

        Where the edge has room in one optimal routing, more of it saves nothing.
        """
        instance, base, scenarios = self._instance, self._base, np.flatnonzero(full)
        capacity, costs = instance.capacity.copy(), base.costs.copy()
        capacity[:, edge] += 1
        widened = replace(instance, capacity=capacity)
        eased = routing_costs(widened, base.design, scenarios, self._inquiry.halt)
        savings = np.maximum(base.costs[scenarios] - eased, 0)
        savings[savings < _NOISE * base.costs[scenarios]] = 0
        costs[scenarios] -= savings
        expected = float(instance.probability[scenarios] @ savings)
        risk_saving = mean_and_risk(instance, base.costs)[1] - mean_and_risk(instance, costs)[1]
        return {
            "expected_saving": expected,
            "objective_saving": expected + self._inquiry.options.risk_weight * risk_saving,
            "scenarios": [
                {"id": name, "saving": saving}
                for name, saving in zip(scenario_names(instance, full), savings.tolist(), strict=True)
            ],
        }

    def _changes(self, costs: Floats, fixed_cost_saved: float) -> tuple[float, float, float]:
        """In the objective, the expected routing cost and the risk."""
        after, before = (mean_and_risk(self._instance, each) for each in (costs, self._base.costs))
        mean, risk = map(difference, after, before)
        return difference(mean + self._inquiry.options.risk_weight * risk, fixed_cost_saved), mean, risk


def _summary(edges: list[Document], total: int) -> str:
    vital = [edge["id"] for edge in edges if edge["removal"]["failing_scenarios"]]
    spare = [e["id"] for e in edges if not e["required"] and (e["removal"]["objective_change"] or 0) < 0]
    is_whole = len(edges) == total
    none_pays = "No single removal would pay." if is_whole else "Each of those is needed or earns its cost."
    sentences = [
        f"{'' if is_whole else f'{len(edges):,} of '}{counted(total, 'edge')} examined.",
        *([f"Some scenario fails without any one of these: {named(vital)}."] if vital else []),
        f"Removing any one of these would pay: {named(spare)}." if spare else none_pays,
    ]
    savings = {e["id"]: e["extra_capacity"]["expected_saving"] for e in edges if e["extra_capacity"]}
    if any(savings.values()):
        best = max(savings, key=savings.__getitem__)
        lead = "One" if is_whole else "Among those examined, one"
        sentences.append(
            f"{lead} more unit of capacity saves most on {best}: {amount(savings[best])} on average."
        )
    return " ".join(sentences)
