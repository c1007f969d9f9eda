"""What is more room under a rule's upper limit worth? Only planning anew can tell."""

import math
from dataclasses import replace

from solver.analysis.inquiry import Inquiry, seed, starting_from
from solver.analysis.requests import design_document
from solver.analysis.results import Document, difference
from solver.model.assets import Rule
from solver.model.design import Design
from solver.model.solution import Solution

_SOLVES_PER_RULE = 4


class Budgets:
    """Measures from the best design found within the rules, so a poor design makes no budget look useful."""

    def __init__(self, inquiry: Inquiry, design: Design, seconds_per_rule: float) -> None:
        self._inquiry, self._design = inquiry, design
        self._seconds = seconds_per_rule / _SOLVES_PER_RULE
        self._within: Solution | None = None

    def worth(self, rule: Rule) -> Document:
        """Of one more unit. Designs change in steps, so where that buys nothing, larger raises are tried."""
        within = self._within = self._within or self._solve(rule)
        raised = self._solve(rule._replace(high=rule.high + 1))
        step, tenth_more = self._step(rule, within, raised), 1.1 * rule.high
        value = step["saving"] if step else 0.0
        for high in (tenth_more, math.inf) if tenth_more >= rule.high + 2 else (math.inf,):
            step = step or self._step(rule, within, self._solve(rule._replace(high=high)))
        return {
            "value": value,
            "at_least": min(max(difference(within.lower_bound or 0.0, _objective(raised)), 0.0), value),
            "at_most": max(difference(_objective(within), raised.lower_bound or 0.0), value),
            "proven": within.status == raised.status == "optimal",
            "next_step": step,
        }

    def _step(self, rule: Rule, within: Solution, raised: Solution) -> Document | None:
        design = raised.design_on(self._inquiry.instance)
        saving = difference(_objective(within), _objective(raised))
        if design is None or saving <= 0 or (extra := difference(design.total_of(rule), rule.high)) <= 0:
            return None
        return {"extra": extra, "saving": saving, "per_unit": saving / extra, **design_document(design)}

    def _solve(self, rule: Rule) -> Solution:
        inquiry, instance = self._inquiry, self._inquiry.instance
        inquiry.check(to_solve=True)
        changed = replace(
            instance, rules=tuple(rule if each.id == rule.id else each for each in instance.rules)
        )
        memory = [*(self._within.elite if self._within else ()), seed(self._design)]
        found = inquiry.solve(changed, self._seconds, memory, **starting_from(None))
        inquiry.check()
        return found


def _objective(solution: Solution) -> float:
    assert solution.objective is not None, "a solve keeps the sound design that it starts from"
    return solution.objective
