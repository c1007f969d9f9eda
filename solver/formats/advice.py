"""Warnings: what is valid in an instance, but may not be what its author meant."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats
from solver.formats.errors import listed, shown
from solver.formats.rule_coverage import Coverage, coverages
from solver.model.instance import Instance

_WIDEST_SPAN = 1e9
_MOST_RULES = 5


def warnings_about(instance: Instance, document: dict[str, Any]) -> Iterator[str]:
    scenarios = document.get("scenarios") or []
    total = sum(scenario.get("probability") or 0 for scenario in scenarios)
    if total and abs(total - 1) > 1e-9:
        yield f"The probabilities sum to {total:.10g} and were rescaled to 1."
    parts = (*document["edges"], *scenarios)
    if instance.directed and any(part.get("reverse_unit_cost") is not None for part in parts):
        yield "reverse_unit_cost has no effect in a directed network."

    if instance.directed and document.get("duplex"):
        yield "duplex has no effect in a directed network."
    if document.get("survive") is not None and not instance.survival.losses:
        yield "survive has no effect, since it names nothing that could be lost."

    isolated = np.ones(instance.num_nodes, bool)
    isolated[instance.source] = isolated[instance.target] = False
    yield from _naming("Nodes that no edge touches", instance.node_ids, isolated)
    idle = instance.demand.max(axis=0) == 0
    yield from _naming("Commodities with no demand in any scenario", instance.commodity_ids, idle)
    free = (instance.unmet_penalty == 0) & ~idle
    yield from _naming("Commodities that may be dropped at no cost", instance.commodity_ids, free)
    has_modules = np.bincount(instance.modules.asset, minlength=len(instance.assets.ids)) > 0
    closed = ~instance.capacity.any(axis=0) & instance.allowed & ~has_modules[: instance.num_edges]
    yield from _naming("Edges with capacity 0 in every scenario", instance.edge_ids, closed)
    unpriced = [edge.get("fixed_cost") is None and not edge.get("modules") for edge in document["edges"]]
    free = np.array(unpriced) & instance.allowed & ~instance.available
    yield from _naming("Edges that are free to build, having no fixed_cost", instance.edge_ids, free)
    yield from _about_assets(instance, has_modules)
    yield from _about_rules(coverages(instance, document))
    yield from _about_products(instance)

    for name, values in (("Demands", instance.demand), ("Unit costs", instance.unit_cost)):
        yield from _wide_span(name, values)


def _about_assets(instance: Instance, has_modules: Bools) -> Iterator[str]:
    assets, nodes = instance.assets, instance.nodes
    priced = np.r_[instance.fixed_cost + instance.closing_cost, nodes.fixed_cost + nodes.closing_cost] > 0
    what = "Available, so that no fixed or closing cost is ever paid"
    yield from _naming(what, assets.ids, priced & ~assets.decided)
    what = "Available edges whose fixed or closing cost is paid, since single sourcing decides them"
    yield from _naming(what, assets.ids, priced & assets.assignable)
    yield from _naming(
        "max_modules without modules", assets.ids, np.isfinite(assets.max_modules) & ~has_modules
    )


def _about_rules(rules: list[Coverage]) -> Iterator[str]:
    if idle := [each.rule.id for each in rules if each.is_empty]:
        yield f"Rules whose sum is 0 in every design: {listed(idle)}."
    for each in [each for each in rules if each.skipped.size and not each.is_empty][:_MOST_RULES]:
        cause = '"all" is every site' if each.rule.by_cost else "what is available is not counted"
        yield f"The rule {shown(each.rule.id)} leaves out {each.names(each.skipped)}, since {cause}."


def _about_products(instance: Instance) -> Iterator[str]:
    products = np.arange(len(instance.product_ids))
    for what, users in (("no supply", instance.supplies.product), ("no commodity", instance.product)):
        yield from _naming(f"Products with {what}", instance.product_ids, ~np.isin(products, users))


def _naming(what: str, ids: tuple[str, ...], chosen: Bools) -> Iterator[str]:
    if chosen.any():
        yield f"{what}: {listed([ids[position] for position in np.flatnonzero(chosen)])}."


def _wide_span(name: str, values: Floats) -> Iterator[str]:
    least, most = values.min(where=values > 0, initial=np.inf), values.max()
    if most > least * _WIDEST_SPAN:
        yield f"{name} range from {least:g} to {most:g}; the smallest may be lost in rounding."
