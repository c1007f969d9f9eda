"""What does not knowing the future cost? The paper's Table 1, and the values of information and planning."""

from collections.abc import Iterable, Sequence
from dataclasses import replace
from itertools import compress

import numpy as np

from solver.analysis.costs import finite, mean_and_risk, routing_costs, scenario_names
from solver.analysis.evaluate import Evaluation
from solver.analysis.inquiry import Answer, Draft, Inquiry, seed
from solver.analysis.optima import OptimaSearch, ScenarioOptimum
from solver.analysis.requests import checked_design
from solver.analysis.results import Document, counted, difference, estimate, named
from solver.arrays import Bools, Floats
from solver.model.instance import Instance
from solver.model.options import check_start_design
from solver.model.solution import Solution

# Each is a share of the time that is left when its turn comes.
_DESIGN_SHARE = 0.3
_SCENARIOS_SHARE = 0.6
_MEAN_SHARE = 0.25
_NEUTRAL_SHARE = 0.8  # unless every scenario is proven


def regret(inquiry: Inquiry, design: Iterable[str] | None = None) -> Answer:
    """Judge a design, by default the best that a solve finds, against each scenario's own best."""
    check_start_design(inquiry.instance, inquiry.options)
    if design is None:
        design = inquiry.earlier.get("solution", {}).get("design")
    study = _Study(inquiry, None if design is None else checked_design(inquiry.instance, design))
    return inquiry.answer(study.work, study.describe)


def regret_against(instance: Instance, design: Iterable[str], optima: Sequence[ScenarioOptimum]) -> Document:
    """A result's `scenarios` and `expected_regret`, against `scenario_optima` that were given this design."""
    mask = checked_design(instance, design)
    return _regrets(instance, instance.fixed_cost[mask].sum() + routing_costs(instance, mask), optima)


def mean_instance(instance: Instance) -> Instance:
    """One scenario of mean demands, costs and capacities."""
    likely = instance.probability > 0

    def mean(values: Floats) -> Floats:
        if len(values) == 1:
            return values
        averaged: Floats = np.average(values[likely], 0, instance.probability[likely], keepdims=True)
        return averaged

    return replace(
        instance,
        scenario_ids=("mean",),
        probability=np.ones(1),
        demand=mean(instance.demand),
        capacity=mean(instance.capacity),
        unit_cost=mean(instance.unit_cost),
    )


