"""Records that stand in no table of their own, but that a matrix or a table of changes names."""

from functools import partial
from itertools import groupby
from typing import Any

from solver.formats.document import Document
from solver.formats.errors import listed
from solver.formats.sheets.building.draft import GOODS, Draft
from solver.formats.sheets.building.finding import Finder
from solver.formats.sheets.building.ids import name_apart
from solver.formats.sheets.language.vocabulary import COLUMNS, VALUES
from solver.formats.sheets.language.words import squashed
from solver.formats.sheets.layout.block import MATRIX, Row

_OF_EDGES = {key for key, column in COLUMNS["edges"].items() if column.kind == "number"}
_BY_PAIR = (MATRIX, "costs")


def without_loops(rows: list[Row], draft: Draft) -> list[Row]:
    """A matrix's diagonal holds nothing to plan."""
    kept = []
    for row in rows:
        if row.block.kind not in _BY_PAIR or row.values.get("source", 0) != row.values.get("target", 1):
            kept.append(row)
        elif any(value for key, value in row.values.items() if key in VALUES):
            draft.report.tally("Values from a node to itself were not read", row.place)
    return kept


def add_implied_edges(rows: list[Row], draft: Draft) -> None:
    """A table of costs or distances that fits no edge at all is the planner's own list of lanes."""
    for _, group in groupby(filter(_is_about_a_pair, rows), lambda row: row.block):
        own, finder = list(group), Finder(draft)
        if any(finder.edges(row.values) or finder.edges(row.values, backwards=True) for row in own):
            continue
        if not draft.tables["edges"] and not _is_two_way(own):
            draft.document.setdefault("directed", True)
        made: dict[tuple[Any, ...], Document] = {}
        for row in own:
            source, target, mode = (row.values.get(key) for key in ("source", "target", "mode"))
            if (source, target, mode) in made or (
                (target, source, mode) in made and not draft.document.get("directed")
            ):
                continue
            edge = draft.add("edges", {"source": source, "target": target, "status": None}, row)
            made[source, target, mode] = edge
            if mode:
                draft.labels[id(edge)] = mode
            if row.block.kind == MATRIX and 0 in (row.values.get("unit_cost"), row.values.get("distance")):
                draft.report.tally("A 0 in a matrix makes a free lane, where a blank makes none", row.place)
        name_apart(list(made.values()), "edges", partial(_parts_of_name, own[0].block.mode), draft)


def _parts_of_name(mode: str, edge: Document) -> list[str | None]:
    return [edge["source"], edge["target"], *([mode] if mode else [])]


def _is_about_a_pair(row: Row) -> bool:
    values = row.values
    has_ends = (
        values.get("source") and values.get("target") and values.keys().isdisjoint(("edge", "scenario"))
    )
    return bool(has_ends) and row.block.kind in _BY_PAIR and not _OF_EDGES.isdisjoint(values)


def _is_two_way(rows: list[Row]) -> bool:
    """Whether the same places stand on both sides, with the same values each way or in one triangle."""
    amounts = {
        (row.values["source"], row.values["target"]): [row.values.get(key) for key in _OF_EDGES]
        for row in rows
    }
    is_square = not {source for source, _ in amounts}.isdisjoint(target for _, target in amounts)
    return (
        is_square
        and all(amounts.get(ends[::-1], own) == own for ends, own in amounts.items())
        and (len({ends[::-1] in amounts for ends in amounts}) == 1)
    )


def add_implied_commodities(rows: list[Row], draft: Draft) -> list[Row]:
    """Demand for what no table lists. Gives the rows but for a matrix's zeros, which name nothing."""
    finder, had_none = Finder(draft), not draft.tables["commodities"]
    made = set()
    for row in (row for row in rows if row.values.get("demand") is not None):
        values = row.values
        if values.keys().isdisjoint(("node", "target")) and _names_a_customer(values, finder):
            values["node"] = values.pop("commodity")
        key = values.get("source"), values.get("target", values.get("node")), values.get("commodity")
        may_be_new = key[1] and key not in made and (had_none or "scenario" not in values)
        if may_be_new and not _is_matrix_zero(row) and not finder.commodities(values):
            made.add(key)
            _add_commodity(row, *key, draft)
    if any(map(_is_matrix_zero, rows)):
        finder = Finder(draft)
    return [row for row in rows if not _is_matrix_zero(row) or finder.commodities(row.values)]


def _names_a_customer(values: Document, finder: Finder) -> bool:
    name = values.get("commodity")
    return name is not None and name in finder.by_id["node"] and not finder.named_commodities(name)


def _is_matrix_zero(row: Row) -> bool:
    return row.block.kind == MATRIX and row.values.get("demand") == 0


def _add_commodity(row: Row, origin: Any, destination: Any, product: Any, draft: Draft) -> None:
    if not origin and "source" in row.columns and not draft.tables["supplies"]:
        draft.report.refuse(row.place("source"), "is required")
    start = {"origin": origin} if origin else {"product": product or GOODS}
    record = draft.add("commodities", {**start, "destination": destination}, row)
    if origin and product:
        draft.labels[id(record)] = product
    if "scenario" in row.values and row.block.kind == MATRIX:
        record["demand"] = 0  # for the scenarios whose matrices leave it blank


def add_implied_scenarios(rows: list[Row], draft: Draft) -> None:
    if draft.tables["scenarios"]:
        return
    first_rows: dict[str, Row | None] = {}
    for row in rows:
        if name := row.values.get("scenario"):
            first_rows.setdefault(name, row)
    is_beside_demand = any(
        row and row.block.spare and "demand" in row.block.columns for row in first_rows.values()
    )
    if is_beside_demand and not any(squashed(name).startswith("base") for name in first_rows):
        first_rows = {"base": None} | first_rows
    for name, first in first_rows.items():
        draft.add("scenarios", {"id": name}, first)
    if first_rows and not any("probability" in row.values for row in rows):
        draft.report.warn(f"No scenarios are listed, so there are only {listed(first_rows)}, equally likely.")
