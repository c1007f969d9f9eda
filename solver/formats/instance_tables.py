"""An instance document as tidy tables, which read back as the same instance."""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import Any

from solver.formats.document import Document
from solver.formats.fields import id_text
from solver.formats.json_text import compact
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.sheets.language.vocabulary import (
    DECLARED,
    PATHS,
    SCENARIO_KEYS,
    SETTINGS,
    SINGULAR,
    Column,
)
from solver.formats.sheets.language.words import BLANKS, NONE, UNLIMITED
from solver.formats.table import Cell, Table

Cells = dict[str, Cell]

_FIRST = ("nodes", "edges", "commodities", "scenarios")
_COSTS = [(kind, key) for kind in ("edges", "nodes") for key, each in DECLARED[kind].items() if each.is_cost]
_CHANGED = tuple(dict.fromkeys(column for _, column in SCENARIO_KEYS))
_OVERRIDES = ("scenario", "edge", "commodity", *_CHANGED, "node", "supply")
_PLAIN_ID = re.compile(r"\w([\w .&/()-]*\w)?")


def instance_tables(
    document: Document, limits: Limits = DEFAULT_LIMITS, every_setting: bool = False
) -> list[Table]:
    """Always all tables, so that writing over an earlier folder leaves nothing of it behind."""
    parts = {kind: _at(document, path) or [] for kind, path in PATHS.items()}
    parts["nodes"] = [node if isinstance(node, dict) else {"id": node} for node in parts["nodes"]]
    ids = {kind: [id_text(record["id"]) for record in parts[kind]] for kind in SINGULAR}
    overrides: list[Cells] = []
    for scenario in parts["scenarios"]:
        overrides += _override_rows(scenario, ids)
        limits.check("max_cells", 4 * len(overrides), "cells or more in tables")
    costs = ("edge", "commodity", *dict.fromkeys(key for _, key in _COSTS), "node")
    modules = [
        {SINGULAR[kind]: name} | _cells(module, "modules")
        for kind in ("edges", "nodes")
        for name, asset in zip(ids[kind], parts[kind], strict=True)
        for module in asset.get("modules") or ()
    ]
    return [
        _settings(document | {"directed": bool(document.get("directed"))}, every_setting),
        *(_records(kind, parts[kind]) for kind in _FIRST),
        Table.of("overrides", _OVERRIDES, overrides),
        Table.of("costs", costs, _merged(_cost_rows(parts, ids), ("edge", "node", "commodity"))),
        Table.of("modules", ("edge", "node", *DECLARED["modules"]), modules),
        *(_records(kind, records) for kind, records in parts.items() if kind not in _FIRST),
    ]


def _at(document: Any, path: Sequence[str]) -> Any:
    for key in path:
        document = (document or {}).get(key)
    return document


def _settings(document: Document, every: bool) -> Table:
    cells = ((name, _cell(_at(document, name.split(".")), column)) for name, column in SETTINGS.items())
    return Table("settings", ("setting", "value"), [row for row in cells if every or row[1] is not None])


def _records(kind: str, records: list[Document]) -> Table:
    rows = [_cells(record, kind) for record in records]
    for key in BLANKS.keys() & DECLARED[kind].keys():
        if any(record.get(key) is not None for record in records):
            # The reader would warn of a blank among filled cells.
            for record, row in zip(records, rows, strict=True):
                if record.get(key) in (None, {}) and not (key == "capacity" and record.get("modules")):
                    row[key] = UNLIMITED if key == "capacity" else NONE
    return Table.of(kind, tuple(DECLARED[kind]), rows)


def _cells(record: Document, kind: str) -> Cells:
    return {key: _cell(value, DECLARED[kind][key]) for key, value in record.items() if key in DECLARED[kind]}


def _cell(value: Any, column: Column) -> Cell:
    if value is None or (
        column.is_cost and isinstance(value, list | dict)
    ):  # that goes to the table of costs
        return None
    if column.kind == "ids" and value != "all":
        names = list(map(id_text, value))
        is_plain = names and all(_PLAIN_ID.fullmatch(name) and name.casefold() != "all" for name in names)
        return ", ".join(names) if is_plain else compact(names)
    cell: Cell = (
        compact(value) if column.kind == "metadata" else id_text(value) if column.kind == "id" else value
    )
    return cell


def _entries(value: Any, ids: list[str]) -> Iterable[tuple[str, Any]]:
    return value.items() if isinstance(value, dict) else zip(ids, value or (), strict=False)


def _value_rows(about: Cells, column: str, value: Any, commodities: list[str]) -> Iterator[Cells]:
    if isinstance(value, list | dict):
        yield from (about | {"commodity": name, column: each} for name, each in _entries(value, commodities))
    elif value is not None or column == "capacity":
        yield about | {column: UNLIMITED if value is None else value}


def _override_rows(scenario: Document, ids: dict[str, list[str]]) -> Iterator[Cells]:
    name = id_text(scenario["id"])
    for (kind, column), key in SCENARIO_KEYS.items():
        for changed, value in _entries(scenario.get(key), ids[kind]):
            yield from _value_rows(
                {"scenario": name, SINGULAR[kind]: changed}, column, value, ids["commodities"]
            )


def _cost_rows(parts: dict[str, list[Document]], ids: dict[str, list[str]]) -> Iterator[Cells]:
    for kind, key in _COSTS:
        for name, asset in zip(ids[kind], parts[kind], strict=True):
            if isinstance(asset.get(key), list | dict):
                yield from _value_rows({SINGULAR[kind]: name}, key, asset[key], ids["commodities"])


def _merged(rows: Iterable[Cells], keys: Sequence[str]) -> Iterable[Cells]:
    merged: dict[tuple[Cell, ...], Cells] = {}
    for row in rows:
        merged.setdefault(tuple(map(row.get, keys)), {}).update(row)
    return merged.values()
