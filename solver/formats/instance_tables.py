"""An instance document as tidy tables, which read back as the same instance."""

from collections.abc import Iterable, Iterator
from typing import Any

from solver.formats.document import Document
from solver.formats.fields import id_text
from solver.formats.json_text import compact
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.schema import COST_KEYS
from solver.formats.sheets.layout import COLUMNS, ID_COLUMNS, UNLIMITED
from solver.formats.table import Cell, Table

Row = tuple[Cell, ...]

_SETTINGS = ("name", "directed", "metadata")


def instance_tables(document: Document, limits: Limits = DEFAULT_LIMITS) -> list[Table]:
    """Always all tables, so that writing over an earlier folder leaves nothing of it behind."""
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    parts = {kind: document.get(kind) or [] for kind in ("edges", "commodities", "scenarios")}
    edges, commodities = ([id_text(part["id"]) for part in parts[kind]] for kind in ("edges", "commodities"))
    settings = _cells(
        {key: document.get(key) for key in _SETTINGS} | {"directed": bool(document.get("directed"))}
    )
    own_costs = [[_if_nested(edge.get(key)) for edge in parts["edges"]] for key in COST_KEYS]
    overrides: list[Row] = []
    for scenario in parts["scenarios"]:
        overrides += _override_rows(scenario, edges, commodities)
        limits.check("max_cells", len(overrides) * len(COLUMNS["overrides"]), "cells or more in tables")
    return [
        Table("settings", COLUMNS["settings"], list(settings.items())),
        *(
            Table.of(kind, COLUMNS[kind], map(_cells, items))
            for kind, items in {"nodes": nodes, **parts}.items()
        ),
        Table("overrides", COLUMNS["overrides"], overrides),
        Table("costs", COLUMNS["costs"], list(_cost_rows(own_costs, edges, commodities))),
    ]


def _if_nested(value: Any) -> Any:
    return value if isinstance(value, list | dict) else None


def _cells(record: Document) -> dict[str, Cell]:
    """A record's single values. Its lists and objects go to the tables of costs and overrides."""
    cells = {key: value for key, value in record.items() if _if_nested(value) is None}
    cells.update({key: id_text(record[key]) for key in ID_COLUMNS.keys() & record.keys()})
    if record.get("metadata") is not None:
        cells["metadata"] = compact(record["metadata"])
    return cells


def _entries(value: Any, ids: list[str]) -> Iterable[tuple[str, Any]]:
    return value.items() if isinstance(value, dict) else zip(ids, value or (), strict=False)


def _override_rows(scenario: Document, edges: list[str], commodities: list[str]) -> Iterator[Row]:
    name = id_text(scenario["id"])
    for commodity, demand in _entries(scenario.get("demand"), commodities):
        yield name, None, commodity, demand, None, None, None
    for edge, capacity in _entries(scenario.get("capacity"), edges):
        yield name, edge, None, None, UNLIMITED if capacity is None else capacity, None, None
    for row in _cost_rows([scenario.get(key) for key in COST_KEYS], edges, commodities):
        yield name, *row[:2], None, None, *row[2:]


def _cost_rows(ways: list[Any], edges: list[str], commodities: list[str]) -> Iterator[Row]:
    """Edge, commodity (None for all), and the cost each way."""
    costs: dict[tuple[str, str | None], list[Cell]] = {}
    for way, by_edge in enumerate(ways):
        for edge, value in _entries(by_edge, edges):
            for commodity, cost in (
                [(None, value)] if _if_nested(value) is None else _entries(value, commodities)
            ):
                if cost is not None:
                    costs.setdefault((edge, commodity), [None, None])[way] = cost
    return ((*key, *both) for key, both in costs.items())
