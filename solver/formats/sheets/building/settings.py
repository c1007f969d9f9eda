"""The settings: from a table of them, and from the hints, which win."""

from collections import Counter
from collections.abc import Mapping
from typing import Any, get_args

from solver.formats.errors import shown, suggestion
from solver.formats.fields import MAX_FACTOR, number_fault
from solver.formats.sheets.building.cells import CellReader, Spelling, text_of
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.language.measures import without_unit
from solver.formats.sheets.language.periods import SPANS
from solver.formats.sheets.language.vocabulary import COLUMNS, SETTINGS, Column
from solver.formats.sheets.language.words import squashed
from solver.formats.sheets.layout.block import Block
from solver.formats.sheets.layout.body import is_numeric
from solver.formats.sheets.layout.cutting import label
from solver.formats.sheets.layout.headers import meaning_in
from solver.formats.sheets.numbers import Mark

LANE_SETTINGS = {key: COLUMNS["edges"][key] for key in ("cost_per_km", "detour", "nearest", "max_km")}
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


def read_settings(blocks: list[Block], stated: Mapping[str, str], reader: CellReader, draft: Draft) -> None:
    given: dict[str, tuple[Any, str, Block | None]] = {}
    for block in blocks:
        name_at, value_at = block.columns["setting"], block.columns["value"]
        for line, cells in block.rows:
            name, cell, place = (
                label(cells.get(name_at, "")),
                cells.get(value_at),
                block.cell_place(line, name_at),
            )
            if not (key := _key(name)):
                cause = _unknown(name)
                if is_numeric(cell) or cause.endswith("?"):
                    draft.report.doubt(place, cause, f"{block.grid.name}!{line + 1}")
                else:
                    draft.report.warn(f"{place}: {shown(name)} is no setting, and was not read.")
            elif key in given:
                draft.report.refuse(place, f"{key} is set twice")
            elif cell is not None:
                given[key] = cell, block.cell_place(line, value_at), block
    for name, text in stated.items():
        if key := _key(name):
            given[key] = text.strip(), f"the setting {key}", None
        else:
            draft.report.refuse("", _unknown(name))
    for key in sorted(given, key=lambda key: key != "decimal"):
        cell, place, source = given[key]
        try:
            _set(
                key,
                cell,
                draft.reading.get("decimal") or (source.mark if source else "point"),
                reader,
                draft,
                source,
            )
            draft.setting_places[tuple(key.split("."))] = place
        except ValueError as error:
            draft.report.refuse(place, str(error))


def _key(name: str) -> str | None:
    if (meaning := meaning_in(name[:100], "edges")) and meaning.key == "cost_per_km":
        return meaning.key if meaning.measure.length != "miles" else None
    forms = (squashed(name), *(form for form, _ in without_unit(name[:100])[:1]))
    return next((_NAMES[form] for form in forms if form in _NAMES), None)


def _unknown(name: str) -> str:
    known = [*SETTINGS, *READING]
    return f"unknown setting {shown(name)}{suggestion(name, known, 0.75)}"


def _set(
    key: str, cell: Any, mark: Mark | None, reader: CellReader, draft: Draft, source: Block | None
) -> None:
    column = SETTINGS.get(key) or READING[key]
    value = reader.value(cell, column, Spelling(mark if source else "point"))
    if key in _CHOICES:
        value = {".": "point", ",": "comma"}.get(value, value.casefold())
        if value not in _CHOICES[key]:
            raise ValueError(f"must be {' or '.join(_CHOICES[key])}, not {shown(text_of(cell))}")
    if key in LANE_SETTINGS and (
        fault := column.field.fault(value) if column.field else number_fault(value, MAX_FACTOR)
    ):
        raise ValueError(fault)
    if key in READING:
        draft.reading[key] = value
    else:
        draft.put(key.split("."), value)
