"""From a draft to the arrays of an `Instance`, with the checks that span several keys."""

from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.costs import Costs
from solver.formats.draft import Draft
from solver.formats.errors import shown, suggestion
from solver.formats.fields import id_text
from solver.formats.overrides import Overrides
from solver.formats.parts import Part
from solver.formats.rules import read_rules, read_survival
from solver.formats.selections import is_site
from solver.model.assets import Modules, Nodes, Supplies, Units
from solver.model.instance import Instance


def to_instance(draft: Draft) -> Instance:
    """Raises the draft's faults, with those found here."""
    nodes, edges, commodities = draft.nodes, draft.edges, draft.commodities
    source, target = edges.ends("source", "target", nodes)
    origin, destination = commodities.ends("origin", "destination", nodes)
    products = _Products(draft)
    overrides = Overrides(draft)
    costs = Costs(draft, overrides)
    streams = set(zip(origin.tolist(), products.demanded.tolist(), costs.cost_class.tolist(), strict=True))
    draft.limits.check_product(edges=len(edges), streams=len(streams), scenarios=overrides.num_scenarios)
    modules = _modules(draft)
    edge_values, node_values = _asset_values(edges), _asset_values(nodes)
    _check_statuses(draft)
    edge_values["capacity"] = overrides.by_scenario("capacity", edge_values["capacity"], modules.asset)
    values: dict[str, Any] = {
        "probability": overrides.probability(),
        "demand": overrides.demand(),
        "unit_cost": costs.of_edges(),
        "availability": overrides.by_scenario("availability"),
        "nodes": Nodes(
            single_source=nodes.numbers("single_source") > 0,
            availability=overrides.by_scenario("node_availability"),
            unit_cost=costs.of_nodes(),
            **node_values,
        ),
        "supplies": Supplies(
            ids=draft.supplies.ids,
            product=products.supplied,
            node=draft.supplies.references("node", nodes),
            unit_cost=draft.supplies.numbers("unit_cost"),
            capacity=overrides.by_scenario("supply", draft.supplies.numbers("capacity")),
        ),
        "rules": read_rules(draft),
        "survival": read_survival(draft),
    }
    draft.faults.raise_any()
    if max(values["unit_cost"].shape[3], values["nodes"].unit_cost.shape[1]) > 1:
        values["cost_class"] = costs.cost_class
    return Instance(
        name=draft.setting("name") or "unnamed",
        directed=draft.setting("directed"),
        duplex=draft.setting("duplex") and not draft.setting("directed"),
        horizon=float(draft.setting("horizon")),
        units=Units(**draft.setting("units") or {}),
        node_ids=nodes.ids,
        edge_ids=edges.ids,
        commodity_ids=commodities.ids,
        scenario_ids=draft.scenarios.ids or ("base",),
        product_ids=products.ids,
        source=source,
        target=target,
        origin=origin,
        destination=destination,
        product=products.demanded,
        unmet_penalty=commodities.numbers("unmet_penalty"),
        modules=modules,
        **edge_values,
        **values,
    )


def _asset_values(part: Part) -> dict[str, Any]:
    """What edges and nodes have alike."""
    status = np.array(part.values("status"), object)
    available = (
        [not is_site(node) for node in part.records] if part.kind == "nodes" else status == "available"
    )
    return {
        **{key: part.numbers(key) for key in ("fixed_cost", "closing_cost", "max_modules")},
        "capacity": _own_capacity(part),
        "required": status == "required",
        "forbidden": status == "forbidden",
        "available": np.array(available, bool),
    }


def _own_capacity(part: Part) -> Floats:
    capacity = part.numbers("capacity")
    for at, modules, _ in part.given("modules"):
        if modules and np.isinf(capacity[at]):
            capacity[at] = 0
    return capacity


def _check_statuses(draft: Draft) -> None:
    for at, edge in enumerate(draft.edges.records):
        is_unpriced = edge.get("fixed_cost") is None and edge.get("status") is None
        if is_unpriced and not draft.faults.holds(f"/edges/{at}/status"):
            cause = "must not be null" if "fixed_cost" in edge else "is required"
            draft.edges.fault(at, "fixed_cost", f'{cause}, unless the edge has a status such as "available"')
    if not draft.setting("directed") and not draft.faults.holds("/directed"):
        for at, is_single, _ in draft.nodes.given("single_source"):
            if is_single:
                draft.nodes.fault(at, "single_source", "needs a directed network; set directed to true")


def _modules(draft: Draft) -> Modules:
    every, assets = Part("modules", None, draft.faults), []
    fixed: list[float] = []
    for first, part in ((0, draft.edges), (len(draft.edges), draft.nodes)):
        for at, items, _ in part.given("modules"):
            own = Part("modules", items, draft.faults, f"{part.pointer}/{at}")
            every.records += own.records
            fixed += _fixed_counts(own, part, at).tolist()
            assets += [first + at] * len(own)
    ids = tuple(id_text(name or 0) for name in every.values("id"))
    numbers = {key: every.numbers(key) for key in ("capacity", "cost", "max_count")}
    return Modules(ids, np.array(assets, np.int64), fixed_count=np.array(fixed), **numbers)


def _fixed_counts(modules: Part, owners: Part, at: int) -> Floats:
    """Of one asset's modules: inf for all, or for none."""
    counts = modules.numbers("fixed_count")
    if np.isinf(counts).all():
        return counts
    counts[np.isinf(counts)] = 0
    most = modules.numbers("max_count")
    for module in np.flatnonzero(counts > most).tolist():
        modules.fault(module, "fixed_count", f"must be at most its max_count, {most[module]:.0f}")
    if (room := owners.records[at].get("max_modules")) is not None and counts.sum() > room:
        owners.fault(at, "max_modules", f"must be at least the sum of fixed_count, {counts.sum():.0f}")
    return counts


class _Products:
    """They have no list of their own, and are numbered as commodities and then supplies name them."""

    def __init__(self, draft: Draft) -> None:
        self._numbers: dict[str, int] = {}
        self.demanded, self.supplied = self._numbered(draft.commodities), self._numbered(draft.supplies)
        self.ids = tuple(self._numbers)
        commodities, supplied = draft.commodities, {self.ids[at] for at in self.supplied if at >= 0}
        knows_supplies = (self.supplied >= 0).all() and not draft.faults.holds("/supplies")
        for at, commodity in enumerate(commodities.records):
            if self.demanded[at] < 0:
                if commodity.get("origin") is None and not draft.faults.holds(f"/commodities/{at}/product"):
                    commodities.fault(at, "origin", "is required, unless the commodity has a product")
            elif commodity.get("origin") is not None:
                commodities.fault(at, "product", "cannot stand beside an origin; give one of them")
            elif (name := self.ids[self.demanded[at]]) not in supplied:
                # With a penalty this has a meaning, and gets a warning.
                is_needed = commodity.get("unmet_penalty") is None
                if is_needed and knows_supplies:
                    hint = suggestion(name, supplied)
                    commodities.fault(at, "product", f"there is no supply of {shown(name)}{hint}")

    def _numbered(self, part: Part) -> Ints:
        numbers = np.full(len(part), -1)
        for at, name, _ in part.given("product"):
            numbers[at] = self._numbers.setdefault(id_text(name), len(self._numbers))
        return numbers
