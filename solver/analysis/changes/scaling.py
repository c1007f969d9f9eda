"""Changes that multiply demands, costs or capacities, in records and in scenarios alike."""

from collections.abc import Iterator
from typing import Any

from solver.analysis.changes.draft import OVERRIDES, Draft, times
from solver.formats.document import Document
from solver.formats.fields import id_text
from solver.formats.schema import COST_KEYS

_SCALED = ("edges", "nodes", "supplies")


def scale_demand(draft: Draft, scaling: Document, pointer: str) -> None:
    goods, factor = draft.records("commodities"), scaling["factor"]
    chosen = draft.find("commodities", scaling.get("commodities", "all"), f"{pointer}/commodities")
    ids = {id_text(goods[commodity]["id"]): goods[commodity] for commodity in sorted(chosen)}
    own = {name: good["demand"] for name, good in ids.items() if good.get("demand") is not None}
    scenarios = draft.records("scenarios")
    if "scenarios" in scaling:
        every = draft.scenarios()
        scenarios = [
            every[at] for at in set(draft.find("scenarios", scaling["scenarios"], f"{pointer}/scenarios"))
        ]
    else:
        for name in own:
            ids[name]["demand"] = times(own[name], factor)
        own = {}
        _scale_history(draft, set(ids), factor)
    for scenario in scenarios:
        if demand := own | draft.by_id("commodities", scenario.get("demand")):
            scenario["demand"] = _scaled_among(demand, set(ids), factor)


def scale_costs(draft: Draft, scaling: Document, pointer: str) -> None:
    is_fixed = scaling.get("cost") == "fixed_cost"
    for kind, positions in _chosen(draft, scaling, pointer):
        keys = ("fixed_cost",) if is_fixed else COST_KEYS
        _scale(draft, kind, positions, keys, "cost" if is_fixed else None, scaling["factor"])


def scale_capacity(draft: Draft, scaling: Document, pointer: str) -> None:
    for kind, positions in _chosen(draft, scaling, pointer):
        _scale(draft, kind, positions, ("capacity",), "capacity", scaling["factor"])


def _chosen(draft: Draft, scaling: Document, pointer: str) -> Iterator[tuple[str, set[int]]]:
    if not any(map(scaling.get, _SCALED)):
        draft.faults.add(pointer, "needs edges, nodes or supplies")
    for kind in filter(scaling.get, _SCALED):
        yield kind, set(draft.find(kind, scaling[kind], f"{pointer}/{kind}"))


def _scale(
    draft: Draft, kind: str, positions: set[int], keys: tuple[str, ...], module_key: str | None, factor: float
) -> None:
    records, ids = draft.records(kind), draft.ids(kind)
    for record in (records[at] for at in positions if isinstance(records[at], dict)):
        record.update({key: _scaled(record[key], factor) for key in keys if key in record})
        if module_key and record.get("modules"):
            record["modules"] = [
                each | {module_key: times(each[module_key], factor)} for each in record["modules"]
            ]
    names = {ids[at] for at in positions}
    for override in filter(None, map(OVERRIDES[kind].get, keys)):
        for scenario in draft.records("scenarios"):
            if values := draft.by_id(kind, scenario.get(override)):
                scenario[override] = _scaled_among(values, names, factor)


def _scale_history(draft: Draft, names: set[str], factor: float) -> None:
    """So that a stress test of the changed instance draws the changed demand."""
    forecast = draft.document.get("forecast") or {}
    if rows := forecast.get("history"):
        scaled = [
            row | {"demand": times(row["demand"], factor)} if id_text(row["commodity"]) in names else row
            for row in rows
        ]
        draft.document["forecast"] = forecast | {"history": scaled}


def _scaled_among(values: Document, names: set[str], factor: float) -> Document:
    return {name: _scaled(value, factor) if name in names else value for name, value in values.items()}


def _scaled(value: Any, factor: float) -> Any:
    """A number, one for each commodity, or null."""
    if isinstance(value, list):
        return [_scaled(each, factor) for each in value]
    if isinstance(value, dict):
        return {name: _scaled(each, factor) for name, each in value.items()}
    return None if value is None else times(value, factor)
