"""The lists of a document, checked record by record against their declarations."""

from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.errors import Faults, child, shown, suggestion
from solver.formats.fields import id_fault, id_text
from solver.formats.json_text import check_storable
from solver.formats.schema import TABLES, compound

Record = dict[str, Any]


def value_of(table: str, record: Record, key: str) -> Any:
    """What a record gives, or else the declared default."""
    value = record.get(key)
    return TABLES[table].fields[key].default if value is None else value


class RecordChecker:
    """Checks objects against the fields of a table. Lists inside them are left to `Part`."""

    def __init__(self, table: str) -> None:
        fields = TABLES[table].fields
        self._checks = {name: field.fault for name, field in fields.items()}
        self._meanings = {other: name for name, field in fields.items() for other in field.synonyms}
        self._required = [name for name, field in fields.items() if field.required]
        self._nested = {name: f.table for name, f in fields.items() if isinstance(f, compound.Record)}

    def sound_values(self, record: Record, pointer: str, faults: Faults) -> Record:
        """The record, with None in place of each faulty value, so that checking can go on."""
        sound = record
        for key, value in record.items():
            if key not in self._checks:
                faults.add(child(pointer, key), f"unknown key {shown(key)}{self._hint(str(key))}")
            elif value is not None and (fault := self._checks[key](value)):
                faults.add(child(pointer, key), fault)
                sound = {**sound, key: None}
        for key in self._required:
            if record.get(key) is None:
                faults.add(child(pointer, key), "must not be null" if key in record else "is required")
        for key, table in self._nested.items():
            if sound.get(key) is not None:
                sound = {**sound, key: CHECKERS[table].sound_values(sound[key], f"{pointer}/{key}", faults)}
        if "metadata" in record:
            check_storable(record["metadata"], f"{pointer}/metadata", faults)
        return sound

    def _hint(self, key: str) -> str:
        meant = self._meanings.get(key, key)
        return suggestion(meant, self._checks) or f"; the known keys are {', '.join(self._checks)}"


CHECKERS = {table: RecordChecker(table) for table in TABLES}


class Part:
    """One of a document's lists, with its ids. A faulty record keeps its place."""

    def __init__(self, kind: str, items: list[Any] | None, faults: Faults, within: str = "") -> None:
        self.kind, self.noun, self.pointer = kind, TABLES[kind].noun, f"{within}/{kind}"
        self.records: list[Record] = []
        self.index: dict[str, int] = {}
        self._faults = faults
        for item in items or ():
            self._add(item)

    def __len__(self) -> int:
        return len(self.records)

    @property
    def ids(self) -> tuple[str, ...]:
        return tuple(self.index)

    def extend(self, sound: list[Record]) -> None:
        """Add records that were made here, and so need no checking."""
        self.index |= {record["id"]: position for position, record in enumerate(sound, len(self))}
        self.records += sound

    def values(self, key: str) -> list[Any]:
        return [record.get(key) for record in self.records]

    def given(self, key: str) -> list[tuple[int, Any, str]]:
        """The position, value and pointer wherever a record has the key."""
        values = enumerate(self.values(key))
        return [(at, value, f"{self.pointer}/{at}/{key}") for at, value in values if value is not None]

    def numbers(self, key: str) -> Floats:
        """With the declared default where none is given, or else NaN."""
        default = TABLES[self.kind].fields[key].default
        return np.array([default if value is None else value for value in self.values(key)], float)

    def fault(self, position: int, key: str, detail: str) -> None:
        """Note a fault in a record, unless it was no record at all."""
        if self.records[position]:
            self._faults.add(f"{self.pointer}/{position}/{key}", detail)

    def position(self, name: str, pointer: str) -> int:
        """Where an id stands; -1, and a fault, when it is unknown."""
        if name not in self.index and not self._faults.holds(self.pointer):  # a faulty list is fault enough
            self._faults.add(
                pointer, f"unknown {self.noun} {shown(name)}{suggestion(name, self.index, 0.75)}"
            )
        return self.index.get(name, -1)

    def positions(self, names: list[Any], pointer: str) -> list[int]:
        """Where those of a list of ids stand that are sound, each once."""
        found = []
        for at, name in enumerate(names):
            if fault := id_fault(name):
                self._faults.add(f"{pointer}/{at}", fault)
            else:
                found.append(self.position(id_text(name), f"{pointer}/{at}"))
        return sorted(set(found) - {-1})

    def references(self, key: str, other: "Part") -> Ints:
        """Where each record's `key` stands in another list, or -1."""
        names = self.values(key)
        positions = np.array([other.index.get(name, -1) for name in names], np.int64)
        for at in np.flatnonzero(positions < 0).tolist():
            if names[at] is not None:
                positions[at] = other.position(id_text(names[at]), f"{self.pointer}/{at}/{key}")
        return positions

    def ends(self, first_key: str, second_key: str, nodes: "Part") -> tuple[Ints, Ints]:
        first, second = (self.references(key, nodes) for key in (first_key, second_key))
        for position in np.flatnonzero((first == second) & (first >= 0)).tolist():
            node = shown(self.records[position][first_key])
            self.fault(position, second_key, f"must differ from the {first_key}, but both are {node}")
        return first, second

    def _add(self, item: Any) -> None:
        position = len(self.records)
        pointer = f"{self.pointer}/{position}"
        record: Record = {}
        if isinstance(item, dict):
            record, pointer = CHECKERS[self.kind].sound_values(item, pointer, self._faults), f"{pointer}/id"
        elif self.kind != "nodes":
            self._faults.add(pointer, f"must be an object, not {shown(item)}")
        elif fault := id_fault(item):
            self._faults.add(pointer, fault)
        else:
            record = {"id": item}
        self.records.append(record)
        if record.get("id") is not None and "id" in TABLES[self.kind].fields:
            name = id_text(record["id"])
            if self.index.setdefault(name, position) != position:
                self._faults.add(pointer, f"an earlier {self.noun} has the id {shown(name)} too")
