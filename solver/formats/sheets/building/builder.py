"""The steps from tables to a checked document, in their order."""

from collections.abc import Mapping

from solver.formats.document import Loaded, load_input
from solver.formats.errors import Fault, InputError, LimitError, listed
from solver.formats.limits import Limits
from solver.formats.places import steps_of
from solver.formats.sheets.building import implied, nodes, records
from solver.formats.sheets.building.axes import Axes
from solver.formats.sheets.building.cells import CellReader
from solver.formats.sheets.building.changes import Changes
from solver.formats.sheets.building.draft import Draft, record_of
from solver.formats.sheets.building.history import add_history
from solver.formats.sheets.building.matrices import matrix_rows
from solver.formats.sheets.building.modules import add_modules
from solver.formats.sheets.building.pricing import price_edges
from solver.formats.sheets.building.scenarios import (
    add_weighted_columns,
    in_own_scenario,
    rescale_probabilities,
)
from solver.formats.sheets.building.settings import read_settings
from solver.formats.sheets.building.slips import warn_of_slips
from solver.formats.sheets.building.spreads import add_spreads
from solver.formats.sheets.building.tiers import add_tiers
from solver.formats.sheets.building.wide import refuse_valueless, wide_rows
from solver.formats.sheets.language.vocabulary import CHANGES, COLUMNS, PATHS
from solver.formats.sheets.layout.block import MATRIX, Block, Row
from solver.formats.sheets.layout.conventions import set_decimal_marks, tables_with_dotted_ids
from solver.formats.sheets.layout.units import check_units
from solver.formats.sheets.report import MissingTableError, Report

# Any other table's rows are its records as they stand.
_WITH_OWN_STEP = ("nodes", "edges", "commodities", "supplies", "history", "lanes")
_NO_EDGES = "there is no table of edges; it needs the columns source and target"
_NO_RATE = (
    "there is no table of edges; to make lanes from the coordinates, "
    "give the cost of a unit over a kilometre with --cost-per-km"
)
_NO_DEMAND = (
    "there is no table of commodities; it needs the columns origin, destination and demand, "
    "or else the nodes need a column of demand"
)


class Builder:
    def __init__(self, blocks: list[Block], limits: Limits, report: Report) -> None:
        self._blocks = [block for block in blocks if block.kind != "settings"]
        self._settings = [block for block in blocks if block.kind == "settings"]
        self._report, self._draft = report, Draft(limits, report)
        self._reader = CellReader(limits, report, tables_with_dotted_ids(blocks))
        self._rows: dict[Block, list[Row]] = {}

    def build(self, settings: Mapping[str, str]) -> Loaded:
        draft = self._draft
        self._read_cells(settings)
        changes = self._add_records()
        changes = self._add_implied(self._with_crosstabs(changes))
        add_modules(self._of("modules"), draft)
        Changes(draft).apply([row for row in changes if not _is_past(row)])
        add_history([row for row in changes if _is_past(row)], draft)
        add_spreads(draft)
        rescale_probabilities(draft)
        add_tiers(draft)
        if not (draft.tables["edges"] or draft.tables["lanes"]):
            self._report.faults.raise_any()  # more would only follow from these
        records.name_supplies(draft)
        price_edges(draft)
        warn_of_slips(draft)
        return self._checked()

    def _read_cells(self, settings: Mapping[str, str]) -> None:
        set_decimal_marks([*self._settings, *self._blocks])
        read_settings(self._settings, settings, self._reader, self._draft)
        for block in self._blocks:
            block.mark = self._draft.reading.get("decimal", block.mark)
        check_units(self._blocks, "horizon" in self._draft.document, self._report)
        self._rows = {block: self._reader.rows(block) for block in self._blocks if block.kind != MATRIX}

    def _of(self, *kinds: str) -> list[Row]:
        return [row for block, rows in self._rows.items() if block.kind in kinds for row in rows]

    def _add_records(self) -> list[Row]:
        """Gives the rows that change a record instead of being one."""
        draft = self._draft
        for kind in (kind for kind in PATHS if kind not in _WITH_OWN_STEP):
            for row in self._of(kind):
                draft.add(kind, record_of(row, kind), row)
        for block in self._blocks:
            add_weighted_columns(block, self._reader, draft)
        changes = [
            row for row in self._of(*CHANGES) if "demand" in row.columns or row.block.kind != "history"
        ]
        for block in (block for block in self._blocks if block.kind == "commodities"):
            if overrides := in_own_scenario(self._rows[block], self._blocks, draft):
                changes += overrides
                self._rows[block] = []
        may_rename = not any(
            block.kind in ("edges", "costs", "supplies", MATRIX) and block.naming.topic != "demand"
            for block in self._blocks
        )
        nodes.add_nodes(self._of("nodes"), may_rename, draft)
        records.add_supplies(self._of("supplies"), draft)
        records.name_supplies(draft)
        records.add_edges(self._of("edges"), draft)
        records.add_commodities(self._of("commodities"), draft)
        records.name_commodities(draft)
        return changes + nodes.terms_of_demand(self._of("nodes"))

    def _with_crosstabs(self, changes: list[Row]) -> list[Row]:
        axes = Axes(self._draft, (row.values.get("scenario") for row in changes))
        for block in self._blocks:
            if block.kind == MATRIX and block.rows:
                rows = matrix_rows(block, axes, self._reader)
                changes += in_own_scenario(rows, self._blocks, self._draft) or rows
            elif block.kind != MATRIX and block.spare:
                changes += wide_rows(block, self._rows[block], axes, self._reader, self._draft)
            refuse_valueless(block, axes, self._report)
        return implied.without_loops(changes, self._draft)

    def _add_implied(self, changes: list[Row]) -> list[Row]:
        draft = self._draft
        implied.add_implied_edges(changes, draft)
        if not draft.tables["nodes"]:
            nodes.add_nodes_of_edges(draft)
        changes = implied.add_implied_commodities(changes, draft)
        records.name_commodities(draft)
        self._check_presence()
        implied.add_implied_scenarios(changes, draft)
        return changes

    def _check_presence(self) -> None:
        tables, report = self._draft.tables, self._report
        causes = [] if tables["commodities"] else [_NO_DEMAND]
        if not (
            tables["edges"] or tables["lanes"] or (tables["nodes"] and "cost_per_km" in self._draft.reading)
        ):
            causes.insert(0, _NO_RATE if any("x" in node for node in tables["nodes"]) else _NO_EDGES)
        if not causes:
            return
        if _NO_RATE in causes:
            report.ask_for("cost_per_km")
        report.faults.raise_any()
        for name in report.unread:
            report.offer(name, list(COLUMNS))
        if report.unread:
            causes[-1] += f". {listed(report.unread)} could not be read: --map says what a sheet or column is"
        raise MissingTableError((Fault("", cause) for cause in causes), list(report.doubts))

    def _checked(self) -> Loaded:
        draft = self._draft
        try:
            loaded = load_input(draft.finished(), draft.limits)
        except LimitError:
            raise
        except InputError as error:
            for fault in error.faults:
                self._report.refuse(draft.place_of(steps_of(fault.pointer)), fault.detail)
        self._report.faults.raise_any()
        return loaded


def _is_past(row: Row) -> bool:
    return row.block.kind == "history" or "period" in row.values
