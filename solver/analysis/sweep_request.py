"""Which rule a frontier sweeps, and over which limits. Loads no compiled code."""

import math
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple, get_args

import numpy as np

from solver.analysis.requests import design_of
from solver.analysis.tiers import sites_of_tier
from solver.formats.document import Document
from solver.formats.errors import shown, suggestion
from solver.formats.fields import MAX_AMOUNT
from solver.formats.figures import measure_of
from solver.model.assets import Rule
from solver.model.design import Design
from solver.model.instance import Instance
from solver.model.options import OptionError, Range

Side = Literal["max", "min", "both"]

SITE_COUNT = "sites"  # stands for a count of sites, unless the instance has a rule of that id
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

    def restricts(self, instance: Instance, limit: float) -> bool:
        """Whether every design within this limit keeps the instance's own rule of that id, if it has one."""
        swept, own = self.rule_at(limit), (rule for rule in instance.rules if rule.id == self.rule.id)
        return all(rule.low <= swept.low and swept.high <= rule.high for rule in own)


def counted_sites(
    instance: Instance, document: Document, rule_id: str, group: str | None = None
) -> list[str] | None:
    """The sites that a sweep of their number counts. None for all of them, and for a rule of the instance."""
    if rule_id != SITE_COUNT or any(rule.id == SITE_COUNT for rule in instance.rules):
        if group is not None:
            raise OptionError({"group": f"does not apply to the instance's own rule {shown(rule_id)}"})
        return None
    sites = sites_of_tier(instance, document, group)
    return sites if len(sites) < np.count_nonzero(~instance.nodes.available) else None


def checked_sweep(
    instance: Instance,
    rule_id: str,
    limits: Iterable[float] | None = None,
    side: Side | None = None,
    sites: Sequence[str] | None = None,  # from `counted_sites`
) -> Sweep:
    """By default, the side that the rule limits, over values around its own."""
    rules = {rule.id: rule for rule in instance.rules}
    counted = (
        [instance.node_index[name] for name in sites] if sites else np.flatnonzero(~instance.nodes.available)
    )
    if len(counted):
        rules.setdefault(SITE_COUNT, Rule(SITE_COUNT, False, instance.num_edges + np.array(counted)))
    if (rule := rules.get(rule_id)) is None:
        raise OptionError(
            {"rule": f"names no rule of the instance: {shown(rule_id)}{suggestion(rule_id, rules)}"}
        )
    if not rule.by_cost and not instance.assets.decided[rule.assets].any():
        raise OptionError({"rule": "counts nothing, since all that it names are merely available"})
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


def best_known(
    sweep: Sweep, instance: Instance, shown: Sequence[Document], risk_weight: float
) -> list[Design]:
    """Of designs with their figures, those that may be best at some limit, so that few need pricing again."""
    best: dict[Hashable, tuple[float, Design]] = {}
    for figures in shown:
        design = design_of(instance, figures)
        objective = design.fixed_cost + figures["expected_routing_cost"] + risk_weight * figures["risk"]
        # Risks by different measures do not compare, and a design that failed may fail again.
        rivals = measure_of(figures), figures.get("diagnosis") and design.key
        for limit in sweep.limits:
            if design.keeps(sweep.rule_at(limit)) and objective < best.get((limit, rivals), (math.inf,))[0]:
                best[limit, rivals] = objective, design
    return list({design.key: design for _, design in best.values()}.values())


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
