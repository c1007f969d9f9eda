"""What does this design cost, and where does it fall short?"""

from dataclasses import replace

import numpy as np

from solver.analysis.costs import finite, priced_groups, route_what_fits, scenario_names
from solver.analysis.inquiry import Answer, Draft, Inquiry
from solver.analysis.requests import GivenDesign
from solver.analysis.results import Document
from solver.analysis.survival import LossTrials, loss_name
from solver.analysis.usage import Usage, rule_totals
from solver.arrays import Floats
from solver.model.design import Design
from solver.model.flows import Flows
from solver.model.solution import Diagnosis, ScenarioCost, Solution
from solver.model.today import existing_network
from solver.routing.diagnosis import diagnose
from solver.routing.pricing import Pricer
from solver.wording import amount, counted, named


def evaluate(inquiry: Inquiry, design: GivenDesign, today: bool = False) -> Answer:
    """Price a design, with what is required added, in every scenario and after every loss.

    A design that is run `today` pays no closing costs.
    """
    evaluation = Evaluation(inquiry, inquiry.take_design(design, today))

    def describe() -> Draft:
        uses = (
            evaluation.usage.documents() if evaluation.usage else {"edges": [], "nodes": [], "supplies": []}
        )
        figures = {**evaluation.failures(), **uses, "rules": rule_totals(evaluation.design)}
        return Draft("evaluate", *evaluation.steps(), evaluation.summary(), figures, evaluation.solution())

    return inquiry.answer(evaluation.work, describe)


def price_today(inquiry: Inquiry, design: Design | None = None) -> Document | None:
    """Today's network, by default the existing one, as a solution. None without one, or if time runs out."""
    if design is None and (design := existing_network(inquiry.instance)) is None:
        return None
    inquiry.instance = design.instance  # which may require less, as that of `as_saved` does
    result = evaluate(inquiry, design, today=True).result
    return result["solution"] if result["complete"] else None


class Evaluation:
    """One design's routing, filled in scenario by scenario and loss by loss."""

    def __init__(self, inquiry: Inquiry, design: Design) -> None:
        self._inquiry, self._instance = inquiry, design.instance
        self.design = design
        self.costs = np.full(self._instance.num_scenarios, np.nan)  # until routed; inf where it fails
        self.trials = LossTrials(design)
        self.usage: Usage | None = None  # once the work is done
        self._breaches = design.broken_rules()
        self._flows: Flows | None = None
        self._unmet = np.full(self._instance.num_scenarios, np.nan)
        self._diagnosis: Diagnosis | None = None

    @property
    def is_done(self) -> bool:
        return self.usage is not None

    @property
    def fails(self) -> bool:
        return bool(self._breaches or self.trials.unsurvived or np.isinf(self.costs).any())

    def work(self) -> None:
        inquiry, design = self._inquiry, self.design
        inquiry.check()
        parts, began = [], inquiry.seconds
        for group, pricing in priced_groups(design, np.arange(len(self.costs)), inquiry.halt):
            self.costs[group] = pricing.costs if pricing else np.inf
            if pricing:
                self._unmet[group] = pricing.unmet.sum(axis=1)
                parts.append((group, pricing.flows))
            inquiry.report()
        for _ in self.trials.try_each(inquiry.halt):
            inquiry.report()
        inquiry.pricing_seconds = inquiry.seconds - began
        if self.fails:
            self._diagnosis = diagnose(Pricer(self._instance, inquiry.halt), design)
        if (failing := np.flatnonzero(np.isinf(self.costs))).size:
            parts += route_what_fits(design, failing, inquiry.halt)
        self._flows = Flows.joined(parts)
        self.usage = Usage(design, self._flows, self.trials)
        inquiry.report()

    def steps(self) -> tuple[int, int]:
        """One for each scenario and loss. The last counts only once any failure is explained."""
        total = len(self.costs) + len(self.trials.losses)
        done = int((~np.isnan(self.costs)).sum()) + len(self.trials.peaks)
        return total if self.is_done else min(done, total - 1), total

    def valid_costs(self) -> Floats:
        """As `survival.valid_costs`, with NaN for what is not known yet."""
        is_tried = len(self.trials.peaks) == len(self.trials.losses)
        costs: Floats = self.costs + (np.inf if self._breaches else 0 if is_tried else np.nan)
        costs[[scenario for _, scenario in self.trials.unsurvived]] = np.inf
        return costs

    def failures(self) -> Document:
        return {
            "failing_scenarios": scenario_names(self._instance, np.isinf(self.costs)),
            "broken_rules": [breach._asdict() for breach in self._breaches],
            "unsurvived": [
                {"loss": loss_name(loss), "scenario": self._instance.scenario_ids[scenario]}
                for loss, scenario in self.trials.unsurvived
            ],
        }

    def solution(self) -> Solution:
        instance, design, objective = self._instance, self.design, self._inquiry.options.objective
        costs, unmet = map(finite, self.costs), map(finite, self._unmet)
        solution = Solution(
            status="infeasible" if self.fails else "unknown",
            stop_reason="infeasible" if self.fails else self._inquiry.stop_reason,
            fixed_cost=design.fixed_cost,
            closing_cost=design.closing_cost,
            design=design.edges,
            sites=design.sites,
            modules=design.modules,
            scenarios=tuple(
                map(ScenarioCost, instance.scenario_ids, instance.probability.tolist(), costs, unmet)
            ),
            diagnosis=self._diagnosis,
            flows=self._flows,
            units=instance.units,
            **objective._asdict(),
        )
        if self.usage is None or np.isinf(self.costs).any():
            return solution
        mean, risk = (
            float(instance.probability @ self.costs),
            objective.risk(self.costs, instance.probability),
        )
        solution = replace(solution, expected_routing_cost=mean, risk=risk, costs=self.usage.costs)
        if self.fails:
            return solution
        value = objective.value(design.fixed_cost, self.costs, instance.probability)
        return replace(solution, status="feasible", stop_reason="exhausted", objective=value)

    def fate(self) -> str | None:
        """What follows "The design" in a sentence; None while that is not known."""
        if not self.fails:
            solution = self.solution()
            if solution.expected_cost is None or solution.objective is None:
                return None
            cost = f"has an expected cost of {amount(solution.expected_cost)}"
            with_risk = f" and, with risk, an objective of {amount(solution.objective)}"
            return cost + with_risk if solution.risk_weight else cost
        clauses, least = [], "" if self.is_done else "at least "
        if failing := scenario_names(self._instance, np.isinf(self.costs)):
            clauses.append(f"cannot carry {least}{counted(len(failing), 'scenario')}: {named(failing)}")
        if self._breaches:
            clauses.append(f"breaks {named([f'{each.rule} ({each.cause})' for each in self._breaches])}")
        if losses := list(dict.fromkeys(loss_name(loss) for loss, _ in self.trials.unsurvived)):
            clauses.append(
                "cannot deliver what must survive, even with nothing lost"
                if None in losses
                else f"does not survive the loss of {named(list(map(str, losses)))}"
            )
        return "; it ".join(clauses)

    def summary(self) -> str:
        if (fate := self.fate()) is None:
            return "The design has not been routed in every scenario."
        if self.fails:
            return f"The design {fate}."
        short, scenarios = np.count_nonzero(self._unmet), counted(len(self.costs), "scenario")
        service = (
            f"leaves demand unmet, at its penalty, in {short:,} of {scenarios}"
            if short
            else "carries every scenario"
        )
        return (
            f"The design {fate}. It {service}{', and survives every listed loss' * bool(self.trials.losses)}."
        )
