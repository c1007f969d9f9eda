"""The nodes, edges, commodities and scenarios of a document, checked record by record."""

from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.errors import Faults, child, shown, suggestion
from solver.formats.fields import id_fault, id_text
from solver.formats.json_text import check_storable
from solver.formats.schema import TABLES

Record = dict[str, Any]


class RecordChecker:
    """Checks objects against the fields of a table."""

    def __init__(self, table: str, faults: Faults) -> None:
        fields = TABLES[table].fields
        self._checks = {name: field.fault for name, field in fields.items()}
        self._meanings = {other: name for name, field in fields.items() for other in field.synonyms}
        self._required = [name for name, field in fields.items() if field.required]
        self._faults = faults

    def sound_values(self, record: Record, pointer: str) -> Record:
        """The record, with None in place of each faulty value, so that checking can go on."""
        sound = record
        for key, value in record.items():
            if key not in self._checks:
                self._faults.add(child(pointer, key), f"unknown key {shown(key)}{self._hint(key)}")
            elif value is not None and (fault := self._checks[key](value)):
                self._faults.add(child(pointer, key), fault)
                sound = {**sound, key: None}
        for key in self._required:
            if record.get(key) is None:
                self._faults.add(child(pointer, key), "must not be null" if key in record else "is required")
        if "metadata" in record:
            check_storable(record["metadata"], f"{pointer}/metadata", self._faults)
        return sound

    def _hint(self, key: str) -> str:
        meant = self._meanings.get(key, key)
        return suggestion(meant, self._checks) or f"; the known keys are {', '.join(self._checks)}"


class Part:
    """One of a document's lists, with its ids. A faulty record keeps its place."""

    def __init__(self, kind: str, items: Any, faults: Faults) -> None:
        self.kind, self.noun = kind, TABLES[kind].noun
        self.records: list[Record] = []
        self.index: dict[str, int] = {}
        self._faults = faults
        if items is not None and not isinstance(items, list):
            faults.add(f"/{kind}", f"must be a list, not {shown(items)}")
        elif items == []:
            hint = "; leave it out for a single scenario" if kind == "scenarios" else ""
            faults.add(f"/{kind}", f"needs at least one {self.noun}{hint}")
        elif items:
            checker = RecordChecker(kind, faults)
            for position, item in enumerate(items):
                self._add(position, item, checker)

    def __len__(self) -> int:
        return len(self.records)

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(self.index)

    def values(self, key: str) -> list[Any]:
        return [record.get(key) for record in self.records]

    def numbers(self, key: str) -> Floats:
        """With the declared default where none is given, or else NaN."""
        default = TABLES[self.kind].fields[key].default
        return np.array([default if value is None else value for value in self.values(key)], float)

    def position(self, name: str, pointer: str) -> int:
        """Where an id stands; -1, and a fault, when it is unknown."""
        if name not in self.index and self.records:  # a missing list is fault enough
            self._faults.add(
                pointer, f"unknown {self.noun} {shown(name)}{suggestion(name, self.index, 0.75)}"
            )
        return self.index.get(name, -1)

    def ends(self, first_key: str, second_key: str, nodes: "Part") -> tuple[Ints, Ints]:
        first, second = (self._node_positions(key, nodes) for key in (first_key, second_key))
        for position in np.flatnonzero((first == second) & (first >= 0)):
            node = shown(self.records[position][first_key])
            detail = f"must differ from the {first_key}, but both are {node}"
            self._faults.add(f"/{self.kind}/{position}/{second_key}", detail)
        return first, second

    def _node_positions(self, key: str, nodes: "Part") -> Ints:
        names = self.values(key)
        positions = np.array([nodes.index.get(name, -1) for name in names], np.int64)
        for at in np.flatnonzero(positions < 0).tolist():
            if names[at] is not None:
                positions[at] = nodes.position(id_text(names[at]), f"/{self.kind}/{at}/{key}")
        return positions

    def _add(self, position: int, item: Any, checker: RecordChecker) -> None:
        pointer = f"/{self.kind}/{position}"
        record: Record = {}
        if isinstance(item, dict):
            record, pointer = checker.sound_values(item, pointer), f"{pointer}/id"
        elif self.kind != "nodes":
            self._faults.add(pointer, f"must be an object, not {shown(item)}")
        elif fault := id_fault(item):
            self._faults.add(pointer, fault)
        else:
            record = {"id": item}
        self.records.append(record)
        if record.get("id") is not None:
            name = id_text(record["id"])
            if self.index.setdefault(name, position) != position:
                self._faults.add(pointer, f"an earlier {self.noun} has the id {shown(name)} too")