class _Study:
    def __init__(self, inquiry: Inquiry, design: Bools | None) -> None:
        self._inquiry, self._instance = inquiry, inquiry.instance
        self._evaluation = None if design is None else Evaluation(inquiry, design)
        earlier = [
            ScenarioOptimum(row["status"], row["best_cost"], row["lower_bound"], _tuple(row["best_design"]))
            for row in inquiry.earlier.get("scenarios", ())
        ]
        self._search = OptimaSearch(inquiry, earlier)
        self._solved: Solution | None = None  # for a design to judge
        self._mean: Solution | None = None
        self._neutral: Solution | None = None  # the best at risk weight 0

    def work(self) -> None:
        inquiry, search = self._inquiry, self._search
        if (evaluation := self._evaluation or self._find_design()) is None:
            return
        evaluation.work()
        search.known[self._instance.design_ids(evaluation.design)] = evaluation.fixed_cost + evaluation.costs
        if self._instance.num_scenarios == 1:  # it is its own mean, so one solve answers everything
            self._mean = self._plan_for_scenarios(1)
            search.record(0, self._mean)
            return
        search.reach_each(_SCENARIOS_SHARE * inquiry.seconds_left)
        self._plan_for_the_mean()
        self._plan_for_scenarios(_NEUTRAL_SHARE if search.has_work() else 1)
        search.improve_unproven()

    def describe(self) -> Draft:
        instance, evaluation, optima = self._instance, self._evaluation, self._search.optima()
        unpriced = np.full(instance.num_scenarios, np.nan)
        figures = _regrets(
            instance, evaluation.fixed_cost + evaluation.costs if evaluation else unpriced, optima
        )
        figures["perfect_information"] = information = self._perfect_information(optima)
        figures["scenario_planning"] = self._scenario_planning(information["best_expected_cost"])
        nothing_yet = Solution("unknown", self._inquiry.stop_reason, float(self._inquiry.options.risk_weight))
        solution = evaluation.solution() if evaluation else self._solved or nothing_yet
        if evaluation is None and solution.diagnosis:
            summary = f"No design can carry every scenario. {solution.diagnosis.summary}"
            return Draft("regret", 1, 1, summary, figures, solution)
        steps = [
            bool(evaluation and evaluation.flows),
            *(bool(each and each.status != "unknown") for each in (self._mean, self._neutral, *optima)),
        ]
        summary = _summary(figures, evaluation.failing_scenarios() if evaluation else [])
        return Draft("regret", sum(steps), len(steps), summary, figures, solution)

    def _find_design(self) -> Evaluation | None:
        inquiry = self._inquiry
        self._solved = first = inquiry.find_any_design(inquiry.options.risk_weight)
        if first.design is None:
            return None
        self._solved = replace(first, status="feasible")  # it was proven to no gap
        if inquiry.has_time_to_solve():
            memory = [first.elite[0], *inquiry.memory]
            self._solved = inquiry.solve(self._instance, _DESIGN_SHARE * inquiry.seconds_left, memory)
        inquiry.keep(self._solved)
        self._evaluation = Evaluation(
            inquiry, self._instance.design_from(self._solved.design or first.design)
        )
        return self._evaluation

    def _plan_for_the_mean(self) -> None:
        inquiry = self._inquiry
        inquiry.check()
        earlier = inquiry.earlier.get("scenario_planning", {}).get("mean_design")
        starts = (earlier, self._search.likeliest_design(), *self._search.known)
        memory = [seed(design) for design in starts if design is not None]
        seconds = _MEAN_SHARE * inquiry.seconds_left
        mean = inquiry.solve(mean_instance(self._instance), seconds, memory, risk_weight=0, start_design=None)
        if mean.design is not None:
            self._search.price(self._instance.design_from(mean.design))
        self._mean = mean
        inquiry.report()

    def _plan_for_scenarios(self, share: float) -> Solution:
        inquiry, neutral = self._inquiry, self._solved
        if not (neutral and neutral.risk_weight == 0 and neutral.status == "optimal"):
            inquiry.check(to_solve=True)
            earlier = inquiry.earlier.get("perfect_information", {}).get("best_design")
            starts = (
                earlier,
                *sorted(self._search.known, key=self._expected_cost),
                self._search.likeliest_design(),
            )
            memory = [*(seed(design) for design in starts if design is not None), *inquiry.memory]
            seconds = share * inquiry.seconds_left
            neutral = inquiry.solve(self._instance, seconds, memory, risk_weight=0, start_design=None)
            inquiry.keep(neutral)
        if neutral.design is not None:
            routing = np.array([scenario.routing_cost for scenario in neutral.scenarios])
            self._search.known.setdefault(neutral.design, neutral.fixed_cost + routing)
        self._neutral = neutral
        inquiry.report()
        return neutral

    def _expected_cost(self, design: tuple[str, ...]) -> float:
        """Of a known design; inf if it fails in any scenario, however unlikely."""
        costs = self._search.known[design]
        return float(self._instance.probability @ costs) if np.isfinite(costs).all() else np.inf

    def _perfect_information(self, optima: Sequence[ScenarioOptimum]) -> Document:
        foresight = _expectation(self._instance, [optimum.cost for optimum in optima])
        figures: Document = dict.fromkeys(
            ("value", "best_expected_cost", "best_design", "at_least", "at_most")
        )
        figures |= {"expected_cost_with_foresight": foresight, "proven": False}
        if (neutral := self._neutral) is None or neutral.design is None:
            return figures
        best = min(self._search.known, key=self._expected_cost)
        cost = self._expected_cost(best)
        figures |= {"best_expected_cost": cost, "best_design": list(best)}
        if foresight is None:
            return figures
        floor = _expectation(self._instance, [optimum.lower_bound for optimum in optima]) or 0.0
        return figures | {
            "value": max(difference(cost, foresight), 0.0),
            "at_least": max(difference(min(neutral.lower_bound or 0.0, cost), foresight), 0.0),
            "at_most": max(difference(cost, floor), 0.0),
            "proven": neutral.status == "optimal" and _all_proven(self._instance, optima),
        }

    def _scenario_planning(self, best_cost: float | None) -> Document:
        instance = self._instance
        figures: Document = dict.fromkeys(
            ("value", "at_least", "at_most", "mean_design", "expected_cost", "objective")
        )
        figures |= {"failing_scenarios": [], "mean_design_proven": False, "proven": False}
        if (mean := self._mean) is None or mean.design is None:
            return figures
        costs, proven = self._search.known[mean.design], mean.status == "optimal"
        figures |= {"mean_design": list(mean.design), "mean_design_proven": proven}
        if failing := scenario_names(instance, np.isinf(costs)):
            return figures | {"failing_scenarios": failing, "proven": proven}
        fixed_cost = instance.fixed_cost[instance.design_from(mean.design)].sum()
        cost, risk = self._expected_cost(mean.design), mean_and_risk(instance, costs - fixed_cost)[1]
        figures |= {"expected_cost": cost, "objective": cost + self._inquiry.options.risk_weight * risk}
        if best_cost is None or (neutral := self._neutral) is None:
            return figures
        return figures | {
            "value": difference(cost, best_cost),
            "at_least": difference(cost, best_cost),
            "at_most": difference(cost, min(neutral.lower_bound or 0.0, best_cost)),
            "proven": proven and neutral.status == "optimal",
        }


