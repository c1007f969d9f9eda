"""What edges cost where their rows do not say: by the kilometre, or nothing."""

from typing import Any

import numpy as np

from solver.formats.document import Document
from solver.formats.lanes import great_circle_km
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.numbers import plain

_RATES = {"cost_per_km": "unit_cost", "fixed_cost_per_km": "fixed_cost"}


def price_edges(draft: Draft) -> None:
    edges, rate = draft.tables["edges"], draft.reading.get("cost_per_km")
    if rate is not None:
        unpriced = [*draft.tables["lanes"], *(edge for edge in edges if "unit_cost" not in edge)]
        for record in unpriced:
            record.setdefault("cost_per_km", rate)
        if not unpriced:
            draft.report.warn("cost_per_km was not used: every edge has a unit cost of its own.")
    nodes = {node.get("id"): node for node in draft.tables["nodes"]}
    for edge in edges:
        for key in _RATES:
            if _is_number(own := edge.pop(key, None)):
                _add_distance(edge, nodes, draft.reading.get("detour", 1))
                _price(edge, key, own, draft)
    _drop_equal_reverse_costs(draft)
    _make_available(draft)
    _check_distances_are_priced(draft)


def _is_number(value: Any) -> bool:
    return isinstance(value, int | float)


def _rounded(value: float) -> float:
    """Without the last digits, which differ between machines and would change the instance's id."""
    return plain(float(f"{value:.10g}"))


def _add_distance(edge: Document, nodes: dict[Any, Document], detour: float) -> None:
    ends = [[nodes.get(edge.get(end), {}).get(key) for key in "xy"] for end in ("source", "target")]
    if "distance" not in edge and all(map(_is_number, (*ends[0], *ends[1]))):
        places = np.array(ends, float)
        if (np.abs(places) <= (360, 90)).all():
            edge["distance"] = _rounded(float(great_circle_km(*places)) * detour)


def _price(edge: Document, key: str, rate: float, draft: Draft) -> None:
    row, price = draft.rows[id(edge)], _RATES[key]
    if not _is_number(edge.get("distance")):
        cause = f"is required for a {key}, unless both ends have a longitude and a latitude"
        draft.report.refuse(row.place("distance"), cause)
    elif price == "unit_cost" and price in edge:
        name = row.block.column_selector(row.columns[key]) if key in row.columns else row.block.selector
        draft.report.doubt(row.place(key), "stands beside a unit cost, and may or may not add to it", name)
    else:
        edge[price] = _rounded((edge[price] if _is_number(edge.get(price)) else 0) + rate * edge["distance"])


def _drop_equal_reverse_costs(draft: Draft) -> None:
    """Those of a symmetric matrix, which would keep a scenario's cost from applying both ways."""
    for edge in draft.tables["edges"]:
        is_own = "reverse_unit_cost" in draft.rows[id(edge)].columns
        if not is_own and edge.get("reverse_unit_cost", "") == edge.get("unit_cost"):
            del edge["reverse_unit_cost"]


def _make_available(draft: Draft) -> None:
    """The edges of a table with no fixed costs. If another table gave some of them one, all need one."""
    undecided = [edge for edge in draft.tables["edges"] if edge.get("status", "") is None]
    priced = {draft.rows[id(edge)].block for edge in undecided if "fixed_cost" in edge}
    for edge in undecided:
        del edge["status"]
        if draft.rows[id(edge)].block not in priced:
            edge["status"] = "available"


def _check_distances_are_priced(draft: Draft) -> None:
    edges = draft.tables["edges"]
    block = next((draft.rows[id(edge)].block for edge in edges if "distance" in edge), None)
    if block is None or block.is_tidy or any("unit_cost" in edge for edge in edges):
        return
    if any("fixed_cost" in edge or "modules" in edge for edge in edges):
        draft.report.warn(f"{block.place}: no cost follows from distances, unless --cost-per-km is given.")
    else:
        draft.report.ask_for("cost_per_km")
        cause = "has distances but no costs; give the cost of a unit over a kilometre with --cost-per-km"
        draft.report.refuse(block.place, cause)
