"""The nearest limit of one rule at which the whole instance has a design."""

import math
from collections.abc import Callable
from dataclasses import replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal

import numpy as np

from solver.methods.infeasibility.search import ROUNDING, DesignSearch, Outcome, Question, planners_rules
from solver.model.assets import Rule
from solver.model.design import RULE_TOLERANCE
from solver.model.instance import Instance
from solver.model.solution import RuleLimit, Side, Solution

FIRST_SHARE = 0.2  # of the time, for the MIP, which settles a small instance at once
SOLVE_SHARE = 0.8  # of the rest; the MIP goes on with what that leaves
_DIGITS = 7  # of a stated limit, and at least two decimals

SolveUntil = Callable[[Instance, float, float], Solution]  # until a time on the board's clock, or a gap


def unsearched_limits(rule: Rule) -> list[RuleLimit]:
    """One for each side of the rule that excludes anything."""
    sides: dict[Side, float] = {"max": rule.high, "min": rule.low if rule.low > 0 else math.inf}
    return [RuleLimit(rule.id, side, float(limit)) for side, limit in sides.items() if math.isfinite(limit)]


def nearest_limit(search: DesignSearch, asked: RuleLimit, solve: SolveUntil, until: float) -> RuleLimit:
    """Drops that side of the rule, and finds the design whose sum passes it least.

    Where the MIP does not settle that soon, a solve finds any design, and another one of a low sum.
    """
    instance, decisions, board = search.lowering.instance, search.lowering.decisions, search.searcher.board
    row = [rule.id for rule in instance.rules].index(asked.rule)
    rule, rules, sign = instance.rules[row], planners_rules(search.lowering), 1 if asked.side == "max" else -1
    (rules.high if sign > 0 else rules.low)[row] = sign * math.inf
    cost = sign * rules.matrix[[row]].toarray()[0]
    question = Question(rules, cost=cost)
    base = decisions.design_of(np.zeros(len(decisions))).total_of(rule)

    def take(solution: Solution) -> None:
        """The scenario LPs have accepted its design, and costs play no part in that."""
        if design := solution.design_on(instance):
            outcome.offer(vector := decisions.vector_of(design), question.cost_of(vector))
        elif solution.status == "infeasible":
            outcome.bound = math.inf

    def is_open() -> bool:
        return not outcome.is_settled and not board.stopped() and board.seconds < until

    outcome = search.find(question, search.moment(FIRST_SHARE, until))
    opened = _without_limit(instance, rule, asked.side)
    if is_open() and outcome.vector is None:
        take(solve(opened, until, 1))
    if is_open() and asked.side == "max":  # no method seeks the greatest sum
        summed, is_exact = _priced_by_sum(opened, rule)
        take(solution := solve(summed, search.moment(SOLVE_SHARE, until), 0))
        if is_exact and solution.lower_bound:
            outcome.bound = max(outcome.bound, solution.lower_bound - base)
    if is_open():
        outcome = search.find(question, until, outcome)
    return _stated(asked, outcome, base, is_whole=not (cost % 1).any())


def _without_limit(instance: Instance, rule: Rule, side: Side) -> Instance:
    opened = rule._replace(high=math.inf) if side == "max" else rule._replace(low=-math.inf)
    rules = (opened if each is rule else each for each in instance.rules)
    return replace(instance, rules=tuple(each for each in rules if unsearched_limits(each)))


def _priced_by_sum(instance: Instance, rule: Rule) -> tuple[Instance, bool]:
    """With no costs but the rule's sum, and whether that is so: other rules need their assets' true costs."""
    assets, modules, nodes = instance.assets, instance.modules, instance.nodes
    is_counted, is_priced = np.zeros((2, len(assets.ids)), bool)
    is_counted[rule.assets] = True
    for each in instance.rules:
        is_priced[each.assets] |= each.by_cost
    has_own_cost = is_priced | (is_counted & rule.by_cost)
    on_edges, on_nodes = np.split(
        np.where(has_own_cost, assets.fixed_cost, is_counted & assets.decided), [instance.num_edges]
    )
    changed = replace(
        instance,
        fixed_cost=on_edges,
        closing_cost=0 * on_edges,
        unit_cost=np.zeros((1, instance.num_edges, instance.ways, 1)),
        unmet_penalty=np.where(np.isinf(instance.unmet_penalty), np.inf, 0),
        nodes=replace(nodes, fixed_cost=on_nodes, closing_cost=0 * on_nodes, unit_cost=0 * on_nodes[:, None]),
        modules=replace(modules, cost=modules.cost * has_own_cost[modules.asset]),
        supplies=replace(instance.supplies, unit_cost=0 * instance.supplies.unit_cost),
    )
    return changed, not (is_priced & ~(is_counted & rule.by_cost)).any()


def _stated(asked: RuleLimit, outcome: Outcome, base: float, is_whole: bool) -> RuleLimit:
    """`base` is the part of the sum that no decision changes; `is_whole` that the rest is a whole number."""
    sign, bound = 1 if asked.side == "max" else -1, outcome.bound
    if outcome.is_impossible:
        return replace(asked, proven=True)
    works = None if outcome.vector is None else rounded(base + sign * outcome.value, sign)
    if is_whole and math.isfinite(bound):
        bound = math.ceil(bound - ROUNDING * max(abs(bound), 1))
    if outcome.is_settled or bound >= outcome.value:
        return replace(asked, works=works, bound=works, proven=True)
    is_news = sign * base + bound > sign * asked.limit
    return replace(asked, works=works, bound=rounded(base + sign * bound, -sign) if is_news else None)


def rounded(total: float, sign: int) -> float:
    """Up or down, to a figure that can be typed. A rule lets a sum pass by its own rounding."""
    exact = Decimal(total * (1 - sign * RULE_TOLERANCE / 100))
    step = Decimal(10) ** max(min(exact.adjusted() + 1 - _DIGITS, -2), exact.adjusted() - 12)
    return float(exact.quantize(step, ROUND_CEILING if sign > 0 else ROUND_FLOOR))