def _regrets(instance: Instance, costs: Floats, optima: Sequence[ScenarioOptimum]) -> Document:
    rows = [
        _row(name, probability, finite(cost), optimum)
        for name, probability, cost, optimum in zip(
            instance.scenario_ids, instance.probability.tolist(), costs, optima, strict=True
        )
    ]
    most = [None if row["regret"] is None else difference(row["cost"], row["lower_bound"]) for row in rows]
    value = _expectation(instance, [row["regret"] for row in rows])
    expected = {
        "value": value,
        "relative": _expectation(instance, [row["relative_regret"] for row in rows]),
        "at_most": _expectation(instance, most),
        "proven": value is not None and _all_proven(instance, optima),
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
        "best_design": None if optimum.design is None else list(optimum.design),
        "regret": excess,
        "relative_regret": relative,
    }


def _expectation(instance: Instance, values: Sequence[float | None]) -> float | None:
    """None if a scenario that can happen has no value."""
    likely = instance.probability > 0
    return finite(instance.probability[likely] @ np.array(values, float)[likely])


def _all_proven(instance: Instance, optima: Sequence[ScenarioOptimum]) -> bool:
    return all(each.status == "optimal" for each in compress(optima, instance.probability > 0))


def _tuple(design: list[str] | None) -> tuple[str, ...] | None:
    return None if design is None else tuple(design)


def _summary(figures: Document, failing: list[str]) -> str:
    expected, information, planning = (
        figures[key] for key in ("expected_regret", "perfect_information", "scenario_planning")
    )
    sentences = []
    if failing:
        sentences.append(f"The design cannot carry {counted(len(failing), 'scenario')}: {named(failing)}.")
    if expected["value"] is not None:
        sentences.append(f"The expected regret is {estimate(expected, low='value')}.")
    if expected["relative"] is not None:
        least = "" if expected["proven"] else "at least "
        sentences.append(f"That is {least}{expected['relative']:.2%} of a scenario's own best, on average.")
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
