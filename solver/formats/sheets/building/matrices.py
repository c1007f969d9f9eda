"""A matrix as rows of changes: one for each filled cell."""

from dataclasses import replace
from typing import Any

from solver.formats.errors import listed
from solver.formats.sheets.building.axes import Axes
from solver.formats.sheets.building.cells import CellReader, id_of
from solver.formats.sheets.grids.grid import flaw_of
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.vocabulary import COLUMNS, VALUES
from solver.formats.sheets.language.words import GAP_WORDS, squashed
from solver.formats.sheets.layout.block import Block, Row
from solver.formats.sheets.layout.headers import Header, meaning_of
from solver.formats.sheets.numbers import is_numeric
from solver.formats.sheets.report import Report

_TOPICS = ("unit_cost", "demand", "distance", "fixed_cost", "capacity")
_LABEL = replace(COLUMNS["history"]["period"], refers_to="nodes")  # an id, or a date


def matrix_rows(block: Block, axes: Axes, reader: CellReader) -> list[Row]:
    corner = block.span.start
    down = reader.column(block, corner, _LABEL)
    _drop_labels(block, axes, reader.report)
    across = {at: id_of(block.header(at), "nodes" in reader.dotted) for at in block.spare}
    said = meaning_of(block.headers.get(corner, Header("")), "overrides")
    stated = next((each.target for each in block.headers.values() if each.target and each.target.axis), None)
    found = (
        axes.of(down.values(), said.key if said and said.key not in VALUES else None),
        {"product": "commodity"}.get(stated.axis or "", stated.axis) if stated else axes.of(across.values()),
    )
    topic, row_axis, column_axis = _meaning(
        stated.key if stated else block.naming.topic, *found, bool(axes.names["node"])
    )
    if not (topic and row_axis and column_axis) or row_axis == column_axis:
        _decline(block, row_axis, column_axis, reader.report)
        return []
    if row_axis in ("source", "target"):
        pairs = sum(len(cells) - 1 for _, cells in block.rows) // 2  # each may be given both ways
        reader.limits.check("max_edges", pairs, f"pairs or more in {block.place}")
    block.remarks.append(f"{topic} by {row_axis} and {column_axis}")
    _drop_gaps(block)
    rows = []
    for at, name in across.items():
        columns = {row_axis: corner, column_axis: at, topic: at}
        for position, value in reader.column(block, at, VALUES[topic], "scenario" in columns).items():
            row = Row(
                block, block.rows[position][0], {row_axis: down.get(position), column_axis: name}, columns
            )
            if position not in down:
                reader.report.refuse(row.place(row_axis), "is required")
            if scenario := row.values.get("scenario"):
                row.values["scenario"] = axes.scenario(scenario) or scenario
            row.values[topic] = value
            rows.append(row)
    return sorted(rows, key=lambda row: row.line)


def _meaning(
    topic: str | None, down: str | None, across: str | None, are_nodes_known: bool
) -> tuple[str | None, str | None, str | None]:
    if topic and not are_nodes_known:
        down, across = down or "node", across or "node"
    if topic is None and ("period" in (down, across) or {down, across} == {"scenario", "commodity"}):
        topic = "demand"
    if across == "node" and down in ("node", "source", "target"):
        down, across = ("target", "source") if down == "target" else ("source", "target")
    is_sound = topic in VALUES and (topic == "demand" or "period" not in (down, across))
    return topic if is_sound else None, down, across


def _drop_labels(block: Block, axes: Axes, report: Report) -> None:
    """Columns of remarks, or of nothing."""
    labels = [
        at for at in block.spare if not _may_hold_numbers(block.cells(at)) and not axes.of([block.header(at)])
    ]
    if labels:
        block.spare = [at for at in block.spare if at not in labels]
        report.warn(
            f"{block.place}: these columns were ignored: {listed([block.header(at) for at in labels])}."
        )


def _may_hold_numbers(cells: list[Any]) -> bool:
    return any(map(is_numeric, cells)) or (any(map(flaw_of, cells)) and not any(map(_is_remark, cells)))


def _is_remark(cell: Any) -> bool:
    return not flaw_of(cell) and label(cell).casefold() not in GAP_WORDS


def _drop_gaps(block: Block) -> None:
    count = 0
    for _, cells in block.rows:
        for at in [
            at for at, cell in cells.items() if isinstance(cell, str) and cell.casefold() in GAP_WORDS
        ]:
            if at != block.span.start:
                del cells[at]
                count += 1
    if count:
        block.remarks.append(f"with no value in {count:,} of its filled cells")


def _decline(block: Block, down: str | None, across: str | None, report: Report) -> None:
    naming = block.naming
    if down and across:
        cause = "is a matrix, but nothing says what its numbers are"
        if block.is_alone or block.title:
            report.doubt(block.place, cause, block.grid.name if block.is_alone else block.title, _TOPICS)
        else:
            report.doubt(block.place, f"{cause}; give it a title such as Costs", block.selector)
    elif down in ("node", "edge", "scenario") or (down and naming.topic):
        for at in block.spare[:20]:
            report.offer(block.column_selector(at), [*_TOPICS, "demand:product", "demand:scenario"])
        cause = "its header names nothing that is known; --map 'HEADER=MEANING' says what a column is"
        report.doubt(block.place, cause, block.selector)
    elif naming.topic or not block.is_alone or (naming.kinds and "product" not in squashed(block.name)):
        side = "header" if down else "first column"
        cause = f"its {side} names no nodes, edges, products, scenarios or periods that are known"
        report.doubt(block.place, cause, block.selector)
    else:
        report.warn(f"{block.place} was not read: it holds no table that is known.")
