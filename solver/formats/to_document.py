"""From an `Instance` back to a document."""

from collections import Counter
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.formats.document import Document
from solver.formats.overrides import without_repeats
from solver.formats.schema import COST_KEYS, TABLES
from solver.model.assets import Nodes
from solver.model.instance import Instance


def to_document(instance: Instance) -> Document:
    """A document that loads as the same instance. Scenarios hold only what varies."""
    names = np.array([*instance.node_ids, None], object)  # so that -1 is none
    products = np.array([*instance.product_ids, None], object)
    edges = _records(
        id=instance.edge_ids, source=names[instance.source], target=names[instance.target], **_asset(instance)
    )
    commodities = _records(
        id=instance.commodity_ids,
        origin=names[instance.origin],
        product=products[instance.product],
        destination=names[instance.destination],
        unmet_penalty=_listed(instance.unmet_penalty),
    )
    supplies = _records(
        id=instance.supplies.ids,
        product=products[instance.supplies.product],
        node=names[instance.supplies.node],
        unit_cost=_unless_default("supplies", "unit_cost", instance.supplies.unit_cost),
    )
    nodes = _nodes(instance)
    _add_modules(instance, edges + nodes)
    parts = {
        "nodes": [node["id"] if len(node) == 1 else node for node in nodes],
        "edges": edges,
        "supplies": supplies,
        "commodities": commodities,
        "scenarios": _scenarios(instance, edges, commodities, supplies),
        "rules": _rules(instance),
        "survive": _survive(instance),
        "duplex": instance.duplex,
        "horizon": instance.horizon != 1 and instance.horizon,
        "units": {key: unit for key, unit in vars(instance.units).items() if unit is not None},
    }
    used = {key: value for key, value in parts.items() if value}
    return {"name": instance.name, "directed": instance.directed, **used}


def _asset(assets: Instance | Nodes) -> dict[str, Any]:
    """What edges and nodes have alike."""
    table = "nodes" if isinstance(assets, Nodes) else "edges"
    unpriced = assets.available & (assets.fixed_cost == 0)
    says_available = assets.available & ~unpriced if table == "nodes" else assets.available
    statuses = {"required": assets.required, "forbidden": assets.forbidden, "available": says_available}
    return {
        "fixed_cost": _listed(np.where(unpriced, np.inf, assets.fixed_cost)),
        "status": [each or None for each in np.select([*statuses.values()], [*statuses], "").tolist()],
        **{key: _unless_default(table, key, getattr(assets, key)) for key in ("closing_cost", "max_modules")},
    }


def _nodes(instance: Instance) -> list[Document]:
    nodes = instance.nodes
    costs = _costs(instance, nodes.unit_cost)
    return _records(
        id=instance.node_ids,
        **_asset(nodes),
        capacity=_listed(nodes.capacity),
        unit_cost=[
            cost if is_paid else None for cost, is_paid in zip(costs, nodes.unit_cost.max(1), strict=True)
        ],
        single_source=[is_single or None for is_single in nodes.single_source.tolist()],
    )


def _add_modules(instance: Instance, assets: list[Document]) -> None:
    modules = instance.modules
    keys = "capacity", "cost", "max_count", "fixed_count"
    numbers = {key: _listed(getattr(modules, key)) for key in keys}
    for asset, record in zip(modules.asset, _records(id=modules.ids, **numbers), strict=True):
        assets[asset].setdefault("modules", []).append(record)


def _scenarios(
    instance: Instance, edges: list[Document], commodities: list[Document], supplies: list[Document]
) -> list[Document]:
    """Also gives the other records what is the same in all scenarios."""
    scenarios = _records(id=instance.scenario_ids, probability=_listed(instance.probability))

    def spread(key: str, values: Floats, records: list[Document], own_key: str = "") -> None:
        values = without_repeats(values, 0)
        rows = [_costs(instance, row) if key in COST_KEYS else _listed(row) for row in values]
        if len(rows) == 1:
            _fill(records, own_key or key, rows[0])
        else:
            _fill(scenarios, key, rows)

    spread("demand", instance.demand, commodities)
    spread("capacity", instance.capacity, edges)
    spread("supply", instance.supplies.capacity, supplies, "capacity")
    cost = without_repeats(instance.unit_cost, 2)
    for way in range(cost.shape[2]):
        spread(COST_KEYS[way], cost[:, :, way], edges)
    if len(instance.capacity) > 1 and any("modules" in edge for edge in edges):
        _keep_capacity_beside_modules(edges, scenarios)
    for key, shares, ids in (
        ("availability", instance.availability, instance.edge_ids),
        ("node_availability", instance.nodes.availability, instance.node_ids),
    ):
        rows = np.broadcast_to(shares, (len(scenarios), len(ids)))
        _fill(
            scenarios,
            key,
            [{ids[at]: row.item(at) for at in np.flatnonzero(row < 1)} or None for row in rows],
        )
    return [] if scenarios == [{"id": "base", "probability": 1}] else scenarios


