"""What does not knowing the future cost? The paper's Table 1, and the values of information and planning."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.analysis.costs import scenario_names
from solver.analysis.evaluate import Evaluation
from solver.analysis.inquiry import Answer, Draft, Inquiry, seed, starting_from
from solver.analysis.optima import Known, OptimaSearch, ScenarioOptimum
from solver.analysis.regret_figures import all_proven, expectation, regret_figures, regret_summary
from solver.analysis.requests import GivenDesign, checked_design, design_document, design_in
from solver.analysis.results import Document, difference
from solver.analysis.survival import valid_costs
from solver.arrays import Floats
from solver.model.bounds import refutes
from solver.model.design import Design
from solver.model.instance import Instance
from solver.model.options import check_start_design
from solver.model.solution import Solution

# Each is a share of the time that is left when its turn comes.
_DESIGN_SHARE = 0.3
_SCENARIOS_SHARE = 0.6
_MEAN_SHARE = 0.25
_NEUTRAL_SHARE = 0.8  # unless every scenario is proven


def regret(inquiry: Inquiry, design: GivenDesign | None = None, today: bool = False) -> Answer:
    """Judge a design, by default the best that a solve finds, against each scenario's own best."""
    check_start_design(inquiry.instance, inquiry.options)
    if design is None:
        study = _Study(inquiry, design_in(inquiry.instance, inquiry.earlier.get("solution", {})))
    else:
        study = _Study(inquiry, inquiry.take_design(design, today))
    return inquiry.answer(study.work, study.describe)


def regret_against(instance: Instance, design: GivenDesign, optima: Sequence[ScenarioOptimum]) -> Document:
    """A result's `scenarios` and `expected_regret`, against `scenario_optima` that were given this design."""
    judged = checked_design(instance, design)
    return regret_figures(instance, judged.fixed_cost + valid_costs(judged), optima)


def mean_instance(instance: Instance) -> Instance:
    """One scenario of mean demands, costs and capacities."""
    likely = instance.probability > 0

    def mean(values: Floats) -> Floats:
        if len(values) == 1 or not values.size:
            return values[:1]
        averaged: Floats = np.average(values[likely], 0, instance.probability[likely], keepdims=True)
        return averaged

    return replace(
        instance,
        scenario_ids=("mean",),
        probability=np.ones(1),
        demand=mean(instance.demand),
        capacity=mean(instance.capacity),
        unit_cost=mean(instance.unit_cost),
        availability=mean(instance.availability),
        nodes=replace(instance.nodes, availability=mean(instance.nodes.availability)),
        supplies=replace(instance.supplies, capacity=mean(instance.supplies.capacity)),
        survival=instance.survival._replace(scenarios=(0,) if instance.survival.scenarios else ()),
    )


