"""The settings: from a table of them, and from the hints, which win."""

import re
from collections import Counter
from collections.abc import Mapping
from typing import Any, NamedTuple, get_args

from solver.formats.errors import shown, suggestion
from solver.formats.sheets.building.amounts import Spelling
from solver.formats.sheets.building.cells import CellReader, text_of
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.grids.grid import Cells
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.measures import LOADS, without_unit
from solver.formats.sheets.language.periods import SPANS
from solver.formats.sheets.language.vocabulary import DECLARED, MAX_HEADER_LENGTH, SETTINGS, Column
from solver.formats.sheets.language.words import squashed
from solver.formats.sheets.layout.block import Block
from solver.formats.sheets.layout.headers import meaning_in
from solver.formats.sheets.numbers import Mark, is_numeric, readings
from solver.formats.sheets.report import Report

LANE_SETTINGS = {key: DECLARED["lanes"][key] for key in ("cost_per_km", "detour", "nearest", "max_km")}
_LIMIT = re.compile(r"\b(budget|(max|min)(imum)?|at (most|least)|limit)\b", re.IGNORECASE)
_OTHER_UNITS = re.compile(
    rf"\b(miles?|cents?|pence|(?:(?<=per )|(?<=/))(?:{'|'.join(LOADS)}))\b", re.IGNORECASE
)
_CHOICES = {"decimal": get_args(Mark), "period": SPANS}
READING = {key: Column(key, "text") for key in ("decimal", "tiers", "period")} | LANE_SETTINGS


def _names() -> dict[str, str]:
    """A nested setting goes by its last key too, where no other has that."""
    known = SETTINGS | READING
    short = [
        (squashed(name), key) for key, column in known.items() for name in (key.split(".")[-1], *column.names)
    ]
    counts = Counter(name for name, _ in short)
    return {name: key for name, key in short if counts[name] == 1} | {squashed(key): key for key in known}


_NAMES = _names()


class _Given(NamedTuple):
    cell: Any
    place: str
    block: Block | None = None
    line: int = 0


def read_settings(blocks: list[Block], stated: Mapping[str, str], reader: CellReader, draft: Draft) -> None:
    given: dict[str, _Given] = {}
    for table in blocks:
        _gather(table, given, set(map(_key, stated)), draft.report)
    for name, text in stated.items():
        if key := _key(name):
            given[key] = _Given(text.strip(), f"the setting {key}")
        else:
            draft.report.refuse("", _unknown(name))
    for key in sorted(given, key=lambda key: key != "decimal"):
        cell, place, block, line = given[key]
        mark: Mark | None = draft.reading.get("decimal", block.mark if block else "point")
        mark = mark if block or "," in cell else "point"  # a flag's number may come from a program
        try:
            value = _value(key, cell, mark, reader)
        except ValueError as error:
            if block:
                draft.report.doubt(place, str(error), f"{block.grid.name}!{line + 1}")
            else:
                draft.report.refuse(place, str(error))
            continue
        draft.setting_places[tuple(key.split("."))] = place
        if key in READING:
            draft.reading[key] = value
        else:
            draft.put(key.split("."), value)
        if block and isinstance(value, int | float):
            block.remarks.append(f"{key} {shown(value)}")


def _gather(block: Block, given: dict[str, _Given], stated: set[str | None], report: Report) -> None:
    name_at, value_at = block.columns["setting"], block.columns["value"]
    for line, cells in block.rows:
        name, cell, place = (
            label(cells.get(name_at, "")),
            cells.get(value_at),
            block.cell_place(line, name_at),
        )
        key, selector = _key(name), f"{block.grid.name}!{line + 1}"
        if key is None:
            cause = _unknown(name)
            # A sheet of assumptions mostly feeds the formulas of other sheets.
            if is_numeric(cell) and _LIMIT.search(name) and not cause.endswith("?"):
                report.doubt(place, f"{cause}; a budget or a count is a row in a table of rules", selector)
            elif cause.endswith("?") or (is_numeric(cell) and "assumption" not in squashed(block.name)):
                report.doubt(place, cause, selector)
            else:
                report.warn(f"{place}: {shown(name)} is no setting, and was not read.")
        elif key in LANE_SETTINGS and key not in stated and (unit := _other_unit(cells)):
            cause = f"says {shown(unit)}, but {key} counts by the kilometre and by the unit of demand"
            report.doubt(place, f"{cause}; give it so with --setting {key}=VALUE", selector)
        elif key in given:
            report.refuse(place, f"{key} is set twice")
        elif squashed(name) == "growth" and not _is_likely_factor(cell):
            report.doubt(place, "growth multiplies demand, so a tenth more is 1.1", selector)
        elif cell is not None:
            given[key] = _Given(cell, block.cell_place(line, value_at), block, line)


def _other_unit(cells: Cells) -> str | None:
    """In a setting's name, or in a short label beside its value."""
    texts = (cell for cell in cells.values() if isinstance(cell, str) and len(cell) < 40)
    return next((found[0] for text in texts if (found := _OTHER_UNITS.search(text))), None)


def _is_likely_factor(cell: Any) -> bool:
    return cell is None or any(0.5 < value < 2 for value in readings(label(cell)).values())


def _key(name: str) -> str | None:
    name = name[:MAX_HEADER_LENGTH]
    if (meaning := meaning_in(name, "edges")) and meaning.key == "cost_per_km":
        return meaning.key if meaning.measure.length != "miles" else None
    forms = (squashed(name), *(form for form, _ in without_unit(name)[:1]))
    return next((_NAMES[form] for form in forms if form in _NAMES), None)


def _unknown(name: str) -> str:
    return f"unknown setting {shown(name)}{suggestion(name, [*SETTINGS, *READING], 0.75)}"


def _value(key: str, cell: Any, mark: Mark | None, reader: CellReader) -> Any:
    column = SETTINGS.get(key) or READING[key]
    value = reader.value(cell, column, Spelling(mark))
    if key in _CHOICES:
        value = {".": "point", ",": "comma"}.get(value, value.casefold())
        if value not in _CHOICES[key]:
            raise ValueError(f"must be {' or '.join(_CHOICES[key])}, not {shown(text_of(cell))}")
    if key in LANE_SETTINGS and (fault := column.field.fault(value)):
        raise ValueError(fault)
    return value
