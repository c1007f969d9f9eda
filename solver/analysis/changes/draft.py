"""An instance's document while it is being changed."""

import re
from typing import Any

from solver.formats.document import Document
from solver.formats.errors import Fault, Faults, shown, suggestion
from solver.formats.fields import id_fault, id_text
from solver.formats.schema import TABLES

# The keys under which a scenario has its own values, by the kind of record and that record's key.
OVERRIDES = {
    "edges": {key: key for key in ("capacity", "unit_cost", "reverse_unit_cost", "availability")},
    "nodes": {"availability": "node_availability"},
    "supplies": {"capacity": "supply"},
    "commodities": {"demand": "demand"},
}


class Draft:
    """A copy of the parent's records; the values inside them are replaced, never changed."""

    def __init__(self, parent: Document, faults: Faults) -> None:
        self.document, self.faults = dict(parent), faults
        self.warnings: list[str] = []
        self.holds_unchecked_values = False
        self._causes: dict[tuple[str, int], str] = {}  # by a record's kind and position
        for kind in (*OVERRIDES, "scenarios", "rules"):
            if parent.get(kind):
                self.document[kind] = [
                    dict(each) if isinstance(each, dict) else each for each in parent[kind]
                ]

    def records(self, kind: str) -> list[Any]:
        return self.document.get(kind) or []

    def scenarios(self) -> list[Document]:
        """Spells out the one scenario of an instance that lists none."""
        self.document["scenarios"] = self.records("scenarios") or [{"id": "base"}]
        return self.records("scenarios")

    def record(self, kind: str, position: int, cause: str | None = None) -> Document:
        """To be changed; `cause` points at the change to blame for its faults. Spells out a bare id."""
        records = self.document[kind]
        if not isinstance(records[position], dict):
            records[position] = {"id": records[position]}
        if cause:
            self._causes[kind, position] = cause
        found: Document = records[position]
        return found

    def append(self, kind: str, record: Any, cause: str) -> None:
        if not self.records(kind):
            self.document[kind] = []
        self._causes[kind, len(self.document[kind])] = cause
        self.document[kind].append(record)

    def ids(self, kind: str) -> list[str]:
        return [id_text(each["id"] if isinstance(each, dict) else each) for each in self.records(kind)]

    def find(self, kind: str, ids: Any, pointer: str, place: str = "{}") -> list[int]:
        """The positions of the records with these ids, or "all". `place` points at the nth id."""
        if ids == "all":
            return list(range(len(self.records(kind))))
        index = {name: position for position, name in enumerate(self.ids(kind))}
        found = []
        for at, given in enumerate(ids or ()):
            if not (fault := id_fault(given)) and (name := id_text(given)) in index:
                found.append(index[name])
            else:
                detail = fault or f"there is no {TABLES[kind].noun} {shown(name)}{suggestion(name, index)}"
                self.faults.add(f"{pointer}/{place.format(at)}", detail)
        return found

    def by_id(self, kind: str, values: Any) -> Document:
        """A scenario's own values, however they are given."""
        return dict(zip(self.ids(kind), values, strict=True)) if isinstance(values, list) else values or {}

    def as_change(self, fault: Fault) -> Fault:
        """A fault in the derived document, moved to the change that caused it."""
        found = re.match(r"/(\w+)/(\d+)(.*)", fault.pointer, re.DOTALL)
        cause = found and self._causes.get((found[1], int(found[2])))
        if found and cause and (found[1] != "scenarios" or found[3] == "/id"):
            return Fault(cause + found[3], fault.detail)
        return Fault("/changes", f"in the changed instance: {fault}")


def times(amount: float, factor: float) -> float:
    """To 15 digits, so that 110 × 1.1 is stored as 121."""
    return float(f"{amount * factor:.15g}")
