"""What is more room under a rule's upper limit worth? Only planning anew can tell."""

import math
from dataclasses import replace

from solver.analysis.inquiry import Inquiry, seed, starting_from
from solver.analysis.requests import design_document
from solver.analysis.results import Document, difference
from solver.model.assets import Rule
from solver.model.bounds import refutes
from solver.model.design import Design
from solver.model.solution import Solution

_SOLVES_PER_RULE = 4


class Budgets:
    """Measures from the best design found within the rules, so a poor design makes no budget look useful."""

    def __init__(self, inquiry: Inquiry, design: Design, seconds_per_rule: float) -> None:
        self._inquiry, self._design = inquiry, design
        self._seconds = seconds_per_rule / _SOLVES_PER_RULE
        self._within: Solution | None = None
        self._least = math.inf  # the best objective found within the rules

    def worth(self, rule: Rule) -> Document:
        """Of one more unit. Designs change in steps, so where that buys nothing, larger raises are tried."""
        within = self._within = self._within or self._solve(rule, rule.high)
        tried = [raised := self._solve(rule, rule.high + 1)]
        for high in (1.1 * rule.high, math.inf):
            if high >= rule.high + 2 and not self._saving(tried[-1]):
                tried.append(self._solve(rule, high))
        within = self._within = self._checked(within)
        raised, value = self._checked(raised), self._saving(raised)
        return {
            "value": value,
            "at_least": min(max(difference(within.lower_bound or 0.0, _objective(raised)), 0.0), value),
            "at_most": max(difference(self._least, raised.lower_bound or 0.0), value),
            "proven": within.status == raised.status == "optimal",
            "next_step": self._step(rule, tried[-1]),
        }

    def _checked(self, solution: Solution) -> Solution:
        """A design within the rules is within any looser ones too, so no bound may lie above it."""
        if refutes(self._least, solution.lower_bound or 0.0, "budget"):
            return replace(solution, status="feasible", lower_bound=0.0)
        return solution

    def _saving(self, raised: Solution) -> float:
        return max(difference(self._least, _objective(raised)), 0.0)

    def _step(self, rule: Rule, raised: Solution) -> Document | None:
        design, saving = raised.design_on(self._inquiry.instance), self._saving(raised)
        if design is None or not saving:
            return None
        extra = design.total_of(rule) - rule.high
        return {"extra": extra, "saving": saving, "per_unit": saving / extra, **design_document(design)}

    def _solve(self, rule: Rule, high: float) -> Solution:
        inquiry, instance = self._inquiry, self._inquiry.instance
        inquiry.check(to_solve=True)
        rules = tuple(each._replace(high=high) if each.id == rule.id else each for each in instance.rules)
        memory = [*(self._within.elite if self._within else ()), seed(self._design)]
        found = inquiry.solve(replace(instance, rules=rules), self._seconds, memory, **starting_from(None))
        inquiry.check()
        if (design := found.design_on(instance)) and design.keeps(rule):
            self._least = min(self._least, _objective(found))
        return found


def _objective(solution: Solution) -> float:
    assert solution.objective is not None, "a solve keeps the sound design that it starts from"
    return solution.objective
