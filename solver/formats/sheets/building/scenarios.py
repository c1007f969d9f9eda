"""Scenarios as planners give them: a sheet for each, and probabilities that do not sum to 1."""

from dataclasses import replace

from solver.formats.errors import shown
from solver.formats.sheets.building.cells import CellReader
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.building.wide import split_header
from solver.formats.sheets.language.vocabulary import COLUMNS
from solver.formats.sheets.language.words import BARE_TOTAL, is_scenario_name, squashed, words
from solver.formats.sheets.layout.block import MATRIX, Block, Row
from solver.formats.sheets.numbers import scaled

_AS_CHANGE = {"id": "commodity", "product": "commodity", "origin": "source", "destination": "target"}
_TABLE_WORDS = ("demand", "demands", "matrix", "od", "traffic")


def in_own_scenario(rows: list[Row], blocks: list[Block], draft: Draft) -> list[Row] | None:
    """The rows of one table as overrides, if it is named after a scenario, as "Demand high" is."""
    if not rows or "scenario" in rows[0].values:
        return None
    block = rows[0].block
    is_plain = not block.spare and block.columns.keys() <= {*_AS_CHANGE, "demand"}
    if not ((is_plain or block.kind == MATRIX) and (scenario := _scenario_of(block, blocks, draft))):
        return None
    block.remarks.append(f"in the scenario {shown(scenario)}")
    changes = []
    for row in rows:
        values = {_AS_CHANGE.get(key, key): value for key, value in row.values.items()}
        columns = {_AS_CHANGE.get(key, key): at for key, at in row.columns.items()}
        changes.append(Row(block, row.line, values | {"scenario": scenario}, columns))
    return changes


def _scenario_of(block: Block, blocks: list[Block], draft: Draft) -> str | None:
    label = _label(block)
    if listed := draft.ids("scenarios"):
        return next((name for name in listed if label and squashed(name) == squashed(label)), None)
    is_one_of_several = sum(is_scenario_name(_label(other)) for other in blocks) > 1
    return label if is_one_of_several and is_scenario_name(label) else None


def _label(block: Block) -> str:
    return " ".join(word for word in words(block.name) if word not in _TABLE_WORDS)


def add_weighted_columns(block: Block, reader: CellReader, draft: Draft) -> None:
    """Scenarios from a row of probabilities under, or beside, the columns that are named after them."""
    if not block.weights:
        return
    line, cells = block.weights
    weights = replace(block, rows=[block.weights])
    for at in (at for at in cells if not BARE_TOTAL.fullmatch(block.header(at))):
        name = split_header(block.headers[at])[1] if at in block.headers else None
        probability = reader.column(weights, at, COLUMNS["scenarios"]["probability"])[0]
        row = Row(block, line, {}, {"id": at, "probability": at})
        if known := next((each for each in draft.tables["scenarios"] if each.get("id") == name), None):
            if known.setdefault("probability", probability) != probability:
                draft.report.refuse(row.place("probability"), f"another table gives {known['probability']}")
        else:
            draft.add("scenarios", {"id": name, "probability": probability}, row)
    block.remarks.append(f"probabilities in row {line + 1}")


def rescale_probabilities(draft: Draft) -> None:
    """Percentages sum to 100, and weights to anything."""
    weighted = [
        each for each in draft.tables["scenarios"] if isinstance(each.get("probability"), int | float)
    ]
    if not weighted or not (row := draft.rows.get(id(weighted[0]))):
        return
    total = sum(each["probability"] for each in weighted)
    in_percent = abs(total - 100) <= 1
    are_weights = "weight" in squashed(row.block.header(row.columns.get("probability", -1)))
    if in_percent or (are_weights and total > 0 and abs(total - 1) > 0.01):
        for each in weighted:
            given = each["probability"]
            each["probability"] = scaled(given, 0.01) if in_percent else given / total
        row.block.remarks.append(f"probabilities out of {total:g}")
