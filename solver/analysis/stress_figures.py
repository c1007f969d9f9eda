"""What the draws of a stress test add up to."""

import math

import numpy as np
from scipy.special import stdtrit

from solver.analysis.results import Document, difference
from solver.arrays import Floats
from solver.model.design import Design
from solver.model.flows import COST_PARTS, RUNNING_COSTS
from solver.model.objective import Objective
from solver.wording import amount, counted, named, percent

_BINS = 30
_FIGURES = ("costs", "tail", "histogram", "service_level", "fully_served", "optimism")


class Outcomes:
    def __init__(self, design: Design) -> None:
        self._instance, self._fixed_cost = design.instance, design.fixed_cost
        self._costs: list[float] = []  # of routing, by draw
        self._split = np.zeros(len(RUNNING_COSTS))
        self._demand, self._unmet, self._times_short = np.zeros((3, design.instance.num_commodities))
        self._served = self._failing = 0

    def add(self, costs: Floats, split: Floats, demand: Floats, unmet: Floats, failing: int) -> None:
        """Each array has a row for each draw."""
        self._costs += costs.tolist()
        self._split += split.sum(axis=0)
        self._demand += demand.sum(axis=0)
        self._unmet += unmet.sum(axis=0)
        self._times_short += (unmet > 0).sum(axis=0)
        self._served += int((~unmet.any(axis=1)).sum())
        self._failing += failing

    def figures(self, level: float, planned_routing_cost: float | None) -> Document:
        count = len(self._costs)
        figures = {"samples": count, "failing_draws": self._failing, "shortages": self._shortages()}
        if count < 2:
            return figures | dict.fromkeys((*_FIGURES, "expected_cost"))
        totals = self._fixed_cost + np.array(self._costs)
        expected, optimism = mean_with_interval(totals), None
        if planned_routing_cost is not None:
            planned = self._fixed_cost + planned_routing_cost
            optimism = {"planned": planned} | {
                key: difference(cost, planned) for key, cost in expected.items()
            }
        tail = {
            "level": level,
            "value_at_risk": float(np.quantile(totals, level, method="inverted_cdf")),
            "cvar": Objective(1, "cvar", level).value(0, totals, np.full(count, 1 / count)),
            "worst": float(totals.max()),
        }
        return figures | {
            "expected_cost": expected,
            "costs": dict(zip(COST_PARTS, (self._fixed_cost, *(self._split / count).tolist()), strict=True)),
            "tail": tail,
            "histogram": _histogram(totals),
            "service_level": float(1 - self._unmet.sum() / self._demand.sum()) if self._unmet.any() else 1.0,
            "fully_served": self._served / count,
            "optimism": optimism,
        }

    def _shortages(self) -> list[Document]:
        instance, count = self._instance, len(self._costs)
        return [
            {
                "commodity": instance.commodity_ids[commodity],
                "destination": instance.node_ids[instance.destination[commodity]],
                "probability": float(self._times_short[commodity] / count),
                "expected_unmet": float(self._unmet[commodity] / count),
                "service_level": float(1 - self._unmet[commodity] / self._demand[commodity]),
            }
            for commodity in np.argsort(-self._unmet, kind="stable")[: np.count_nonzero(self._unmet)]
        ]


def mean_with_interval(values: Floats) -> dict[str, float]:
    """Student's 95% interval, lengthened on the side of the longer tail by Johnson's correction for skew.

    Costs have a long tail of shortages, and the plain interval then falls short of the mean too often.
    """
    count, mean, spread = len(values), float(values.mean()), float(values.std(ddof=1))
    skew = float(np.mean(((values - mean) / spread) ** 3)) if spread else 0.0
    quantile, error = float(stdtrit(count - 1, 0.975)), spread / math.sqrt(count)
    shift = skew * (2 * quantile**2 + 1) / (6 * math.sqrt(count))
    return {
        "mean": mean,
        "low": max(mean - (quantile - min(shift, 0)) * error, 0.0),
        "high": mean + (quantile + max(shift, 0)) * error,
    }


def stress_summary(figures: Document) -> str:
    if (cost := figures["expected_cost"]) is None:
        return "Too few draws have been priced to say anything."
    tail, optimism, failing = figures["tail"], figures["optimism"], figures["failing_draws"]
    sentences = [
        f"Over {counted(figures['samples'], 'fresh draw')}, the mean cost is {amount(cost['mean'])} "
        f"(95% interval: {amount(cost['low'])} to {amount(cost['high'])}).",
        f"The worst {percent(1 - tail['level'])} of draws cost {amount(tail['cvar'])} on average.",
    ]
    if short := [row["commodity"] for row in figures["shortages"]]:
        delivered, served = (percent(figures[key]) for key in ("service_level", "fully_served"))
        sentences.append(
            f"{delivered} of demand is delivered, and all of it in {served} of draws. Short: {named(short)}."
        )
    else:
        sentences.append("All demand is delivered in every draw.")
    if failing:
        sentences.append(
            f"In {counted(failing, 'draw')}, demand that has no penalty does not fit. What is left out costs "
            "nothing here, so these costs are too low."
        )
    elif optimism:
        verdict = (
            f"too hopeful by {amount(optimism['mean'])}"
            if optimism["low"] > 0
            else f"too cautious by {amount(-optimism['mean'])}"
            if optimism["high"] < 0
            else "within that interval"
        )
        sentences.append(f"The plan's expected cost, {amount(optimism['planned'])}, is {verdict}.")
    return " ".join(sentences)


def _histogram(totals: Floats) -> Document:
    if not difference(totals.max(), totals.min()):
        return {"edges": [float(totals.min()), float(totals.max())], "counts": [len(totals)]}
    counts, edges = np.histogram(totals, min(_BINS, math.isqrt(len(totals))))
    return {"edges": edges.tolist(), "counts": counts.tolist()}
