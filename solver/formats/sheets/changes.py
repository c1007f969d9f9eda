"""The rows of the overrides and costs tables, put into the scenarios and edges that they change."""

from typing import Any

from solver.formats.document import Document
from solver.formats.errors import Faults, shown, suggestion
from solver.formats.fields import MAX_AMOUNT, MAX_FACTOR, number_fault
from solver.formats.schema import COST_KEYS
from solver.formats.sheets.cells import Row
from solver.formats.sheets.layout import ID_COLUMNS, UNLIMITED, VALUE_COLUMNS

# For each value: the id that its row must give, and the one that it must not.
_NEEDS = {"demand": ("commodity", "edge"), "capacity": ("edge", "commodity")}
Target = tuple[str | None, str, str | None]  # scenario, column, edge


class Changes:
    def __init__(self, document: Document, faults: Faults) -> None:
        self._faults = faults
        self._parts = {
            column: {part.get("id"): part for part in document.get(ID_COLUMNS[column], ()) if part.get("id")}
            for column in ("scenario", "edge", "commodity")
        }
        self._values: dict[Target, dict[str | None, Any]] = {}  # by commodity; None stands for all

    def add(self, row: Row) -> None:
        if not all([self._is_known(row, column) for column in self._parts]):  # noqa: C419 (each notes a fault)
            return
        for key in VALUE_COLUMNS:
            if (value := row.values.get(key)) is None or not self._is_sound(row, key, value):
                continue
            target = row.values.get("scenario"), key, row.values.get("edge")
            given, commodity = self._values.setdefault(target, {}), row.values.get("commodity")
            if given.setdefault(commodity, value) != value:
                self._faults.add(
                    row.place(key), f"an earlier row gives {shown(given[commodity])} for the same thing"
                )
            elif target[0] is None and commodity is None and self._own(target) not in (None, value):
                self._faults.add(
                    row.place(key), f"the edges table gives {shown(self._own(target))} for this edge"
                )

    def apply(self) -> None:
        for target, given in self._values.items():
            scenario, key, edge = target
            if scenario is None:
                self._parts["edge"][edge][key] = self._per_commodity(
                    given, given.get(None, self._own(target))
                )
                continue
            record = self._parts["scenario"][scenario]
            if key == "demand":
                record[key] = given
            elif key in COST_KEYS:
                record.setdefault(key, {})[edge] = self._per_commodity(given, given.get(None))
            else:
                record.setdefault(key, {})[edge] = None if given[None] == UNLIMITED else given[None]

    def _own(self, target: Target) -> Any:
        return self._parts["edge"][target[2]].get(target[1])

    def _per_commodity(self, given: dict[str | None, Any], rest: Any) -> Any:
        """A commodity's own value wins over `rest`, the one for all."""
        if given.keys() == {None}:
            return rest
        commodities = self._parts["commodity"]
        if rest is None and len(given) < len(commodities):
            return given
        return [given.get(commodity, rest) for commodity in commodities]

    def _is_known(self, row: Row, column: str) -> bool:
        if column not in row.values:
            if column == "scenario" and row.sheet.kind == "overrides":
                self._faults.add(row.place(column), "is required")
                return False
            return True
        name, known = row.values[column], self._parts[column]
        if name is not None and name not in known:
            self._faults.add(
                row.place(column), f"unknown {column} {shown(name)}{suggestion(name, known, 0.75)}"
            )
        return name in known

    def _is_sound(self, row: Row, key: str, value: Any) -> bool:
        needed, barred = _NEEDS.get(key, ("edge", None))
        if needed not in row.values:
            self._faults.add(row.place(needed), f"is required in a row that gives a {key}")
        elif barred in row.values:
            self._faults.add(row.place(key), f"is not by {barred}; give it a row of its own with no {barred}")
        elif value != UNLIMITED and (
            fault := number_fault(value, MAX_AMOUNT if key == "capacity" else MAX_FACTOR)
        ):
            self._faults.add(row.place(key), fault)
        else:
            return True
        return False
