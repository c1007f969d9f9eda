"""Columns that are named after scenarios, periods or products, as rows of changes."""

import re
from collections import Counter
from collections.abc import Iterator
from itertools import islice
from typing import Any, NamedTuple

from solver.formats.errors import shown
from solver.formats.sheets.building.axes import Axes
from solver.formats.sheets.building.cells import CellReader
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.grids.grid import flaw_of
from solver.formats.sheets.language.periods import is_period
from solver.formats.sheets.language.vocabulary import MAX_HEADER_LENGTH, NOUNS, VALUES
from solver.formats.sheets.language.words import is_scenario_name, squashed
from solver.formats.sheets.layout.block import Block, Row
from solver.formats.sheets.layout.columns import refuse_column
from solver.formats.sheets.layout.headers import Header, value_key
from solver.formats.sheets.report import Report

_SEPARATORS = re.compile(r"[\s_:()\[\]-]+")
_OF_SITES = ("capacity", "fixed_cost", "supply")


class _Wide(NamedTuple):
    key: str  # of its values
    axis: str
    name: str
    is_guess: bool = False


def wide_rows(block: Block, rows: list[Row], axes: Axes, reader: CellReader, draft: Draft) -> Iterator[Row]:
    """Refuses each spare column that is none of these."""
    found = {at: wide for at in block.spare if (wide := _meaning(block, at, axes))}
    counts = Counter((wide.key, wide.axis) for wide in found.values())
    subjects = _subjects(block, rows, draft)
    for at in block.spare:
        wide = found.get(at)
        if wide is None or (wide.is_guess and counts[wide.key, wide.axis] == 1):  # one alone says too little
            _refuse(block, at, reader.report)
            continue
        columns = block.columns | {wide.key: at, wide.axis: at}
        for position, value in reader.column(block, at, VALUES[wide.key], wide.axis == "scenario").items():
            if (line := block.rows[position][0]) in subjects:
                yield Row(block, line, subjects[line] | {wide.axis: wide.name, wide.key: value}, columns)
    for (key, axis), count in counts.items():
        noun = "product" if axis == "commodity" else axis
        block.remarks.append(f"{key} by {noun} in {count:,} column{'s' * (count > 1)}")


def refuse_valueless(block: Block, axes: Axes, report: Report) -> None:
    """A column of nothing but errors or formulas with no value passed for labels, whatever its header."""
    for at in block.headers.keys() - {*block.spare, *block.columns.values()}:
        if not block.headers[at].is_ignored and _meaning(block, at, axes):
            flaws = ((line, flaw_of(cells.get(at))) for line, cells in block.rows)
            for line, flaw in islice((each for each in flaws if each[1]), 1):
                report.refuse(block.cell_place(line, at), str(flaw))


def _refuse(block: Block, at: int, report: Report) -> None:
    keys = {each: split_header(block.headers[each])[0] for each in block.spare[:50] if each in block.headers}
    name = shown(block.header(at)) if block.header(at) else "a column with no header"
    cause = f"{name} holds numbers whose meaning is not known"
    if keys.get(at) and list(keys.values()).count(keys[at]) > 1:  # such as Demand flour and Demand sugar
        choices = [f"{keys[at]}:{axis}" for axis in ("product", "scenario")]
        report.doubt(block.grid.cell_place(block.line, at), cause, block.column_selector(at), choices)
    else:
        refuse_column(block, at, cause, report)


def _subjects(block: Block, rows: list[Row], draft: Draft) -> dict[int, dict[str, Any]]:
    """By line, what each row is about, as a row of changes would name it."""
    if block.kind == "nodes":
        keys = {"id": "node", "product": "commodity"}
        return {row.line: {keys[key]: row.values[key] for key in keys if key in row.values} for row in rows}
    if block.kind in NOUNS and rows:
        own = ((draft.rows.get(id(record)), record) for record in draft.tables[block.kind])
        return {
            row.line: {NOUNS[block.kind]: each.get("id")} for row, each in own if row and row.block is block
        }
    return {row.line: {key: value for key, value in row.values.items() if key not in VALUES} for row in rows}


def _meaning(block: Block, at: int, axes: Axes) -> _Wide | None:
    if not (header := block.headers.get(at)) or block.kind not in (*NOUNS, "overrides", "costs", "history"):
        return None
    key, name = split_header(header)
    if target := header.target:
        axis = "commodity" if target.axis == "product" else target.axis
        return _Wide(target.key, axis, name) if axis and target.key in VALUES else None
    key = key or block.naming.topic or ("demand" if _holds_demand(block, bool(axes.product(name))) else "")
    if key not in VALUES:
        return None
    if scenario := axes.scenario(name):
        return _Wide(key, "scenario", scenario)
    if product := axes.product(name):
        return _Wide(key, "commodity", product)
    if key == "demand" and is_period(name) and name not in axes.names["node"]:
        return _Wide(key, "period", name, is_guess=True)
    is_scenario = is_scenario_name(name) or squashed(header.upper) in ("scenario", "scenarios")
    return _Wide(key, "scenario", name, True) if is_scenario and not axes.are_scenarios_listed else None


def _holds_demand(block: Block, is_by_product: bool) -> bool:
    if "demand" in block.columns or block.kind in ("commodities", "history"):
        return True
    if block.kind == "nodes":
        return block.columns.keys().isdisjoint(_OF_SITES)
    return is_by_product and block.kind in ("scenarios", "overrides")


def split_header(header: Header) -> tuple[str | None, str]:
    """The value and the label in "Demand (Low)", "High capacity", or "Low" under "Demand"."""
    if header.upper:
        upper, lower = value_key(header.upper), value_key(header.text)
        return (lower, header.upper) if lower and not upper else (upper, header.text)
    text = header.text[:MAX_HEADER_LENGTH]
    halves = [(text[: gap.start()], text[gap.end() :]) for gap in _SEPARATORS.finditer(text)]
    for head, tail in reversed(halves):
        if tail and head.count("(") == head.count(")") and (key := value_key(head)):
            return key, tail.rstrip(")]")
    return next(
        ((key, head) for head, tail in halves if head and (key := value_key(tail))), (None, header.text)
    )
