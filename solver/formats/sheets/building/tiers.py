"""Groups of nodes as tiers: the lanes from each to the next, and the supplies at the first."""

from itertools import pairwise, product
from typing import Any

from solver.formats.document import Document
from solver.formats.errors import listed
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.building.settings import LANE_SETTINGS
from solver.formats.sheets.building.tier_order import Links, Tiers, order_of_tiers


def add_tiers(draft: Draft) -> None:
    _Tiers(draft).add()


class _Tiers:
    def __init__(self, draft: Draft) -> None:
        self._draft, tables = draft, draft.tables
        self._nodes, self._edges = tables["nodes"], tables["edges"]
        self._customers = {commodity.get("destination") for commodity in tables["commodities"]}
        self._products = sorted({each["product"] for each in tables["commodities"] if each.get("product")})
        self._are_listed = any(draft.rows[id(edge)].block.kind == "edges" for edge in self._edges)
        self._needs_supplies = bool(self._products) and not tables["supplies"]
        self._needs_lanes = "cost_per_km" in draft.reading and not self._are_listed and not tables["lanes"]
        if self._needs_lanes and not self._edges and not any("group" in node for node in self._nodes):
            for node in self._nodes:
                node["group"] = "customers" if node.get("id") in self._customers else "sites"
        self._group: dict[Any, Any] = {node.get("id"): node.get("group") for node in self._nodes}

    def add(self) -> None:
        groups = list(dict.fromkeys(self._group.values()))
        are_from_matrices = self._products and self._edges and not self._are_listed
        if not (self._needs_supplies or self._needs_lanes or are_from_matrices):
            return
        if len(groups) < 2 or None in groups:
            self._add_without_groups()
            return
        with_demand = {self._group.get(name) for name in self._customers}
        last = [group for group in groups if group in with_demand]
        if tiers := order_of_tiers(groups, last, self._links(self._are_listed), self._draft):
            self._draft.report.understood.append(f"Tiers: {' → '.join(map(' + '.join, tiers))}.")
            self._connect(tiers)
            self._supply([node for node in self._nodes if node["group"] in tiers[0]])

    def _add_without_groups(self) -> None:
        if self._needs_lanes and not self._edges:
            cause = "lanes run from one tier to the next, so the nodes must all be in two or more groups"
            self._draft.report.refuse("", cause)
            return
        fed = self._customers | {edge.get("target") for edge in self._edges}
        sources = [node for node in self._nodes if node.get("id") not in fed]
        self._supply(sources)
        if self._needs_supplies and sources:
            self._draft.report.warn("No supplies are listed, so the nodes that no edge leads to supply all.")

    def _links(self, with_edges: bool) -> Links:
        ends = ((edge.get("source"), edge.get("target")) for edge in self._edges if with_edges)
        links = {
            (self._group[start], self._group[end])
            for start, end in ends
            if {start, end} <= self._group.keys()
        }
        return links | {(lane["from"], lane["to"]) for lane in self._draft.tables["lanes"]}

    def _connect(self, tiers: Tiers) -> None:
        draft = self._draft
        level = {group: at for at, tier in enumerate(tiers) for group in tier}
        if not self._are_listed:
            self._orient(level)
        steps = {(level[start], level[end]) for start, end in self._links(with_edges=True)}
        if self._needs_lanes or (self._needs_supplies and all(start <= end for start, end in steps)):
            draft.document.setdefault("directed", True)
        values = {key: draft.reading[key] for key in LANE_SETTINGS if key in draft.reading}
        for at, (early, late) in enumerate(pairwise(tiers)):
            if self._needs_lanes and (at, at + 1) not in steps:
                for start, end in product(early, late):
                    draft.add("lanes", {"from": start, "to": end, **values})

    def _orient(self, level: dict[Any, int]) -> None:
        """A matrix may have the customers down its side."""
        pairs = {(edge["source"], edge["target"]) for edge in self._edges}
        for edge in self._edges:
            start, end = edge["source"], edge["target"]
            is_upstream = level.get(self._group.get(start), 0) > level.get(self._group.get(end), len(level))
            if is_upstream and (end, start) not in pairs:
                edge["source"], edge["target"] = end, start
                if edge["id"] == f"{start}-{end}" and not self._draft.tables["scenarios"]:
                    edge["id"] = f"{end}-{start}"

    def _supply(self, nodes: list[Document]) -> None:
        draft = self._draft
        if not self._needs_supplies:
            return
        if not nodes:
            cause = (
                "nothing says where demand is served from; add a table of supplies, or a column of origins"
            )
            draft.report.refuse("", cause)
        draft.limits.check("max_edges", len(nodes) * len(self._products), "supplies")
        for node, name in product(nodes, self._products):
            draft.add("supplies", {"product": name, "node": node.get("id")}, draft.rows.get(id(node)))
        names = listed([node.get("id", "") for node in nodes], 3)
        draft.report.understood.append(f"Goods start at {names}, limited only by their capacities.")
