"""Finds the records that a row of changes names: by id, by their ends, or by product or mode."""

from collections import defaultdict
from typing import Any

from solver.formats.document import Document
from solver.formats.errors import shown, suggestion
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.language.vocabulary import NOUNS
from solver.formats.sheets.layout.block import Row

Index = defaultdict[Any, list[Document]]


class Finder:
    def __init__(self, draft: Draft) -> None:
        self._draft = draft
        tables = draft.tables
        self.by_id = {
            key: {record.get("id"): record for record in tables[kind]} for kind, key in NOUNS.items()
        }
        self._by_ends: Index = defaultdict(list)
        self._by_product: Index = defaultdict(list)
        self._by_destination: Index = defaultdict(list)
        self._by_node: Index = defaultdict(list)
        for edge in tables["edges"]:
            self._by_ends[edge.get("source"), edge.get("target")].append(edge)
        for commodity in tables["commodities"]:
            self._by_product[self._product(commodity)].append(commodity)
            self._by_destination[commodity.get("destination")].append(commodity)
        for supply in tables["supplies"]:
            self._by_node[supply.get("node")].append(supply)

    def _product(self, commodity: Document) -> Any:
        return commodity.get("product") or self._draft.labels.get(id(commodity))

    def edges(self, values: dict[str, Any], backwards: bool = False) -> list[Document]:
        if "edge" in values:
            edge = self.by_id["edge"].get(values["edge"])
            return [edge] if edge else []
        ends = values.get("source"), values.get("target")
        edges = self._by_ends.get(ends[::-1] if backwards else ends, [])
        return [each for each in edges if values.get("mode") in (None, self._draft.labels.get(id(each)))]

    def commodities(self, values: dict[str, Any]) -> list[Document]:
        """All of them, where the row names none."""
        name, end = values.get("commodity"), values.get("target", values.get("node"))
        if end is not None:
            found = self._by_destination.get(end, [])
            found = [each for each in found if name in (None, each.get("id"), self._product(each))]
        else:
            found = (
                self.named_commodities(name) if "commodity" in values else self._draft.tables["commodities"]
            )
        return (
            [each for each in found if each.get("origin") == values["source"]]
            if "source" in values
            else found
        )

    def named_commodities(self, name: Any) -> list[Document]:
        return (
            [self.by_id["commodity"][name]]
            if name in self.by_id["commodity"]
            else self._by_product.get(name, [])
        )

    def supplies_at(self, values: dict[str, Any]) -> list[Document]:
        found = self._by_node.get(values.get("node"), [])
        return [each for each in found if values.get("commodity") in (None, each["product"])]

    def refuse_unknown(self, row: Row, noun: str) -> None:
        """Blames the first of the row's names that is unknown, or else their combination."""
        for key in ("scenario", "edge", "supply", "node", "source", "target", "commodity"):
            name, what = row.values.get(key), "node" if key in ("source", "target") else key
            known = self.by_id[what]
            if (
                name is not None
                and name not in known
                and not (key == "commodity" and name in self._by_product)
            ):
                hint = suggestion(name, [each for each in known if each], 0.75)
                self._draft.report.refuse(row.place(key), f"unknown {what} {shown(name)}{hint}")
                return
        self._draft.report.refuse(row.place(), f"no {noun} fits all that this row names")
