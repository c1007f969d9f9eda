"""The rows of the tables of nodes, edges, commodities and supplies, as records."""

from collections import Counter

from solver.formats.document import Document
from solver.formats.errors import listed
from solver.formats.sheets.building.draft import GOODS, Draft, record_of
from solver.formats.sheets.building.ids import name_apart
from solver.formats.sheets.language.vocabulary import COLUMNS, DECLARED
from solver.formats.sheets.language.words import NONE, singular, squashed
from solver.formats.sheets.layout.block import Row

# What a node's row may say of its demand.
_OF_DEMAND = [key for key, column in DECLARED["commodities"].items() if column.kind == "number"]
_OF_NODE = {key for key in _OF_DEMAND if key in DECLARED["nodes"]}
_RATES = [
    key
    for key, column in COLUMNS["edges"].items()
    if column.kind == "number" and key not in DECLARED["edges"]
]


def add_nodes(rows: list[Row], may_rename: bool, draft: Draft) -> None:
    """Each table is a group. `may_rename` is for files in which nothing else names a node but its demand."""
    blocks = {row.block for row in rows}
    has_tiers = (
        len(blocks) > 1 or "cost_per_km" in draft.reading or any("demand" in row.values for row in rows)
    )
    first_rows: dict[str, Row] = {}
    renamed = []
    for row in sorted(rows, key=lambda row: not _has_demand(row)) if may_rename else ():
        name = row.values.get("id")
        if name and first_rows.setdefault(name, row).block is not row.block:
            row.values["id"] = f"{name} ({row.block.name})"
            renamed.append(row.values["id"])
    if renamed:
        draft.report.warn(
            f"These share their name with a node of another table, and stay apart: {listed(renamed)}."
        )
    by_product: dict[str | None, Document] = {}
    for row in rows:
        record = _asset(row, "nodes", draft)
        is_own = "group" in row.columns and squashed(row.block.header(row.columns["group"])) == "group"
        if not is_own and (len(blocks) > 1 or not has_tiers):
            record.pop("group", None)
        if len(blocks) > 1:
            record.setdefault("group", row.block.name)
        if not ("product" in row.values and by_product.get(record.get("id")) == record):
            by_product[record.get("id")] = draft.add("nodes", record, row)
        product = row.values.get("product") or GOODS
        if row.values.get("demand", NONE) != NONE and record.get("status") != "forbidden":
            amounts = {
                key: row.values[key] for key in _OF_DEMAND if key in row.values and key not in _OF_NODE
            }
            draft.add("commodities", {"destination": record.get("id"), "product": product, **amounts}, row)
        elif "supply" in row.values or ("product" in row.values and not _has_demand(row)):
            capacity = {"capacity": row.values["supply"]} if "supply" in row.values else {}
            draft.add("supplies", {"node": record.get("id"), "product": product, **capacity}, row)


def terms_of_demand(rows: list[Row]) -> list[Row]:
    """As changes, the penalties and such of those nodes whose demand stands elsewhere."""
    terms = [
        (row, {key: row.values[key] for key in _OF_DEMAND if key in row.values and key not in _OF_NODE})
        for row in rows
        if "demand" not in row.values
    ]
    return [
        Row(row.block, row.line, {"node": row.values.get("id"), **own}, row.columns)
        for row, own in terms
        if own
    ]


def _has_demand(row: Row) -> bool:
    return "demand" in row.columns or bool(row.block.spare)


