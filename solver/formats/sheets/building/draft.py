"""A document in the making, which knows the row that each record came from."""

from collections.abc import Sequence
from typing import Any

from solver.formats.document import Document
from solver.formats.limits import Limits
from solver.formats.places import Steps
from solver.formats.sheets.language.vocabulary import DECLARED, PATHS
from solver.formats.sheets.language.words import NONE, UNLIMITED
from solver.formats.sheets.layout.block import Row
from solver.formats.sheets.report import Report

GOODS = "goods"  # the product where none is named


class Draft:
    def __init__(self, limits: Limits, report: Report) -> None:
        self.limits, self.report = limits, report
        self.document: Document = {}
        self.reading: dict[str, Any] = {}  # the settings that say how to read, and are not stored
        self.setting_places: dict[tuple[str, ...], str] = {}
        self.rows: dict[int, Row] = {}  # by the identity of a record
        self.labels: dict[
            int, str
        ] = {}  # likewise: an edge's mode, or the product of a commodity with an origin
        self.tables: dict[str, list[Document]] = {kind: [] for kind in PATHS}

    def add(self, kind: str, record: Document, row: Row | None = None) -> Document:
        self.tables[kind].append(record)
        if row:
            self.rows[id(record)] = row
        return record

    def ids(self, kind: str) -> list[str]:
        return [record["id"] for record in self.tables[kind] if record.get("id") is not None]

    def products(self) -> list[str]:
        records = (*self.tables["supplies"], *self.tables["commodities"])
        names = (record.get("product") or self.labels.get(id(record)) for record in records)
        return [name for name in dict.fromkeys(names) if name]

    def put(self, path: Sequence[str], value: Any) -> None:
        parent = self.document
        for key in path[:-1]:
            parent = parent.setdefault(key, {})
        parent[path[-1]] = value

    def finished(self) -> Document:
        for kind, records in self.tables.items():
            for record in records:
                for key in [key for key, value in record.items() if _is_absent(kind, key, value)]:
                    del record[key]
            if records:
                self.put(PATHS[kind], records)
        self.document["nodes"] = [
            node["id"] if node.keys() == {"id"} else node for node in self.tables["nodes"]
        ]
        return self.document

    def place_of(self, steps: Steps) -> str:
        """Where the value at a pointer into the finished document stands in the files."""
        for length in range(len(steps), 0, -1):
            if place := self.setting_places.get(tuple(steps[:length])):
                return place
        value: Any = self.document | {"nodes": self.tables["nodes"]}
        place = ""
        for at, step in enumerate(steps):
            try:
                value = value[int(step) if isinstance(value, list) else step]
            except (LookupError, TypeError, ValueError):
                break
            if row := self.rows.get(id(value)):
                key = steps[at + 1] if steps[at + 1 :] else "id"
                place = row.place({"from": "source", "to": "target"}.get(key, key))
            elif isinstance(value, list) and value and at == len(steps) - 1 and id(value[0]) in self.rows:
                place = self.rows[id(value[0])].block.place
        return place or ".".join(step for step in steps if not step.isdigit())


def _is_absent(kind: str, key: str, value: Any) -> bool:
    """Faulty, or a word for what a document says by leaving the key out."""
    is_word = value in (UNLIMITED, NONE) and key in DECLARED[kind] and DECLARED[kind][key].kind == "number"
    return value is None or is_word


def record_of(row: Row, kind: str) -> Document:
    return {key: row.values[key] for key in DECLARED[kind] if key in row.values}