def _keep_capacity_beside_modules(edges: list[Document], scenarios: list[Document]) -> None:
    """No scenario may set the capacity of an edge with modules."""
    for edge, capacity in zip(edges, scenarios[0]["capacity"], strict=True):
        if "modules" in edge:
            edge["capacity"] = capacity
    for scenario in scenarios:
        pairs = zip(edges, scenario["capacity"], strict=True)
        scenario["capacity"] = {edge["id"]: capacity for edge, capacity in pairs if "modules" not in edge}


def _costs(instance: Instance, cost: Floats) -> list[Any]:
    """For each row of [asset, column|1]: a number, an object keyed by product, or a full list."""
    if cost.shape[1] == 1:
        return _listed(cost[:, 0])
    if not instance.product_ids or not set(instance.product_ids).isdisjoint(instance.commodity_ids):
        return _listed(cost[:, instance.cost_class])
    pairs = list(zip(instance.product.tolist(), instance.cost_class.tolist(), strict=True))
    usual = {product: column for (product, column), _ in Counter(pairs).most_common()[::-1] if product >= 0}
    columns = {instance.product_ids[product]: column for product, column in usual.items()}
    for name, (product, column) in zip(instance.commodity_ids, pairs, strict=True):
        if usual.get(product) != column:
            columns[name] = column
    return [dict(zip(columns, row, strict=True)) for row in _listed(cost[:, list(columns.values())])]


def _rules(instance: Instance) -> list[Document]:
    rules = instance.rules
    records = _records(
        id=[rule.id for rule in rules],
        sum=["cost" if rule.by_cost else "count" for rule in rules],
        min=_listed(np.array([rule.low for rule in rules])),
        max=_listed(np.array([rule.high for rule in rules])),
    )
    return [record | _named(instance, rule.assets) for record, rule in zip(records, rules, strict=True)]


def _survive(instance: Instance) -> Document:
    losses, scenarios, share = instance.survival
    if not losses:
        return {}
    alone: list[int] = []  # these come first, in the order of the assets
    for name, assets in losses:
        if len(assets) != 1 or name != instance.assets.ids[assets[0]] or instance.assets.forbidden[assets[0]]:
            break
        if alone and assets[0] <= alone[-1]:
            break
        alone += assets
    return _named(instance, alone) | {
        "together": [{"id": loss.id} | _named(instance, loss.assets) for loss in losses[len(alone) :]],
        "share": share,
        "scenarios": [instance.scenario_ids[scenario] for scenario in scenarios],
    }


def _named(instance: Instance, assets: Any) -> Document:
    ids, first_node = instance.assets.ids, instance.num_edges
    return {
        "edges": [ids[asset] for asset in assets if asset < first_node],
        "nodes": [ids[asset] for asset in assets if asset >= first_node],
    }


def _records(**columns: Any) -> list[Document]:
    rows = zip(*columns.values(), strict=True)
    return [
        {key: value for key, value in zip(columns, row, strict=True) if value is not None} for row in rows
    ]


def _fill(records: list[Document], key: str, values: list[Any]) -> None:
    for record, value in zip(records, values, strict=True):
        if value is not None:
            record[key] = value


def _unless_default(table: str, key: str, values: Floats) -> list[Any]:
    return _listed(np.where(values == TABLES[table].fields[key].default, np.inf, values))


def _listed(values: Floats) -> list[Any]:
    """Whole numbers as integers, which take less room, and infinity as None."""
    finite = np.isfinite(values)
    numbers = np.where(finite, values, 0)
    plain = numbers.astype(np.int64) if (numbers == np.floor(numbers)).all() else numbers
    items: list[Any] = (plain if finite.all() else np.where(finite, plain.astype(object), None)).tolist()  # type: ignore[call-overload]
    return items
