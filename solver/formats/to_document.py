"""From an `Instance` back to a document."""

from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.formats.document import Document
from solver.formats.overrides import without_repeats
from solver.formats.schema import COST_KEYS
from solver.model.instance import Instance


def to_document(instance: Instance) -> Document:
    """A document that loads as the same instance. Scenarios hold only what varies."""
    nodes = np.array(instance.node_ids, object)
    status = np.select([instance.required, instance.forbidden], ["required", "forbidden"], "")
    edges = _records(
        id=instance.edge_ids,
        source=nodes[instance.source],
        target=nodes[instance.target],
        fixed_cost=_listed(instance.fixed_cost),
        status=[each or None for each in status.tolist()],
    )
    commodities = _records(
        id=instance.commodity_ids,
        origin=nodes[instance.origin],
        destination=nodes[instance.destination],
        unmet_penalty=_listed(instance.unmet_penalty),
    )
    scenarios = _records(id=instance.scenario_ids, probability=_listed(instance.probability))
    _spread("demand", instance.demand, commodities, scenarios)
    _spread("capacity", instance.capacity, edges, scenarios)
    cost = without_repeats(instance.unit_cost, 2)
    for way in range(cost.shape[2]):
        _spread(
            COST_KEYS[way], cost[:, :, way, 0] if cost.shape[3] == 1 else cost[:, :, way], edges, scenarios
        )
    return {
        "name": instance.name,
        "directed": instance.directed,
        "nodes": list(instance.node_ids),
        "edges": edges,
        "commodities": commodities,
        **({} if instance.scenario_ids == ("base",) else {"scenarios": scenarios}),
    }


def _records(**columns: Any) -> list[Document]:
    rows = zip(*columns.values(), strict=True)
    return [
        {key: value for key, value in zip(columns, row, strict=True) if value is not None} for row in rows
    ]


def _spread(key: str, by_scenario: Floats, parts: list[Document], scenarios: list[Document]) -> None:
    by_scenario = without_repeats(by_scenario, 0)
    values = _listed(by_scenario[0]) if len(by_scenario) == 1 else map(_listed, by_scenario)
    for record, value in zip(parts if len(by_scenario) == 1 else scenarios, values, strict=True):
        if value is not None:
            record[key] = value


def _listed(values: Floats) -> list[Any]:
    """Whole numbers as integers, which take less room, and infinity as None."""
    finite = np.isfinite(values)
    numbers = np.where(finite, values, 0)
    plain = numbers.astype(np.int64) if (numbers == np.floor(numbers)).all() else numbers
    items: list[Any] = (plain if finite.all() else np.where(finite, plain.astype(object), None)).tolist()  # type: ignore[call-overload]
    return items
