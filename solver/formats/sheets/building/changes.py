"""Finds what each row of overrides, costs or a matrix changes, and by how much."""

from typing import Any

from solver.formats.document import Document
from solver.formats.errors import shown
from solver.formats.fields import number_fault
from solver.formats.sheets.building.amounts import Share
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.building.finding import Finder
from solver.formats.sheets.building.ledger import Ledger, Slot
from solver.formats.sheets.language.vocabulary import COLUMNS, OF_DEMAND, SCENARIO_KEYS, SINGULAR, VALUES
from solver.formats.sheets.language.words import NONE, RULED_OUT, UNLIMITED
from solver.formats.sheets.layout.block import MATRIX, Row
from solver.formats.sheets.layout.columns import IDLE_ROWS
from solver.formats.sheets.numbers import plain, scaled

_SAME_FOR_PARALLELS = ("distance", "availability")
_SHARES = "Percentages were read as shares of the usual value, so that 120% is a fifth more"


class Changes:
    """Each step raises ValueError with the cause, which is then told at the value's cell."""

    def __init__(self, draft: Draft) -> None:
        self._draft, self._report, self._find = draft, draft.report, Finder(draft)
        self._ledger = Ledger(draft, self._find)
        self._pairs: set[tuple[Any, ...]] = set()

    def apply(self, rows: list[Row]) -> None:
        """The usual values first, since a scenario may give a share of one."""
        self._pairs = {_pair(row, "source", "target") for row in rows if "source" in row.values}
        for in_scenario in (False, True):
            for row in rows:
                if ("scenario" in row.values) == in_scenario and None not in row.values.values():
                    self._add(row)
            self._ledger.store()

    def _add(self, row: Row) -> None:
        scenario = row.values.get("scenario")
        given = {key: value for key, value in row.values.items() if key in VALUES and value != NONE}
        if scenario is None and row.block.kind == "overrides":
            self._report.refuse(row.place("scenario"), "is required")
        elif scenario is not None and scenario not in self._find.by_id["scenario"]:
            self._find.refuse_unknown(row, "scenario")
        elif not given and row.block.columns.keys().isdisjoint(VALUES) and not row.block.spare:
            self._add_outage(row)
        elif not given and not row.block.spare:
            self._report.tally(IDLE_ROWS, row.place)
        else:
            for key, value in given.items():
                try:
                    self._change(row, key, value)
                except ValueError as error:
                    self._report.refuse(row.place(key), str(error))

    def _add_outage(self, row: Row) -> None:
        """A table with no values at all can only be a list of what fails."""
        block = row.block
        if "scenario" in row.values and RULED_OUT.search(block.name):
            block.remarks[:] = ["each an outage"]
            self._add(Row(block, row.line, row.values | {"availability": 0}, row.columns))
        else:
            self._report.doubt(
                block.place, "has no column of values, such as demand or capacity", block.selector
            )

    def _change(self, row: Row, key: str, value: Any) -> None:
        if key == "probability":
            self._ledger.put(Slot(None, "scenarios", row.values["scenario"], key), None, value)
            return
        number = float(value) if isinstance(value, Share) else value
        if value != UNLIMITED and (fault := number_fault(number, VALUES[key].most)):
            raise ValueError(fault)
        if key in OF_DEMAND:
            self._change_demand(row, "demand" if key == "demand_factor" else key, value)
        elif "edge" in row.values or {"source", "target"} <= row.values.keys():
            self._change_edges(row, key, value)
        elif "supply" in row.values or "node" in row.values:
            self._change_place(row, key, value)
        elif isinstance(value, Share) and "commodity" not in row.values:
            edges = self._draft.tables["edges"]
            having = [edge for edge in edges if edge.get(key, NONE) not in (NONE, UNLIMITED)]
            self._set_all(row, "edges", having, key, value)
        else:
            self._report.refuse(row.place("edge"), f"is required in a row that gives a {key}")

    def _change_demand(self, row: Row, column: str, value: Any) -> None:
        if "edge" in row.values:
            raise ValueError("is not by edge; give it a row of its own with no edge")
        found = self._find.commodities(row.values)
        if not found and row.block.kind == "nodes" and column != "demand":
            self._report.tally("Values for nodes with no demand were not read", row.place)
        elif len(found) < 2 or column != "demand" or isinstance(value, Share):
            self._set_all(row, "commodities", found, column, value)
        elif row.values.keys().isdisjoint(("commodity", "node", "source", "target")):
            self._report.refuse(row.place("commodity"), "is required in a row that gives a demand")
        else:
            raise ValueError(f"fits {len(found):,} commodities; give one's product and ends, or its id")

    def _change_edges(self, row: Row, column: str, value: Any) -> None:
        values = row.values
        found, backwards = self._find.edges(values), self._find.edges(values, backwards=True)
        has_return_row = _pair(row, "target", "source") in self._pairs
        if not self._draft.document.get("directed"):
            if not found and column == "unit_cost" and has_return_row:
                column = "reverse_unit_cost"
            found = found or backwards
        elif row.block.kind == MATRIX and not has_return_row:
            found = found or backwards  # half a matrix, or one with the targets down its side
        are_nodes = all(values.get(end) in self._find.by_id["node"] for end in ("source", "target"))
        if not found and are_nodes and "scenario" not in values:
            self._report.tally("Values for pairs that no edge joins were not read", row.place)
            return
        is_particular = value and column not in _SAME_FOR_PARALLELS and not isinstance(value, Share)
        if len(found) > 1 and is_particular:
            raise ValueError(f"fits {len(found)} parallel edges; give the mode or the id of one")
        self._set_all(row, "edges", found, column, value)

    def _change_place(self, row: Row, column: str, value: Any) -> None:
        """A node, or a supply. A plant's capacity is that of its supply, unless it has one of its own."""
        values, by_id = row.values, self._find.by_id
        node = by_id["node"].get(values.get("node"), {})
        if "supply" in values:
            supply = by_id["supply"].get(values["supply"])
            self._set_all(row, "supplies", [supply] if supply else [], column, value)
        elif column == "capacity" and column not in node and len(own := self._find.supplies_at(values)) == 1:
            self._set_all(row, "supplies", own, column, value)
        else:
            self._set_all(row, "nodes", [node] if node else [], column, value)

    def _set_all(self, row: Row, kind: str, records: list[Document], column: str, value: Any) -> None:
        if not records:
            self._find.refuse_unknown(row, SINGULAR[kind])
        for record in records:
            self._set(row, kind, record, column, value)

    def _set(self, row: Row, kind: str, record: Document, column: str, value: Any) -> None:
        scenario, usual = row.values.get("scenario"), record.get(column)
        if scenario and column == "capacity" and (kind == "nodes" or "modules" in record):
            column, value = "availability", _availability(record, value)
        elif isinstance(value, Share):
            if value and not isinstance(usual, int | float):
                raise ValueError(f"is a percentage, but {shown(record['id'])} has no one {column} to scale")
            value = scaled(usual or 0, value) if value else 0
            self._report.tally(_SHARES, row.place)
        if scenario and (kind, column) not in SCENARIO_KEYS:
            raise ValueError(f"{kind} have no {column} that varies by scenario")
        if not scenario and column not in COLUMNS[kind]:
            raise ValueError(f"{kind} have no {column}")
        is_by_commodity = "commodity" in row.values and kind in ("edges", "nodes")
        for payer in self._payers(row, kind, column) if is_by_commodity else [None]:
            self._ledger.put(Slot(scenario, kind, record["id"], column), payer, value)

    def _payers(self, row: Row, kind: str, column: str) -> list[Any]:
        """The commodities or the product that a cost is for."""
        if column not in COLUMNS[kind] or not COLUMNS[kind][column].is_cost:
            raise ValueError("is not by commodity; give it a row of its own with no commodity")
        name = row.values["commodity"]
        found = self._find.named_commodities(name)
        if not found and name not in self._draft.products():
            self._find.refuse_unknown(row, "commodity")
            return []
        is_label = found and "origin" in found[0]
        return [commodity["id"] for commodity in found] if is_label else [name]


def _availability(record: Document, capacity: Any) -> float:
    """A scenario can only leave a share of a node's capacity, or of one that modules add to."""
    usual = record.get("capacity")
    if isinstance(capacity, Share) or capacity == 0:
        share = float(capacity)
    elif isinstance(usual, int | float) and usual and capacity != UNLIMITED and "modules" not in record:
        share = capacity / usual
    else:
        raise ValueError("can only be a share of the usual capacity here; give an availability from 0 to 1")
    if share > 1:
        raise ValueError("must not be above the usual capacity here")
    return plain(share)


def _pair(row: Row, first: str, second: str) -> tuple[Any, ...]:
    return row.block, row.values.get("scenario"), row.values.get(first), row.values.get(second)
