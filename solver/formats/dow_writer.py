"""An instance as a .dow file, where that narrow format can hold it."""

from collections.abc import Iterable, Iterator
from pathlib import Path
from typing import Any

import numpy as np

from solver.formats.document import Document, Loaded
from solver.formats.dow import NAME_PREFIX
from solver.formats.errors import Fault, InputError
from solver.formats.json_text import compact
from solver.formats.saving import save_all
from solver.formats.schema import COST_KEYS, PART_SCHEMAS, TABLES
from solver.model.instance import Instance

# The keys that the format holds, at least for some values. Any other that is in use is named in the refusal.
_HELD = {
    "settings": {"name", "directed", *PART_SCHEMAS},
    "nodes": {"id"},
    "edges": {"id", "source", "target", "capacity", "fixed_cost", "status", *COST_KEYS},
    "commodities": {"id", "origin", "destination", "demand", "unmet_penalty"},
    "scenarios": {"id", "probability", "demand", "capacity", *COST_KEYS},
}
_LABELS = {
    **dict.fromkeys("xy", "coordinates"),
    **{"metadata": "metadata", "units": "units", "group": "groups", "distance": "distances"},
}


def write_dow(
    loaded: Loaded, path: Path, scenario_path: Path | None = None, drop_labels: bool = False
) -> None:
    """`drop_labels` accepts the loss of ids, coordinates, metadata and other labels, and no other loss."""
    instance = loaded.instance
    losses = list(_model_losses(instance, scenario_path is not None))
    for table, key in _keys_in_use(loaded.document):
        if key not in _LABELS:
            losses.append(key if table == "settings" else f"the {key} of {table}")
    if not drop_labels:
        labels = _label_losses(loaded, scenario_path is not None)
        losses += [f"{loss} (--drop-labels accepts that loss)" for loss in labels]
    if losses:
        raise InputError(Fault("", f"a .dow file cannot hold {loss}") for loss in losses)
    own = [commodity.get("demand") for commodity in loaded.document["commodities"]]
    demand = own if scenario_path and None not in own else instance.demand[0]
    arcs = (instance.source + 1, instance.target + 1, instance.unit_cost[0, :, 0, 0], instance.capacity[0])
    rows = [
        (instance.num_nodes, instance.num_edges, instance.num_commodities),
        *((*arc, 1, at) for at, arc in enumerate(zip(*arcs, instance.fixed_cost, strict=True), 1)),
        *zip(instance.origin + 1, instance.destination + 1, demand, strict=True),
    ]
    files = {path: f"{NAME_PREFIX}{compact(instance.name)}\n".encode() + _lines(rows)}
    if scenario_path:
        scenarios = np.column_stack([instance.probability, instance.demand])
        files[scenario_path] = _lines([(instance.num_scenarios,), *scenarios])
    save_all(files)


def _lines(rows: Iterable[Iterable[Any]]) -> bytes:
    words = ([repr(float(value)).removesuffix(".0").rjust(7) for value in row] for row in rows)
    return "".join(f" {' '.join(row)}\n" for row in words).encode()


def _keys_in_use(document: Document) -> Iterator[tuple[str, str]]:
    """Each table and key beyond those held that has another value than its default."""
    for table, held in _HELD.items():
        records = [document] if table == "settings" else document.get(table) or ()
        records = [record for record in records if isinstance(record, dict)]
        for key, field in TABLES[table].fields.items():
            unused: list[Any] = [None, [], {}] + (
                [] if key == "fixed_cost" else [field.default]
            )  # 0 makes a site too
            if key not in held and any(record.get(key) not in unused for record in records):
                yield table, key


def _model_losses(instance: Instance, has_scenario_file: bool) -> Iterator[str]:
    needs = {
        "undirected edges": not instance.directed,
        "unlimited capacities": np.isinf(instance.capacity).any(),
        "required or forbidden edges": (instance.required | instance.forbidden).any(),
        "available edges": instance.available.any(),
        "penalties for unmet demand": np.isfinite(instance.unmet_penalty).any(),
        "capacities that vary by scenario": len(instance.capacity) > 1,
        "costs that vary by scenario": len(instance.unit_cost) > 1,
        "costs that vary by commodity": instance.unit_cost.shape[3] > 1,
        "scenarios (--scenario-output writes their demands to a second file)": (
            instance.num_scenarios > 1 and not has_scenario_file
        ),
    }
    return (what for what, needed in needs.items() if needed)


def _label_losses(loaded: Loaded, has_scenario_file: bool) -> Iterator[str]:
    instance, document = loaded.instance, loaded.document
    if not all(
        _is_counted(ids, "") for ids in (instance.node_ids, instance.edge_ids, instance.commodity_ids)
    ):
        yield "ids other than 1, 2, 3 and so on"
    scenarios = instance.scenario_ids
    if scenarios != ("base",) and not (
        (has_scenario_file or len(scenarios) > 1) and _is_counted(scenarios, "s")
    ):
        yield "the names of scenarios"
    yield from dict.fromkeys(_LABELS[key] for _, key in _keys_in_use(document) if key in _LABELS)


def _is_counted(ids: tuple[str, ...], prefix: str) -> bool:
    return all(name == f"{prefix}{position}" for position, name in enumerate(ids, 1))