def add_edges(rows: list[Row], draft: Draft) -> None:
    groups = {
        singular(squashed(node["group"])): node["group"]
        for node in draft.tables["nodes"]
        if node.get("group")
    }
    nodes = set(draft.ids("nodes"))
    unnamed = []
    for row in rows:
        ends = [row.values.get(key) or "" for key in ("source", "target")]
        named = [groups.get(singular(squashed(end))) for end in ends] if groups else [None]
        if all(named) and not (
            nodes.issuperset(ends) and row.columns.keys().isdisjoint(("nearest", "max_km"))
        ):
            exact = [end if end in groups.values() else group for end, group in zip(ends, named, strict=True)]
            rest = {key: value for key, value in row.values.items() if key not in ("source", "target")}
            draft.add("lanes", {"from": exact[0], "to": exact[1], **rest}, row)
            continue
        record = draft.add("edges", _asset(row, "edges", draft), row)
        record |= {key: row.values[key] for key in _RATES if key in row.values}
        if "fixed_cost" not in row.columns and "fixed_cost_per_km" not in record:
            record.setdefault("status", None)  # available, unless another table gives it a fixed cost
        if row.values.get("mode"):
            draft.labels[id(record)] = row.values["mode"]
        if "id" not in row.columns:
            unnamed.append(record)
    name_apart(unnamed, "edges", lambda edge: [edge.get("source"), edge.get("target")], draft)


def _asset(row: Row, kind: str, draft: Draft) -> Document:
    record = record_of(row, kind)
    said = {
        key: record.pop(key) if key == "status" else row.values[key]
        for key in _STATUS_KEYS
        if key in row.values
    }
    status = said.get("status")
    if status is False or said.get("active") is False or said.get("forbidden"):
        if status == "required" or (said.get("required") and said.get("forbidden")):
            draft.report.refuse(row.place("status"), "is required and ruled out at once")
        status = "forbidden"
    elif said.get("required"):
        status = "required"
    if isinstance(status, str):
        record["status"] = status
    return record


_STATUS_KEYS = ("status", "active", "required", "forbidden")


def add_commodities(rows: list[Row], draft: Draft) -> None:
    counts = Counter(row.values.get("id") for row in rows)
    # "Commodity" may head the id or the product.
    of_products = {
        row.block
        for row in rows
        if "id" in row.columns
        and "product" not in row.columns
        and squashed(row.block.header(row.columns["id"])).startswith("commodity")
        and (counts[row.values.get("id")] > 1 or "origin" not in row.columns)
    }
    for row in rows:
        if row.values.get("active") is False:
            draft.report.tally("Rows that are not active were left out", row.place)
            continue
        record = record_of(row, "commodities")
        if row.block in of_products and "id" in record:
            record["product"] = record.pop("id")
        elif "id" in row.columns:
            record.setdefault("id", None)
        if "origin" in record and record.get("product"):
            draft.labels[id(record)] = record.pop("product")
        elif "origin" not in row.columns:
            record.setdefault("product", GOODS)
        elif "origin" not in record and not draft.tables["supplies"] and not row.block.is_tidy:
            draft.report.refuse(row.place("origin"), "is required")
        draft.add("commodities", record, row)


def name_commodities(draft: Draft) -> None:
    """After its product if it is the only one of that, and otherwise after its ends too."""
    unnamed = [record for record in draft.tables["commodities"] if "id" not in record]
    counts = Counter(draft.labels.get(id(record)) for record in unnamed)
    has_products = len({record.get("product") for record in unnamed} - {None}) > 1

    def parts(record: Document) -> list[str | None]:
        label, end = draft.labels.get(id(record)), record.get("destination")
        if "origin" not in record:
            return [end, record.get("product")] if has_products else [end]
        return (
            [label] if label and counts[label] == 1 else [*([label] if label else []), record["origin"], end]
        )

    name_apart(unnamed, "commodities", parts, draft)


def add_supplies(rows: list[Row], draft: Draft) -> None:
    for row in rows:
        draft.add("supplies", {"product": GOODS} | record_of(row, "supplies"), row)


def name_supplies(draft: Draft) -> None:
    unnamed = [record for record in draft.tables["supplies"] if "id" not in record]
    keys = ("node", "product") if len({record["product"] for record in unnamed}) > 1 else ("node",)
    name_apart(unnamed, "supplies", lambda supply: [supply.get(key) for key in keys], draft)


def add_nodes_of_edges(draft: Draft) -> None:
    ends = dict.fromkeys(edge.get(key) for edge in draft.tables["edges"] for key in ("source", "target"))
    for name in filter(None, ends):
        draft.add("nodes", {"id": name})
