"""A matrix as rows of changes: one for each filled cell."""

from dataclasses import replace

from solver.formats.sheets.building.axes import Axes
from solver.formats.sheets.building.cells import CellReader, id_of
from solver.formats.sheets.language.vocabulary import COLUMNS, VALUES
from solver.formats.sheets.language.words import GAP_WORDS, squashed
from solver.formats.sheets.layout.block import Block, Row
from solver.formats.sheets.layout.headers import Header, meaning_of
from solver.formats.sheets.report import Report

_TOPICS = ("unit_cost", "demand", "distance", "fixed_cost", "capacity")
_LABEL = replace(COLUMNS["history"]["period"], refers_to="nodes")  # an id, or a date


def matrix_rows(block: Block, axes: Axes, reader: CellReader) -> list[Row]:
    corner = block.span.start
    down = reader.column(block, corner, _LABEL)
    across = {at: id_of(block.header(at), "nodes" in reader.dotted) for at in block.spare}
    said = meaning_of(block.headers.get(corner, Header("")), "overrides")
    found = (
        axes.of(down.values(), said.key if said and said.key not in VALUES else None),
        axes.of(across.values()),
    )
    topic, row_axis, column_axis = _meaning(block.naming.topic, *found, bool(axes.names["node"]))
    if not (topic and row_axis and column_axis) or row_axis == column_axis:
        _decline(block, row_axis, column_axis, reader.report)
        return []
    if row_axis in ("source", "target"):
        pairs = sum(len(cells) - 1 for _, cells in block.rows) // 2  # each may be given both ways
        reader.limits.check("max_edges", pairs, f"pairs or more in {block.place}")
    _drop_gaps(block)
    block.remarks.append(f"{topic} by {row_axis} and {column_axis}")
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


def _drop_gaps(block: Block) -> None:
    for _, cells in block.rows:
        for at in block.spare:
            if isinstance(cell := cells.get(at), str) and cell.casefold() in GAP_WORDS:
                del cells[at]


def _decline(block: Block, down: str | None, across: str | None, report: Report) -> None:
    naming = block.naming
    if down and across:
        cause = "is a matrix, but nothing says what its numbers are"
        if block.is_alone or block.title:
            report.doubt(block.place, cause, block.grid.name if block.is_alone else block.title, _TOPICS)
        else:
            report.doubt(block.place, f"{cause}; give it a title such as Costs", block.selector)
    elif naming.topic or not block.is_alone or (naming.kinds and "product" not in squashed(block.name)):
        side = "header" if down else "first column"
        cause = f"its {side} names no nodes, edges, products, scenarios or periods that are known"
        report.doubt(block.place, cause, block.selector)
    else:
        report.warn(f"{block.place} was not read: it holds no table that is known.")
