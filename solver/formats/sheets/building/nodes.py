"""The tables of nodes, each a group, with the demand and the supplies that their rows hold."""

from functools import partial

from solver.formats.document import Document
from solver.formats.errors import listed, shown
from solver.formats.sheets.building.draft import GOODS, Draft
from solver.formats.sheets.building.records import asset_of
from solver.formats.sheets.language.vocabulary import DECLARED, OF_DEMAND
from solver.formats.sheets.language.words import NONE, squashed
from solver.formats.sheets.layout.block import Block, Row

_OF_SITES = ("fixed_cost", "capacity", "supply")


def add_nodes(rows: list[Row], may_rename: bool, draft: Draft) -> None:
    """`may_rename` is for files in which nothing names a node but its demand."""
    if may_rename:
        _keep_apart(rows, draft)
    _set_groups(rows, draft)
    with_demand = {row.values.get("group") for row in rows if row.values.get("demand")}
    _drop_zeros_of_customers(rows, draft)
    records: dict[str | None, Document] = {}
    for row in rows:
        record, values = asset_of(row, "nodes", draft), row.values
        name, product = record.get("id"), values.get("product") or GOODS
        if not ("product" in values and records.get(name) == record):  # a row for each of its products
            records[name] = draft.add("nodes", record, row)
        is_site = values.get("group") not in with_demand or not values.keys().isdisjoint(_OF_SITES)
        if record.get("status") == "forbidden" and values.get("demand"):
            draft.report.tally("The demand of nodes that are not active was left out", row.place)
        elif values.get("demand", NONE) != NONE and not (values["demand"] == 0 and is_site):
            draft.add("commodities", {"destination": name, "product": product, **_terms(row)}, row)
        if "supply" in values or ("product" in values and not _may_have_demand(row.block)):
            capacity = {"capacity": values["supply"]} if "supply" in values else {}
            draft.add("supplies", {"node": name, "product": product, **capacity}, row)


def add_nodes_of_edges(draft: Draft) -> None:
    ends = dict.fromkeys(edge.get(key) for edge in draft.tables["edges"] for key in ("source", "target"))
    for name in filter(None, ends):
        draft.add("nodes", {"id": name})


def terms_of_demand(rows: list[Row]) -> list[Row]:
    """As changes, the penalties and such of those nodes whose demand stands elsewhere."""
    return [
        Row(row.block, row.line, {"node": row.values.get("id"), **terms}, row.columns)
        for row in rows
        if "demand" not in row.values and (terms := _terms(row))
    ]


def _drop_zeros_of_customers(rows: list[Row], draft: Draft) -> None:
    """In one table of all tiers, 0 often stands for "does not apply". No room at all would serve nobody."""
    customers = [row for row in rows if row.values.get("demand") and not row.block.is_tidy]
    for key in ("capacity", "fixed_cost"):
        if {row.values.get(key, 0) for row in customers} == {0}:
            for row in (row for row in customers if key in row.values):
                draft.report.tally(
                    f"A {key} of 0 at every customer was read as none", partial(row.place, key)
                )
                del row.values[key]


def _terms(row: Row) -> Document:
    return {
        key: value for key, value in row.values.items() if key in OF_DEMAND and key not in DECLARED["nodes"]
    }


def _may_have_demand(block: Block) -> bool:
    return "demand" in block.columns or bool(block.spare)


def _keep_apart(rows: list[Row], draft: Draft) -> None:
    """A warehouse and a customer may both be called after their city. The customer keeps the name."""
    owners: dict[str, Block] = {}
    renamed = []
    for row in sorted(rows, key=lambda row: not _may_have_demand(row.block)):
        if (name := row.values.get("id")) and owners.setdefault(name, row.block) is not row.block:
            row.values["id"] = f"{name} ({row.block.name})"
            renamed.append(row.values["id"])
    if renamed:
        draft.report.warn(
            f"These stay apart from the nodes of their name in another table: {listed(renamed)}."
        )


def _set_groups(rows: list[Row], draft: Draft) -> None:
    """A column such as Type gives the groups only where one table has to hold all tiers."""
    blocks = dict.fromkeys(row.block for row in rows)
    needs_tiers = "cost_per_km" in draft.reading or any("demand" in row.values for row in rows)
    labelled = set()
    for block in (block for block in blocks if "group" in block.columns):
        header = block.header(block.columns["group"])
        is_stated = squashed(header) == "group" or block.headers[block.columns["group"]].target
        if not is_stated and (len(blocks) > 1 or not needs_tiers):
            labelled.add(block)
            draft.report.warn(f"{block.place}: these columns were ignored: {shown(header)}.")
    for row in rows:
        if row.block in labelled:
            row.values.pop("group", None)
        if len(blocks) > 1:
            row.values.setdefault("group", row.block.name)
