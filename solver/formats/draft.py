"""A document on its way to an `Instance`: its lists checked, and its lanes, forecast and groups expanded."""

from typing import Any

from solver.formats.errors import Faults
from solver.formats.forecast.drawing import Forecast
from solver.formats.forecast.wording import notes_on
from solver.formats.lanes import LaneMaker
from solver.formats.limits import Limits
from solver.formats.parts import CHECKERS, Part, Record, value_of
from solver.formats.schema import PART_SCHEMAS, TABLES
from solver.formats.selections import Selections


class Draft:
    """`document` is what to store. The given one stays as it is."""

    def __init__(self, document: Record, limits: Limits, faults: Faults) -> None:
        lists = [document.get(kind) for kind in PART_SCHEMAS]
        limits.check_dimensions(*(len(items) if isinstance(items, list) else 0 for items in lists))
        self.document, self.limits, self.faults = document, limits, faults
        self.warnings: list[str] = []
        self.top = CHECKERS["settings"].sound_values(document, "", faults)
        self._check_lists_are_filled()
        self.nodes, self.edges, self.commodities, self.supplies, self.scenarios, self.rules = (
            Part(kind, self.top.get(kind), faults)
            for kind in ("nodes", "edges", "commodities", "supplies", "scenarios", "rules")
        )
        self._check_coordinates()
        self.selections = Selections(self.edges, self.nodes, limits, faults)
        if "lanes" in document:
            self._expand_lanes()
        if self.top.get("forecast") is not None:
            self._expand_forecast()
        limits.check_dimensions(*map(len, (self.nodes, self.edges, self.commodities, self.scenarios)))

    def setting(self, key: str) -> Any:
        return value_of("settings", self.top, key)

    def without_groups(self) -> Record:
        """The document to store. Call this once no fault is left."""
        document, expand = self.document, self.selections.without_groups
        if document.get("rules"):
            document = document | {"rules": list(map(expand, document["rules"]))}
        for key, inner in (("survive", "together"), ("forecast", "outages")):
            if record := document.get(key):
                listed = {inner: list(map(expand, record[inner]))} if record.get(inner) else {}
                document = document | {key: expand(record) | listed}
        return document

    def _check_lists_are_filled(self) -> None:
        for kind in PART_SCHEMAS:
            if kind == "edges" and self.document.get("lanes"):
                continue
            if self.top.get(kind) == []:
                hint = "; leave it out for a single scenario" if kind == "scenarios" else ""
                self.faults.add(f"/{kind}", f"needs at least one {TABLES[kind].noun}{hint}")
            elif kind == "edges" and self.top.get(kind) is None:
                self.faults.add("/edges", "must not be null" if kind in self.top else "is required")

    def _check_coordinates(self) -> None:
        for position, node in enumerate(self.nodes.records):
            for given, other in ("xy", "yx"):
                if node.get(given) is not None and node.get(other) is None:
                    self.nodes.fault(position, other, f"is required, since {given} is given")

    def _expand_lanes(self) -> None:
        lanes = Part("lanes", self.top["lanes"], self.faults)
        self.document = {key: value for key, value in self.document.items() if key != "lanes"}
        if self.faults.holds("/lanes"):
            self.faults.raise_any()  # whatever names a lane's edge would be at fault too
        if not lanes.records:
            return
        directed = self.setting("directed")
        maker = LaneMaker(self.nodes, self.edges, self.selections, directed, self.faults, self.warnings)
        made = maker.make(lanes, self.limits)
        self.edges.extend(made)
        self.document["edges"] = [*(self.top.get("edges") or ()), *made]
        if self.top.get("directed") is None and any(lane["from"] != lane["to"] for lane in lanes.records):
            self.warnings.append("The lanes run both ways. Set `directed` to true for one way only.")

    def _expand_forecast(self) -> None:
        forecast = Forecast(self.top["forecast"], self.commodities, self.selections, self.faults)
        if self.document.get("scenarios") is None:
            self.faults.raise_any()
            forecast.check_size(self.limits)
            starts = {(each.get("origin"), each.get("product")) for each in self.commodities.records}
            self.limits.check_product(edges=len(self.edges), streams=len(starts), scenarios=forecast.count)
            drawn = forecast.stored()
            self.scenarios.extend(drawn)
            self.document = self.document | {"scenarios": drawn}
            self.warnings += notes_on(forecast, drawn, self.setting("horizon"))