class _Study:
    def __init__(self, inquiry: Inquiry, design: Design | None) -> None:
        self._inquiry, self._instance = inquiry, inquiry.instance
        self._evaluation = None if design is None else Evaluation(inquiry, design)
        earlier = [
            ScenarioOptimum(
                row["status"], row["best_cost"], row["lower_bound"], design_in(self._instance, row, "best_")
            )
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
        search.price(evaluation.design, evaluation.valid_costs())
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
        costs = evaluation.design.fixed_cost + evaluation.valid_costs() if evaluation else unpriced
        figures = regret_figures(instance, costs, optima)
        figures["perfect_information"] = information = self._perfect_information(optima)
        figures["scenario_planning"] = self._scenario_planning(information["best_expected_cost"])
        nothing_yet = self._inquiry.nothing_yet()
        solution = evaluation.solution() if evaluation else self._solved or nothing_yet
        if evaluation is None and solution.diagnosis:
            summary = f"No design is possible. {solution.diagnosis.summary}"
            return Draft("regret", 1, 1, summary, figures, solution)
        steps = [
            bool(evaluation and evaluation.is_done),
            *(bool(each and each.status != "unknown") for each in (self._mean, self._neutral, *optima)),
        ]
        failure = evaluation.summary() if evaluation and evaluation.fails else ""
        summary = f"{failure} {regret_summary(figures)}".strip()
        return Draft("regret", sum(steps), len(steps), summary, figures, solution)

    def _find_design(self) -> Evaluation | None:
        inquiry = self._inquiry
        self._solved = first = inquiry.find_any_design(inquiry.options.risk_weight)
        if (design := first.design_on(self._instance)) is None:
            return None
        self._solved = replace(first, status="feasible")  # it was proven to no gap
        if inquiry.has_time_to_solve():
            memory = [first.elite[0], *inquiry.memory]
            self._solved = inquiry.solve(self._instance, _DESIGN_SHARE * inquiry.seconds_left, memory)
        inquiry.keep(self._solved)
        self._evaluation = Evaluation(inquiry, self._solved.design_on(self._instance) or design)
        return self._evaluation

    def _plan_for_the_mean(self) -> None:
        inquiry, search = self._inquiry, self._search
        inquiry.check()
        earlier = design_in(self._instance, inquiry.earlier.get("scenario_planning", {}), "mean_")
        starts = (earlier, search.likeliest_design(), *(known.design for known in search.known.values()))
        memory = [seed(design) for design in starts if design]
        seconds = _MEAN_SHARE * inquiry.seconds_left
        mean = inquiry.solve(
            mean_instance(self._instance), seconds, memory, risk_weight=0, **starting_from(None)
        )
        if design := mean.design_on(self._instance):
            search.price(design)
        self._mean = mean
        inquiry.report()

    def _plan_for_scenarios(self, share: float) -> Solution:
        inquiry, neutral = self._inquiry, self._solved
        if not (neutral and neutral.risk_weight == 0 and neutral.status == "optimal"):
            inquiry.check(to_solve=True)
            earlier = design_in(self._instance, inquiry.earlier.get("perfect_information", {}), "best_")
            starts = (earlier, *(known.design for known in self._ranked()), self._search.likeliest_design())
            memory = [*(seed(design) for design in starts if design), *inquiry.memory]
            seconds = share * inquiry.seconds_left
            neutral = inquiry.solve(self._instance, seconds, memory, risk_weight=0, **starting_from(None))
            inquiry.keep(neutral)
        if design := neutral.design_on(self._instance):
            self._search.price(design, np.array([scenario.routing_cost for scenario in neutral.scenarios]))
        self._neutral = neutral
        inquiry.report()
        return neutral

    def _ranked(self) -> list[Known]:
        return sorted(self._search.known.values(), key=lambda known: known.expected_cost)

    def _perfect_information(self, optima: Sequence[ScenarioOptimum]) -> Document:
        foresight = expectation(self._instance, [optimum.cost for optimum in optima])
        figures: Document = dict.fromkeys(("value", "best_expected_cost", "at_least", "at_most"))
        figures |= {
            "expected_cost_with_foresight": foresight,
            "proven": False,
            **design_document(None, "best_"),
        }
        if (neutral := self._neutral) is None or neutral.design is None:
            return figures
        best = self._ranked()[0]
        cost = best.expected_cost
        if refutes(cost, neutral.lower_bound or 0.0, "regret"):
            neutral = self._neutral = replace(neutral, status="feasible", lower_bound=0.0)
        figures |= {"best_expected_cost": cost, **design_document(best.design, "best_")}
        if foresight is None:
            return figures
        floor = expectation(self._instance, [optimum.lower_bound for optimum in optima]) or 0.0
        return figures | {
            "value": max(difference(cost, foresight), 0.0),
            "at_least": max(difference(min(neutral.lower_bound or 0.0, cost), foresight), 0.0),
            "at_most": max(difference(cost, floor), 0.0),
            "proven": neutral.status == "optimal" and all_proven(self._instance, optima),
        }

    def _scenario_planning(self, best_cost: float | None) -> Document:
        instance, mean = self._instance, self._mean
        design, proven = mean.design_on(instance) if mean else None, bool(mean and mean.status == "optimal")
        figures: Document = dict.fromkeys(("value", "at_least", "at_most", "expected_cost", "objective"))
        figures |= {"failing_scenarios": [], "mean_design_proven": proven, "proven": False}
        figures |= design_document(design, "mean_")
        if design is None:
            return figures
        known = self._search.known[design.key]
        if failing := scenario_names(instance, np.isinf(known.routing)):
            return figures | {"failing_scenarios": failing, "proven": proven}
        cost, objective = known.expected_cost, self._inquiry.options.objective
        figures["expected_cost"] = cost
        figures["objective"] = objective.value(design.fixed_cost, known.routing, instance.probability)
        if best_cost is None or (neutral := self._neutral) is None:
            return figures
        return figures | {
            "value": difference(cost, best_cost),
            "at_least": difference(cost, best_cost),
            "at_most": difference(cost, min(neutral.lower_bound or 0.0, best_cost)),
            "proven": proven and neutral.status == "optimal",
        }
