"""Deriving an instance from another by small changes. Works on documents, so labels and coordinates stay."""

import re
from typing import Any

from marshmallow import Schema, ValidationError, fields, validate

from solver.formats.document import Document, Loaded, load_document
from solver.formats.errors import Fault, Faults, InputError, child, shown, suggestion
from solver.formats.fields import MAX_ID_LENGTH, Id, Number, Text, id_text
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.schema import COST_KEYS, EdgeSchema, NodeOrId
from solver.formats.schema_faults import schema_faults

_MOST_STEPS = 100  # each one copies or walks a scenario's data
_SUFFIX = " (what if)"


def _ids(description: str, required: bool = False) -> fields.List[Any]:
    metadata = {"description": description}
    return fields.List(Id("An id."), required=required, validate=validate.Length(min=1), metadata=metadata)


def _steps(schema: type[Schema], description: str, most: int | None = _MOST_STEPS) -> fields.List[Any]:
    metadata = {"description": description}
    return fields.List(fields.Nested(schema), validate=validate.Length(1, most), metadata=metadata)


class DemandScalingSchema(Schema):
    factor = Number("What to multiply demand by: 1.2 is a fifth more.", 1e6, required=True)
    commodities = _ids("Only these commodities. Default: all.")
    scenarios = _ids("Only in these scenarios. Default: all.")


class OutageSchema(Schema):
    edges = _ids("The edges whose capacity is 0 in the new scenario.", required=True)
    probability = Number(
        "Of the new scenario; the others shrink in proportion. At 0 it costs nothing but must be carried.",
        1,
        required=True,
    )
    id = Text("The new scenario's id. Default: `outage-1`, or the next number that is free.")
    based_on = Text("The scenario whose demands, costs and capacities it copies. Default: the most likely.")


class ChangesSchema(Schema):
    """Applied in the order listed here."""

    name = Text("The derived instance's name. Default: the parent's, with `(what if)` after it.")
    add_nodes = fields.List(
        NodeOrId(),
        validate=validate.Length(min=1),
        metadata={"description": "New nodes, as in an instance, for new edges to end at."},
    )
    add_edges = _steps(EdgeSchema, "New edges, as in an instance.", most=None)
    forbid_edges = _ids("Edges that no design may hold.")
    require_edges = _ids("Edges that every design must hold.")
    scale_demand = _steps(DemandScalingSchema, "Demands to multiply.")
    add_outages = _steps(OutageSchema, "New scenarios in which some edges are closed.")


def derive(parent: Document, changes: Any, limits: Limits = DEFAULT_LIMITS) -> Loaded:
    """The changed instance. `parent` is a valid document, and stays as it is. Faults point into /changes."""
    faults, schema = Faults(), ChangesSchema()
    try:
        changes = schema.load(changes)
    except ValidationError as error:
        for pointer, detail in schema_faults(error.messages, schema, "/changes"):
            faults.add(pointer, detail)
        faults.raise_any()
    if not changes.keys() - {"name"}:
        raise InputError([Fault("/changes", "must hold at least one change")])
    draft = _Draft(parent, faults)
    draft.add_parts(changes.get("add_nodes", []), changes.get("add_edges", []))
    draft.set_statuses(changes)
    for number, scaling in enumerate(changes.get("scale_demand", ())):
        draft.scale_demand(scaling, f"/changes/scale_demand/{number}")
    draft.add_outages(changes.get("add_outages", []))
    faults.raise_any()
    stem = (parent.get("name") or "unnamed").removesuffix(_SUFFIX)[: MAX_ID_LENGTH - len(_SUFFIX)]
    try:
        return load_document({**draft.document, "name": changes.get("name") or stem + _SUFFIX}, limits)
    except InputError as error:
        raise type(error)(_as_change(fault, parent) for fault in error.faults) from None


