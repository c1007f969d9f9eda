"""Where a graph's nodes are: on the globe, or merely in a drawing."""

from collections.abc import Mapping
from contextlib import suppress
from math import inf
from typing import Any, NamedTuple

from solver.formats.document import Document
from solver.formats.fields import MAX_AMOUNT
from solver.formats.networks.loose import key_of, plain

# What drawing programs save beside plain x and y: Gephi's colour or size, and d3's velocity.
_DRAWN_WITH = ({"r", "g", "b"}, {"size", "label"}, {"vx", "vy"})


class Placed(NamedTuple):
    rows: list[Document]  # each node's values, with its position under names that mean x and y
    is_drawn: bool = False
    is_named: bool = False  # as longitude and latitude


def placed_rows(graph: Any) -> Placed:
    """Longitudes and latitudes that are called so win over any other position."""
    rows = [dict(values) for _, values in graph.nodes(data=True)]
    keys = {name: key_of("nodes", name) for name in {name for row in rows for name in row}}
    axes = {name: key for name, key in keys.items() if key in ("x", "y")}
    degrees = {name: key for name, key in axes.items() if str(name).casefold() != key}
    if set(degrees.values()) == {"x", "y"}:
        rows = [{name: row[name] for name in row if name in degrees or name not in axes} for row in rows]
        rows = [row | {name: _number(row[name]) for name in degrees if name in row} for row in rows]
        return Placed(rows, is_named=True)
    rows = [{axes.get(name, name): row[name] for name in row} | _own(row) for row in rows]
    is_drawn = any([_take_position(row) for row in rows])  # noqa: C419 (each row is changed)
    # The layouts of networkx fill the unit square, which on the globe is open sea.
    extent = max((abs(value) for row in rows for value in _position(row).values()), default=inf)
    return Placed(rows, is_drawn or extent <= 1 + 1e-9)


def _own(row: Document) -> Document:
    return {key: row[key] for key in "xy" if key in row}


def _take_position(row: Document) -> bool:
    """Put it under `x` and `y` as numbers, and say whether a drawing program saved it."""
    if isinstance(pair := plain(row.get("pos")), list) and len(pair) == 2:
        del row["pos"]
        row |= dict(zip("xy", pair, strict=True)) | _own(row)
    if position := _position(row):
        row |= position
        return any(row.keys() >= each for each in _DRAWN_WITH)
    if position := _position(row.get("graphics")):
        del row["graphics"]
        row |= position
    return bool(position)


def _position(values: Any) -> Document:
    found = {key: _number(values.get(key)) for key in "xy"} if isinstance(values, Mapping) else {}
    is_sound = all(type(value) in (int, float) and abs(value) <= MAX_AMOUNT for value in found.values())
    return found if is_sound else {}


def _number(value: Any) -> Any:
    """yEd and OSMnx save coordinates as text."""
    if isinstance(value, str):
        with suppress(ValueError):
            return float(value)
    return plain(value)
