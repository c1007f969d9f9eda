"""Deriving an instance from another by small changes. Works on documents, so labels and coordinates stay."""

from typing import Any

from marshmallow import ValidationError

from solver.analysis.changes.draft import Draft
from solver.analysis.changes.outages import add_outages
from solver.analysis.changes.records import add_records, set_rules, set_statuses, update_records
from solver.analysis.changes.scaling import scale_capacity, scale_costs, scale_demand
from solver.analysis.changes.schema import ChangesSchema, DemandScalingSchema, OutageSchema
from solver.formats.document import Document, Loaded, load_input
from solver.formats.errors import Fault, Faults, InputError
from solver.formats.fields import MAX_ID_LENGTH
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.schema_faults import schema_faults

__all__ = ["ChangesSchema", "DemandScalingSchema", "OutageSchema", "derive"]

_SUFFIX = " (what if)"
_SCALINGS = {"scale_demand": scale_demand, "scale_costs": scale_costs, "scale_capacity": scale_capacity}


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
    draft = Draft(parent, faults)
    for apply in (add_records, update_records, set_rules, set_statuses):
        apply(draft, changes)
    faults.raise_any()
    if changes.keys() & {*_SCALINGS, "add_outages"} and draft.holds_unchecked_values:
        _loaded(draft, parent, limits)  # what follows computes with them
    for key, scale in _SCALINGS.items():
        for number, scaling in enumerate(changes.get(key, ())):
            scale(draft, scaling, f"/changes/{key}/{number}")
    add_outages(draft, changes.get("add_outages", []))
    faults.raise_any()
    stem = (parent.get("name") or "unnamed").removesuffix(_SUFFIX)[: MAX_ID_LENGTH - len(_SUFFIX)]
    draft.document["name"] = changes.get("name") or stem + _SUFFIX
    return _loaded(draft, parent, limits).after(draft.warnings)


def _loaded(draft: Draft, parent: Document, limits: Limits) -> Loaded:
    try:
        return load_input(draft.document, limits, parent)
    except InputError as error:
        raise type(error)(map(draft.as_change, error.faults)) from None
