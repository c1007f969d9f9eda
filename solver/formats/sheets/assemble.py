"""From grids to an instance. Each fault is told by its file, sheet, row and column."""

from collections import Counter
from collections.abc import Sequence
from typing import get_args

from solver.formats.document import Document, Loaded, load_document
from solver.formats.errors import Fault, Faults, InputError, LimitError, listed, shown, suggestion
from solver.formats.limits import Limits
from solver.formats.places import Steps, steps_of
from solver.formats.schema import PART_SCHEMAS
from solver.formats.sheets.cells import CellReader, Row, from_percent
from solver.formats.sheets.changes import Changes
from solver.formats.sheets.conventions import decimal_marks, tables_with_dotted_ids
from solver.formats.sheets.grid import Grid
from solver.formats.sheets.headers import CHANGES, Sheet, find_sheets
from solver.formats.sheets.layout import COLUMNS, REQUIRED, UNLIMITED, VALUE_COLUMNS, squashed
from solver.formats.sheets.numbers import Mark

_SETTINGS = ("name", "directed", "metadata", "decimal")
_FLAGS = {
    **dict.fromkeys(("true", "yes", "y", "1", "wahr", "vrai", "verdadero", "vero", "waar"), True),
    **dict.fromkeys(("false", "no", "n", "0", "falsch", "faux", "falso", "onwaar"), False),
}


def load_grids(grids: Sequence[Grid], limits: Limits) -> Loaded:
    try:
        return _Assembly(limits).load(grids)
    except LimitError as error:
        raise LimitError(Fault("", fault.detail) for fault in error.faults) from None
    except InputError as error:  # until here, a fault's place stands in for its pointer
        raise InputError(Fault("", str(fault)) for fault in error.faults) from None