class _Draft:
    """A copy of the parent's records; the values inside them are replaced, never changed."""

    def __init__(self, parent: Document, faults: Faults) -> None:
        self.document = {**parent, "nodes": list(parent["nodes"])}
        for kind in ("edges", "commodities", "scenarios"):
            if parent.get(kind):
                self.document[kind] = [dict(record) for record in parent[kind]]
        self._faults = faults

    @property
    def _scenarios(self) -> list[Document]:
        """Spells out the one scenario of an instance that lists none."""
        scenarios: list[Document] = self.document.get("scenarios") or [{"id": "base"}]
        self.document["scenarios"] = scenarios
        return scenarios

    def add_parts(self, nodes: list[Document], edges: list[Document]) -> None:
        self.document["nodes"] += nodes
        self.document["edges"] += edges
        additions = {"capacity": [edge.get("capacity") for edge in edges]}
        additions |= {key: [None] * len(edges) for key in COST_KEYS}
        for scenario in self.document.get("scenarios") or ():
            for key, values in additions.items():
                if isinstance(scenario.get(key), list):
                    scenario[key] = scenario[key] + values

    def set_statuses(self, changes: Document) -> None:
        edges = self.document["edges"]
        forbidden, required = (
            self._find(edges, "edge", changes.get(key, []), f"/changes/{key}")
            for key in ("forbid_edges", "require_edges")
        )
        for edge in sorted(forbidden & required):
            self._faults.add("/changes/require_edges", f"{shown(edges[edge]['id'])} is also to be forbidden")
        for edge in forbidden | required:
            edges[edge]["status"] = "forbidden" if edge in forbidden else "required"

    def scale_demand(self, scaling: Document, pointer: str) -> None:
        goods, factor = self.document["commodities"], scaling["factor"]
        chosen = self._find(goods, "commodity", scaling.get("commodities"), f"{pointer}/commodities")
        ids = {id_text(goods[commodity]["id"]): goods[commodity] for commodity in sorted(chosen)}
        own = {name: good["demand"] for name, good in ids.items() if good.get("demand") is not None}
        scenarios = self.document.get("scenarios") or []
        if "scenarios" in scaling:
            numbers = self._find(self._scenarios, "scenario", scaling["scenarios"], f"{pointer}/scenarios")
            scenarios = [self._scenarios[number] for number in numbers]
        else:
            for name in own:
                ids[name]["demand"] = _times(own[name], factor)
            own = {}
        for scenario in scenarios:
            if demand := own | _by_id(scenario.get("demand"), goods):
                scenario["demand"] = {
                    name: _times(amount, factor) if name in ids else amount for name, amount in demand.items()
                }

    def add_outages(self, outages: list[Document]) -> None:
        if not outages:
            return
        scenarios, edges = self._scenarios, self.document["edges"]
        weights = [1 if each.get("probability") is None else each["probability"] for each in scenarios]
        rest = 1 - sum(outage["probability"] for outage in outages)
        if rest < -1e-9:
            self._faults.add("/changes/add_outages", "their probabilities must not sum to more than 1")
        share = max(rest, 0) / sum(weights)
        for scenario, weight in zip(scenarios, weights, strict=True):
            scenario["probability"] = _times(weight, share)
        for number, outage in enumerate(outages):
            pointer, model = f"/changes/add_outages/{number}", scenarios[weights.index(max(weights))]
            if outage.get("based_on") is not None:
                found = self._find(scenarios, "scenario", [outage["based_on"]], f"{pointer}/based_on", False)
                model = scenarios[min(found, default=0)]
            closed = sorted(self._find(edges, "edge", outage["edges"], f"{pointer}/edges"))
            taken = {id_text(each["id"]) for each in scenarios} | {each.get("id") for each in outages}
            free = (name for count in range(len(taken) + 1) if (name := f"outage-{count + 1}") not in taken)
            capacity = _by_id(model.get("capacity"), edges) | {id_text(edges[e]["id"]): 0 for e in closed}
            own = {"id": outage.get("id") or next(free), "probability": outage["probability"]}
            copied = {key: value for key, value in model.items() if key != "metadata"}
            scenarios.append({**copied, **own, "capacity": capacity})

    def _find(
        self, records: list[Document], noun: str, ids: list[Any] | None, pointer: str, is_list: bool = True
    ) -> set[int]:
        """The positions of the records with these ids; None stands for all."""
        if ids is None:
            return set(range(len(records)))
        index = {id_text(record["id"]): position for position, record in enumerate(records)}
        names = [id_text(each) for each in ids]
        for at, name in enumerate(names):
            if name not in index:
                detail = f"there is no {noun} {shown(name)}{suggestion(name, index)}"
                self._faults.add(child(pointer, at) if is_list else pointer, detail)
        return {index[name] for name in names if name in index}


def _by_id(values: Any, records: list[Document]) -> Document:
    if isinstance(values, list):
        return {id_text(record["id"]): value for record, value in zip(records, values, strict=True)}
    return values or {}


def _times(amount: float, factor: float) -> float:
    """To 15 digits, so that 110 × 1.1 is stored as 121."""
    return float(f"{amount * factor:.15g}")


def _as_change(fault: Fault, parent: Document) -> Fault:
    """A fault in the derived document, moved to the change that caused it."""
    if found := re.match(r"/(nodes|edges|scenarios)/(\d+)(.*)", fault.pointer, re.DOTALL):
        kind, number = found[1], int(found[2]) - max(len(parent.get(found[1]) or ()), 1)
        if number >= 0 and (kind != "scenarios" or found[3] == "/id"):
            key = "add_outages" if kind == "scenarios" else f"add_{kind}"
            return Fault(f"/changes/{key}/{number}{found[3]}", fault.detail)
    return Fault("/changes", f"in the changed instance: {fault}")
