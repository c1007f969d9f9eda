"""Warnings about what is valid, but is more often a slip than a statement."""

import re

import numpy as np

from solver.formats.document import Document
from solver.formats.errors import listed, shown
from solver.formats.lanes import great_circle_km
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.language.words import BLANKS, TIER_WORDS, likeness, singular, words
from solver.formats.sheets.layout.block import Block, Row

_REFUSED_IF_BLANK = (("edges", "fixed_cost"), ("commodities", "demand"))
_FAR_KM = 2000


def warn_of_slips(draft: Draft) -> None:
    for kind in ("nodes", "edges", "commodities", "supplies"):
        for records in _by_table(kind, draft):
            for key in (key for key in BLANKS if (kind, key) not in _REFUSED_IF_BLANK):
                is_of_sites = (kind, key) == ("nodes", "fixed_cost") and _lists_only_sites(
                    records[0][1].block
                )
                _warn_of_blanks(records, key, is_of_sites or (kind, key) == ("edges", "unit_cost"), draft)
    _warn_of_lookalikes("Nodes", draft.ids("nodes"), draft)
    _warn_of_lookalikes("Products", draft.products(), draft)
    _warn_of_unpriced_products(draft)
    _warn_of_direction(draft)
    _warn_of_several_in_one(draft)
    _warn_of_idle_customers(draft)
    if draft.tables["lanes"] or "cost_per_km" in draft.reading:
        _warn_of_strays(draft)


def _by_table(kind: str, draft: Draft) -> list[list[tuple[Document, Row]]]:
    """All edges are compared with each other, but other records only within their table."""
    tables: dict[Block | None, list[tuple[Document, Row]]] = {}
    for record in draft.tables[kind]:
        if (row := draft.rows.get(id(record))) and kind in ("edges", row.block.kind):
            tables.setdefault(None if kind == "edges" else row.block, []).append((record, row))
    return list(tables.values())


def _lists_only_sites(block: Block) -> bool:
    return block.columns.keys().isdisjoint(("demand", "group")) and not TIER_WORDS.keys().isdisjoint(
        map(singular, words(block.name))
    )


def _warn_of_blanks(records: list[tuple[Document, Row]], key: str, even_if_most: bool, draft: Draft) -> None:
    blank = [(record, row) for record, row in records if key not in record and key not in row.values]
    filled = len(records) - len(blank)
    rows = [
        row
        for record, row in blank
        if record.get("status") != "forbidden" and not (key == "capacity" and "modules" in record)
    ]
    if rows and filled and (even_if_most or len(rows) < filled + (key == "demand")):
        more = f" (and so for {len(rows) - 1:,} more)" if len(rows) > 1 else ""
        state = "is blank" if key in rows[0].columns else "is not given"
        draft.report.warn(f"{rows[0].place(key)} {state}, and was taken for {BLANKS[key]}{more}.")


def _warn_of_unpriced_products(draft: Draft) -> None:
    """A list of rates by product seems to keep the others off an edge, but they cross it for nothing."""
    names = [(each["id"], each.get("product")) for each in draft.tables["commodities"] if each.get("id")]
    for edge in draft.tables["edges"]:
        if isinstance(costs := edge.get("unit_cost"), dict) and not draft.rows[id(edge)].block.is_tidy:
            free = (product or name for name, product in names if name not in costs and product not in costs)
            if first := next(free, None):
                where = f"{shown(first)} has no unit cost on {shown(edge.get('id', ''))}"
                draft.report.warn(f"{where}, and flows there for nothing; so may others elsewhere.")
                return


def _warn_of_lookalikes(what: str, names: list[str], draft: Draft) -> None:
    spellings: dict[str, dict[str, None]] = {}
    for name in names:
        spellings.setdefault(likeness(name), {})[name] = None
    if alike := [" and ".join(map(shown, list(each)[:3])) for each in spellings.values() if len(each) > 1]:
        how = "differ only in case, accents, zeros, spaces or punctuation"
        draft.report.warn(f"{what} that {how} stay apart: {'; '.join(alike[:5])}.")


def _warn_of_several_in_one(draft: Draft) -> None:
    """Among nodes that only edges name, "All" and "Bonn, Rome" are each one place."""
    names = dict.fromkeys(node["id"] for node in draft.tables["nodes"] if id(node) not in draft.rows)
    parts = {name: [part.strip() for part in re.split("[,;/&]", name)] for name in names}
    several = [
        name
        for name, own in parts.items()
        if name.casefold() in ("all", "any", "*") or (len(own) > 1 and all(part in names for part in own))
    ]
    if several:
        draft.report.warn(f"Each of these was read as one node; give a row for each edge: {listed(several)}.")


def _warn_of_idle_customers(draft: Draft) -> None:
    """Those that a history or a table of demand leaves out."""
    served = {each.get("destination") for each in draft.tables["commodities"] if "origin" not in each}
    for records in _by_table("nodes", draft):
        block, idle = (
            records[0][1].block,
            [node.get("id", "") for node, _ in records if node.get("id") not in served],
        )
        is_of_customers = TIER_WORDS["customer"] in map(TIER_WORDS.get, map(singular, words(block.name)))
        if is_of_customers and "demand" not in block.columns and 0 < len(idle) < len(records):
            draft.report.warn(f"{block.place}: no demand is given for {listed(idle)}.")


def _warn_of_direction(draft: Draft) -> None:
    ends = dict.fromkeys((edge.get("source"), edge.get("target")) for edge in draft.tables["edges"])
    pair = next((each for each in ends if each[::-1] in ends and each[0] != each[1]), None)
    if pair and "directed" not in draft.document:
        draft.report.warn(
            f"Every edge runs both ways, though {shown(pair[0])} to {shown(pair[1])} is listed in each "
            "direction. If each is one-way, say so with --directed, or with the setting directed."
        )


def _warn_of_strays(draft: Draft) -> None:
    """Distances become costs, so a place that a geocoder missed, or that is mirrored, changes the answer."""
    nodes = [
        node for node in draft.tables["nodes"] if all(isinstance(node.get(key), int | float) for key in "xy")
    ]
    if len(nodes) < 3:
        return
    places = np.array([(node["x"], node["y"]) for node in nodes], float)
    middle = places[np.argsort(places[:, 0])[(len(nodes) - 1) // 2]]
    away, turned = (great_circle_km(each, middle) for each in (places, places[:, ::-1]))
    causes = {
        "are at latitude 0 and longitude 0, far from the rest": (away > _FAR_KM / 2) & ~places.any(axis=1),
        "may have latitude and longitude swapped, or else the rest do": (away > _FAR_KM)
        & (turned < away / 4),
    }
    for cause, chosen in causes.items():
        if chosen.any():
            names = [nodes[at].get("id", "") for at in np.flatnonzero(chosen)]
            draft.report.warn(f"These nodes {cause}: {listed(names)}.")
