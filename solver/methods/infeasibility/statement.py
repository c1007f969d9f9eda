"""What is known of an instance that has no design, as a `Diagnosis` whose summary says all of it."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from decimal import Decimal

import numpy as np

from solver.arrays import Floats
from solver.methods.infeasibility.clash import Clash
from solver.methods.infeasibility.limits import rounded
from solver.methods.infeasibility.search import planners_rules
from solver.model.assets import Rule
from solver.model.instance import Instance
from solver.model.solution import Diagnosis, ForcedAsset, Need, RuleLimit, ScenarioDiagnosis, Share
from solver.network.lowering import Lowering
from solver.wording import joined

_NEEDS: dict[Need, str] = {
    "demand": "carry all demand that must be delivered",
    "losses": "survive every loss",
}


@dataclass
class Findings:
    clash: Clash
    limits: list[RuleLimit] = field(default_factory=list)
    of_largest: Diagnosis | None = None  # where even the largest design fails
    least_shortfall: ScenarioDiagnosis | None = None
    of_the_rest: Diagnosis | None = None  # without the rules of the clash, where there is no design even so

    @property
    def rule_ids(self) -> list[str]:
        return list(dict.fromkeys(limit.rule for limit in self.limits))


def stated(lowering: Lowering, findings: Findings) -> Diagnosis:
    instance, clash, worst = lowering.instance, findings.clash, findings.least_shortfall
    names = tuple(map(str, planners_rules(lowering).picked(clash.rules).names))
    rules = clash.stated_rules(instance)
    needs: list[Need] = []
    if clash.with_demand and lowering.costless.demand.any():
        needs.append("demand")
    if clash.with_losses:
        needs.append("losses")
    sentences = [_headline(instance, clash, needs)]
    if not clash.is_minimal and len(names) + len(clash.assets) > 1:
        sentences.append("It is not known whether each of these plays a part.")
    if len(rules) > 1:
        sentences.append("Each limit given here is for changing that rule alone.")
    for rule in rules:
        sentences.append(f"The rule {rule.id} {_terms(rule)}.")
        sentences += _shares(instance, rule, clash)
        sentences += _remedies([limit for limit in findings.limits if limit.rule == rule.id])
    if findings.of_largest:
        sentences += [
            "Even with everything built that may be, demand goes short.",
            findings.of_largest.summary,
        ]
    if worst:
        least = _exact(rounded(float(f"{worst.shortfall:.9g}"), -1))
        sentences.append(
            f"In scenario {worst.id}, every design within the rules falls short by at least {least}."
        )
    if findings.of_the_rest:
        sentences += [f"Without {joined(findings.rule_ids)}, this remains:", findings.of_the_rest.summary]
    return Diagnosis(
        " ".join(sentences),
        findings.of_largest.scenarios if findings.of_largest else (worst,) if worst else (),
        names,
        tuple(_forced(instance, asset, rules) for asset in clash.assets.tolist()),
        tuple(needs),
        clash.is_minimal,
        tuple(findings.limits),
    )


def _headline(instance: Instance, clash: Clash, needs: list[Need]) -> str:
    forced = []
    for status, is_so in (("required", instance.assets.required), ("forbidden", instance.assets.forbidden)):
        if assets := [instance.asset_name(asset) for asset in clash.assets if is_so[asset]]:
            forced.append(f"{joined(assets)} {'is' if len(assets) == 1 else 'are'} {status}")
    condition = f" while {' and '.join(forced)}" if forced else ""
    stated_rules, sources = [rule.id for rule in clash.stated_rules(instance)], clash.single_sources(instance)
    kept = []
    if stated_rules:
        kept.append(f"the rule{'s' * (len(stated_rules) > 1)} {joined(stated_rules)}")
    if sources.size:
        kept.append(f"a single source for {joined([instance.node_ids[node] for node in sources])}")
    keeps = f"keeps {' and '.join(kept)}"
    if not needs:
        return f"No design {keeps}{' together' * (len(clash.rules) > 1)}{condition}."
    subject = f"No design that {keeps}" if kept else "No design"
    return f"{subject} can {' and '.join(_NEEDS[need] for need in needs)}{condition}."


def _terms(rule: Rule) -> str:
    total = "a cost" if rule.by_cost else "a count"
    if rule.low == rule.high:
        return f"asks for {total} of exactly {_exact(rule.low)}"
    if rule.low <= 0:
        return f"allows {total} of at most {_exact(rule.high)}"
    at_most = f" and at most {_exact(rule.high)}" if np.isfinite(rule.high) else ""
    return f"asks for {total} of at least {_exact(rule.low)}{at_most}"


def _shares(instance: Instance, rule: Rule, clash: Clash) -> Iterator[str]:
    """All that every design holds is named, in the clash or not, since a limit that works must cover it."""
    assets, is_clashing = instance.assets, np.isin(rule.assets, clash.assets)
    share = _share_in(instance, rule)
    counted = [at for at in np.r_[rule.assets[is_clashing], rule.assets[~is_clashing]].tolist() if share[at]]
    held = [at for at in counted if assets.required[at] or not assets.decided[at]]
    barred = [at for at in counted if assets.forbidden[at] and at in clash.assets]
    for chosen, words in (
        (held * bool(np.isfinite(rule.high)), "What is required already adds up to {}: {}."),
        (barred * (rule.low > 0), "What is forbidden would add {}: {}."),
    ):
        has_figures = rule.by_cost and len(chosen) > 1
        parts = [instance.asset_name(at) + f" ({_exact(share[at])})" * has_figures for at in chosen]
        if parts:
            yield words.format(_exact(share[chosen].sum()), joined(parts))


def _share_in(instance: Instance, rule: Rule) -> Floats:
    """[asset]: the least that it adds to the rule's sum in a design that holds it."""
    if not rule.by_cost:
        return instance.assets.decided.astype(float)
    assets, modules = instance.assets, instance.modules
    return assets.fixed_cost + modules.fixed_total(modules.cost, len(assets.ids))


def _forced(instance: Instance, asset: int, rules: list[Rule]) -> ForcedAsset:
    return ForcedAsset(
        instance.assets.ids[asset],
        "edge" if asset < instance.num_edges else "site",
        "forbidden" if instance.assets.forbidden[asset] else "required",
        tuple(
            Share(rule.id, float(_share_in(instance, rule)[asset])) for rule in rules if asset in rule.assets
        ),
    )


def _remedies(limits: list[RuleLimit]) -> Iterator[str]:
    hopeful = [limit for limit in limits if limit.works is not None or not limit.proven]
    if limits and not hopeful:
        yield "No other limit of this rule alone would help, since something else is in the way too."
    for limit in hopeful:
        is_max = limit.side == "max"
        noun = "limit" if len(limits) == 1 else "upper limit" if is_max else "lower limit"
        beyond = "below" if is_max else "above"
        if limit.works is not None and limit.proven:
            yield f"The {'least' if is_max else 'greatest'} {noun} that works is {_exact(limit.works)}."
            continue
        if limit.works is None:
            yield f"No {noun} that works was found in time."
        else:
            yield f"The {noun} {_exact(limit.works)} works, and a {'lower' if is_max else 'higher'} one may."
        if limit.bound is not None:
            yield f"None {beyond} {_exact(limit.bound)} works."


def _exact(value: float) -> str:
    """With every digit, since a limit is there to be typed."""
    return f"{Decimal(f'{value:.14g}'):,f}"
