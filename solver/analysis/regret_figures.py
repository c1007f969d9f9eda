"""A design's regret in each scenario and on average, and the words for it."""

from collections.abc import Sequence
from itertools import compress

import numpy as np

from solver.analysis.costs import finite
from solver.analysis.optima import ScenarioOptimum
from solver.analysis.requests import design_document
from solver.analysis.results import Document, difference, estimate
from solver.arrays import Floats
from solver.model.instance import Instance
from solver.wording import named, percent


def regret_figures(instance: Instance, costs: Floats, optima: Sequence[ScenarioOptimum]) -> Document:
    rows = [
        _row(name, probability, finite(cost), optimum)
        for name, probability, cost, optimum in zip(
            instance.scenario_ids, instance.probability.tolist(), costs, optima, strict=True
        )
    ]
    most = [None if row["regret"] is None else difference(row["cost"], row["lower_bound"]) for row in rows]
    value = expectation(instance, [row["regret"] for row in rows])
    expected = {
        "value": value,
        "relative": expectation(instance, [row["relative_regret"] for row in rows]),
        "at_most": expectation(instance, most),
        "proven": value is not None and all_proven(instance, optima),
    }
    return {"scenarios": rows, "expected_regret": expected}


def _row(name: str, probability: float, cost: float | None, optimum: ScenarioOptimum) -> Document:
    excess = relative = None
    if cost is not None and optimum.cost is not None:
        excess = difference(cost, optimum.cost)
        if excess < 0:
            raise ValueError(
                f"the design beats the optimum of scenario {name!r}: give it to `scenario_optima`"
            )
        relative = excess / optimum.cost if optimum.cost > 0 else None if excess else 0.0
    return {
        "id": name,
        "probability": probability,
        "status": optimum.status,
        "cost": cost,
        "best_cost": optimum.cost,
        "lower_bound": optimum.lower_bound,
        **design_document(optimum.best, "best_"),
        "regret": excess,
        "relative_regret": relative,
    }


def expectation(instance: Instance, values: Sequence[float | None]) -> float | None:
    """None if a scenario that can happen has no value."""
    likely = instance.probability > 0
    return finite(instance.probability[likely] @ np.array(values, float)[likely])


def all_proven(instance: Instance, optima: Sequence[ScenarioOptimum]) -> bool:
    return all(each.status == "optimal" for each in compress(optima, instance.probability > 0))


def regret_summary(figures: Document) -> str:
    expected, information, planning = (
        figures[key] for key in ("expected_regret", "perfect_information", "scenario_planning")
    )
    sentences = []
    if expected["value"] is not None:
        sentences.append(f"The expected regret is {estimate(expected, low='value')}.")
    if expected["relative"] is not None:
        least = "" if expected["proven"] else "at least "
        sentences.append(
            f"That is {least}{percent(expected['relative'])} of a scenario's own best, on average."
        )
    if information["value"] is not None:
        sentences.append(f"Perfect information is worth {estimate(information)}.")
    rival = "best design" if planning["mean_design_proven"] else "best design found"
    if planning["failing_scenarios"]:
        sentences.append(f"The {rival} for the mean fails in {named(planning['failing_scenarios'])}.")
    elif planning["value"] is not None:
        sentences.append(
            f"Planning for scenarios saves {estimate(planning)} over the {rival} for their mean."
        )
    return " ".join(sentences)
