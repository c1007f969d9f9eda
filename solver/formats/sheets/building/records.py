"""The rows of the tables of edges, commodities and supplies, as records."""

from collections import Counter

from solver.formats.document import Document
from solver.formats.sheets.building.draft import GOODS, Draft, record_of
from solver.formats.sheets.building.ids import name_apart
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.vocabulary import COLUMNS, DECLARED
from solver.formats.sheets.language.words import singular, squashed
from solver.formats.sheets.layout.block import Block, Row

_ENDS = ("source", "target")
_OF_LANES = [key for key in DECLARED["lanes"] if key in COLUMNS["edges"] and key not in DECLARED["edges"]]


def asset_of(row: Row, kind: str, draft: Draft) -> Document:
    """An edge or a node, with one status from all the columns that speak of it."""
    record, said = record_of(row, kind), row.values
    status = record.pop("status", None)  # yes and no are flags here
    if status is False or said.get("active") is False or said.get("forbidden"):
        if status == "required" or (said.get("required") and said.get("forbidden")):
            draft.report.refuse(row.place("status"), "is required and ruled out at once")
        status = "forbidden"
    elif said.get("required"):
        status = "required"
    if status == "required" and isinstance(record.get("closing_cost"), int | float) and _merely_exists(row):
        status = "candidate"
    return record | {"status": status} if isinstance(status, str) else record


def _merely_exists(row: Row) -> bool:
    """What exists and has a cost of closing is there to be weighed, and is not required."""
    cells, columns = row.block.cells_at(row.line), row.columns
    said = [label(cells.get(columns.get("status", -1), "")), row.block.header(columns.get("required", -1))]
    return set(map(squashed, said)) - {""} == {"existing"}


def add_edges(rows: list[Row], draft: Draft) -> None:
    """A row whose ends are groups is a rule for lanes."""
    groups = {node["group"]: node["group"] for node in draft.tables["nodes"] if node.get("group")}
    groups = {singular(squashed(group)): group for group in groups} | groups
    nodes, unnamed = set(draft.ids("nodes")), []
    for row in rows:
        ends = [row.values.get(key) or "" for key in _ENDS]
        may_be_rule = not nodes.issuperset(ends) or "nearest" in row.columns or "max_km" in row.columns
        if groups and may_be_rule:
            start, end = (groups.get(name) or groups.get(singular(squashed(name))) for name in ends)
            if start and end:
                rest = {key: value for key, value in row.values.items() if key not in _ENDS}
                draft.add("lanes", {"from": start, "to": end, **rest}, row)
                continue
        edge = _add_edge(row, draft)
        if "id" not in row.columns:
            unnamed.append(edge)
    name_apart(unnamed, "edges", lambda edge: [edge.get(key) for key in _ENDS], draft)


def _add_edge(row: Row, draft: Draft) -> Document:
    rates = {key: row.values[key] for key in _OF_LANES if key in row.values}
    edge = draft.add("edges", asset_of(row, "edges", draft) | rates, row)
    if "fixed_cost" not in row.columns and "fixed_cost_per_km" not in edge:
        edge.setdefault("status", None)  # available, unless another table gives it a fixed cost
    if row.values.get("mode"):
        draft.labels[id(edge)] = row.values["mode"]
    return edge


def add_commodities(rows: list[Row], draft: Draft) -> None:
    with_products_as_ids = _with_products_as_ids(rows)
    for row in rows:
        if row.values.get("active") is False:
            draft.report.tally("Rows that are not active were left out", row.place)
            continue
        record = draft.add("commodities", record_of(row, "commodities"), row)
        if row.block in with_products_as_ids and "id" in record:
            record["product"] = record.pop("id")
        elif "id" in row.columns:
            record.setdefault("id", None)  # so that it is missed, and not made up
        if "origin" in record and record.get("product"):
            draft.labels[id(record)] = record.pop("product")
        elif "origin" not in row.columns:
            record.setdefault("product", GOODS)
        elif "origin" not in record and not draft.tables["supplies"]:
            draft.report.refuse(row.place("origin"), "is required")


def _with_products_as_ids(rows: list[Row]) -> set[Block]:
    """A column headed Commodity holds products if its names repeat, or if there is no origin."""
    counts = Counter(row.values.get("id") for row in rows)
    suspects = {row.block for row in rows if counts[row.values.get("id")] > 1 or "origin" not in row.columns}
    return {
        block
        for block in suspects
        if "product" not in block.columns
        and squashed(block.header(block.columns.get("id", -1))).startswith("commodity")
    }


def name_commodities(draft: Draft) -> None:
    """After its product if it is the only one of that, and otherwise after its ends too."""
    unnamed = [record for record in draft.tables["commodities"] if "id" not in record]
    counts = Counter(draft.labels.get(id(record)) for record in unnamed)
    has_products = len({record.get("product") for record in unnamed} - {None}) > 1

    def parts(record: Document) -> list[str | None]:
        own, end = draft.labels.get(id(record)), record.get("destination")
        if "origin" not in record:
            return [end, record.get("product")] if has_products else [end]
        if not own:
            return [record["origin"], end]
        return [own] if counts[own] == 1 else [own, record["origin"], end]

    name_apart(unnamed, "commodities", parts, draft)


def add_supplies(rows: list[Row], draft: Draft) -> None:
    for row in rows:
        draft.add("supplies", {"product": GOODS} | record_of(row, "supplies"), row)


def name_supplies(draft: Draft) -> None:
    unnamed = [record for record in draft.tables["supplies"] if "id" not in record]
    keys = ("node", "product") if len({record.get("product") for record in unnamed}) > 1 else ("node",)
    name_apart(unnamed, "supplies", lambda supply: [supply.get(key) for key in keys], draft)
