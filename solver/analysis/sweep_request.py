"""Which rule a frontier sweeps, and over which limits. Loads no compiled code."""

import math
from collections.abc import Iterable
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from solver.formats.errors import shown, suggestion
from solver.formats.fields import MAX_AMOUNT
from solver.model.assets import Rule
from solver.model.instance import Instance
from solver.model.options import OptionError, Range

Side = Literal["max", "min", "both"]

ALL_SITES = "sites"  # stands for a count of all sites, unless the instance has a rule of that id
MOST_LIMITS = 50
_USUAL_COUNTS = 12
_USUAL_SHARES = (0.5, 0.75, 0.9, 1, 1.1, 1.25, 1.5)  # of a cost rule's own limit


class Sweep(NamedTuple):
    rule: Rule
    side: Side
    limits: list[float]  # rising

    def rule_at(self, limit: float) -> Rule:
        low, high = self.rule.low, self.rule.high
        return self.rule._replace(
            low=low if self.side == "max" else limit, high=high if self.side == "min" else limit
        )

    def instance_at(self, instance: Instance, limit: float) -> Instance:
        others = (rule for rule in instance.rules if rule.id != self.rule.id)
        return replace(instance, rules=(*others, self.rule_at(limit)))


def checked_sweep(
    instance: Instance, rule_id: str, limits: Iterable[float] | None = None, side: Side | None = None
) -> Sweep:
    """By default, the side that the rule limits, over values around its own."""
    rules = {rule.id: rule for rule in instance.rules}
    if (sites := np.flatnonzero(~instance.nodes.available)).size:
        rules.setdefault(ALL_SITES, Rule(ALL_SITES, False, instance.num_edges + sites))
    if (rule := rules.get(rule_id)) is None:
        raise OptionError(
            {"rule": f"names no rule of the instance: {shown(rule_id)}{suggestion(rule_id, rules)}"}
        )
    if side not in (None, *get_args(Side)):
        raise OptionError({"side": f"must be one of {', '.join(get_args(Side))}"})
    has_min, has_max = math.isfinite(rule.low), math.isfinite(rule.high)
    side = side or (
        "max" if has_max and rule.low != rule.high else "min" if has_min and not has_max else "both"
    )
    values = _usual_limits(instance, rule, side) if limits is None else list(limits)
    if not 1 <= len(values) <= MOST_LIMITS:
        raise OptionError({"limits": f"must hold 1 to {MOST_LIMITS} limits"})
    if fault := next(filter(None, map(Range(0, MAX_AMOUNT).fault, values)), None):
        raise OptionError({"limits": f"each {fault}"})
    return Sweep(rule, side, sorted({value + 0.0 for value in values}))


def _usual_limits(instance: Instance, rule: Rule, side: Side) -> list[float]:
    own = next(
        (limit for limit in (rule.high, rule.low)[:: -1 if side == "min" else 1] if math.isfinite(limit)), 0
    )
    if rule.by_cost:
        return [min(float(f"{share * own:.12g}"), MAX_AMOUNT) for share in _USUAL_SHARES]
    most = int((instance.assets.decided & ~instance.assets.forbidden)[rule.assets].sum())
    if not own:  # nothing says where the answer lies, so the steps grow
        return (
            np.geomspace(1, max(most, 1), _USUAL_COUNTS).round().tolist()
            if most > _USUAL_COUNTS
            else [*range(1, max(most, 1) + 1)]
        )
    first = max(min(int(own) - _USUAL_COUNTS // 2, most - _USUAL_COUNTS + 1), 1)
    return [*range(first, min(first + _USUAL_COUNTS, max(most, 1) + 1))]