class _Assembly:
    def __init__(self, limits: Limits) -> None:
        self._limits = limits
        self._faults = Faults()
        self._warnings: list[str] = []
        self._reader = CellReader(limits, self._faults, self._warnings)
        self._rows: dict[str, list[Row]] = {kind: [] for kind in COLUMNS}
        self._setting_rows: dict[str, Row] = {}
        self._sheets: list[Sheet] = []

    def load(self, grids: Sequence[Grid]) -> Loaded:
        self._find_sheets(grids)
        document = self._settings()
        self._read_rows(document.pop("decimal", None))
        document["nodes"] = self._records("nodes") or self._nodes_from_edges()
        document["edges"], document["commodities"] = self._links("edges"), self._links("commodities")
        if scenarios := self._scenarios():
            document["scenarios"] = scenarios
        self._limits.check_dimensions(*(len(document.get(kind, ())) for kind in PART_SCHEMAS))
        changes = Changes(document, self._faults)
        for kind in CHANGES:
            for row in self._rows[kind]:
                changes.add(row)
        changes.apply()
        if idle := [
            row for kind in CHANGES for row in self._rows[kind] if row.values.keys().isdisjoint(VALUE_COLUMNS)
        ]:
            self._warnings.append(
                f"Rows with no value change nothing: {len(idle):,}, the first at {idle[0].place()}."
            )
        return self._checked(document).after(self._warnings)

    def _find_sheets(self, grids: Sequence[Grid]) -> None:
        self._sheets = find_sheets(grids, self._faults, self._warnings)
        for kind in ("edges", "commodities"):
            if not any(sheet.kind == kind for sheet in self._sheets):
                among = f" among {listed([grid.name for grid in grids], 10)}" if grids else ""
                needs = f"name it {kind}, with at least the columns {', '.join(REQUIRED[kind])}"
                self._faults.add("", f"there is no table of {kind}{among}; {needs}")
        self._faults.raise_any()

    def _settings(self) -> Document:
        settings: Document = {}
        for row in (
            row
            for sheet in self._sheets
            if sheet.kind == "settings"
            for row in self._reader.rows(sheet, None)
        ):
            name, text = squashed(row.values.get("setting") or ""), row.values.get("value")
            if name not in _SETTINGS:
                hint = suggestion(name, _SETTINGS) or f"; the settings are {', '.join(_SETTINGS)}"
                self._faults.add(
                    row.place("setting"), f"unknown setting {shown(row.values.get('setting'))}{hint}"
                )
            elif self._setting_rows.setdefault(name, row) is not row:
                self._faults.add(row.place("setting"), f"{name} is set twice")
            elif text is not None:
                try:
                    settings[name] = self._setting(name, text)
                except ValueError as error:
                    self._faults.add(row.place("value"), str(error))
        return settings

    def _setting(self, name: str, text: str) -> object:
        if name == "directed":
            return _FLAGS.get(text.casefold().removesuffix(".0"), text)
        if name != "decimal":
            return self._reader.metadata(text) if name == "metadata" else text
        mark = {".": "point", ",": "comma"}.get(text, text.casefold())
        if mark not in get_args(Mark):
            raise ValueError(f"must be point or comma, not {shown(text)}")
        return mark

    def _read_rows(self, decimal: Mark | None) -> None:
        self._reader.dotted = tables_with_dotted_ids(self._sheets)
        marks = decimal_marks(self._sheets, self._faults, [] if decimal else self._warnings)
        for sheet, mark in zip(self._sheets, marks, strict=True):
            if sheet.kind != "settings":
                self._rows[sheet.kind] += self._reader.rows(sheet, decimal or mark)

    def _records(self, kind: str) -> list[Document]:
        return [
            {key: row.values[key] for key in COLUMNS[kind] if key in row.values} for row in self._rows[kind]
        ]

    def _named_in(self, kind: str, *keys: str) -> list[Document]:
        names = dict.fromkeys(row.values.get(key) for row in self._rows[kind] for key in keys)
        return [{"id": name} for name in names if name is not None]

    def _nodes_from_edges(self) -> list[Document]:
        nodes = self._named_in("edges", "source", "target")
        spellings = Counter(" ".join(node["id"].casefold().split()) for node in nodes)
        if alike := [node["id"] for node in nodes if spellings[" ".join(node["id"].casefold().split())] > 1]:
            self._warnings.append(f"Nodes that differ only in case or spacing stay apart: {listed(alike)}.")
        return nodes

    def _links(self, kind: str) -> list[Document]:
        """Edges or commodities. With no id column, each is named after its ends."""
        records = self._records(kind)
        for record, row in zip(records, self._rows[kind], strict=True):
            if "id" not in row.sheet.columns:
                record["id"] = "-".join(record.get(end) or f"?{row.line}" for end in REQUIRED[kind][:2])
            if record.get("capacity") == UNLIMITED:
                del record["capacity"]
        return records

    def _scenarios(self) -> list[Document]:
        scenarios = self._records("scenarios")
        if not scenarios and (scenarios := self._named_in("overrides", "scenario")):
            names = listed([scenario["id"] for scenario in scenarios])
            self._warnings.append(f"No scenarios are listed, so there are only {names}, equally likely.")
        weighted = [scenario for scenario in scenarios if scenario.get("probability")]
        # Under "probability (%)", a cell formatted as a percentage already holds a fraction.
        in_percent = weighted and "%" in self._rows["scenarios"][0].sheet.header("probability")
        if in_percent and sum(scenario["probability"] for scenario in weighted) > 50:
            for scenario in weighted:
                scenario["probability"] = from_percent(scenario["probability"])
        return scenarios

    def _checked(self, document: Document) -> Loaded:
        document["nodes"] = [node["id"] if node.keys() == {"id"} else node for node in document["nodes"]]
        try:
            loaded = load_document(document, self._limits)
        except InputError as error:
            for fault in error.faults:
                self._faults.add(self._place_of(steps_of(fault.pointer)), fault.detail)
        self._faults.raise_any()
        return loaded

    def _place_of(self, steps: Steps) -> str:
        if steps and steps[0] in self._setting_rows:
            return self._setting_rows[steps[0]].place("value")
        if len(steps) > 1 and self._rows[steps[0]]:
            return self._rows[steps[0]][int(steps[1])].place(steps[2] if len(steps) > 2 else "id")
        return next((sheet.grid.place for sheet in self._sheets if [sheet.kind] == steps), "")
