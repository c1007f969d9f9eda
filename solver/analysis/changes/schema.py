"""The changes that a what-if may ask for."""

from typing import Any

from marshmallow import INCLUDE, Schema, fields, validate

from solver.formats.fields import Choice, Id, Number, Text
from solver.formats.schema import EdgeSchema, NodeOrId
from solver.formats.schema.compound import Ids
from solver.formats.schema.demand import SupplySchema

_MOST_STEPS = 100  # each one copies or walks a scenario's data


def _ids(description: str) -> fields.List[Any]:
    metadata = {"description": description}
    return fields.List(Id("An id."), validate=validate.Length(min=1), metadata=metadata)


def _steps(schema: type[Schema], description: str, most: int | None = _MOST_STEPS) -> fields.List[Any]:
    metadata = {"description": description}
    return fields.List(fields.Nested(schema), validate=validate.Length(1, most), metadata=metadata)


class DemandScalingSchema(Schema):
    factor = Number("What to multiply demand by: 1.2 is a fifth more.", 1e6, required=True)
    commodities = _ids("Only these commodities. Default: all.")
    scenarios = _ids("Only in these scenarios. Default: all.")


class CapacityScalingSchema(Schema):
    """It needs edges, nodes or supplies. The scenarios' own values, and modules, are multiplied too."""

    factor = Number("What to multiply by: 1.2 is a fifth more.", 1e6, required=True)
    edges = Ids('These edges, or `"all"`.', takes_all=True)
    nodes = Ids('These nodes, or `"all"`.', takes_all=True)
    supplies = Ids('These supplies, or `"all"`.', takes_all=True)


class CostScalingSchema(CapacityScalingSchema):
    cost = Choice(
        "`unit_cost` (default), or `fixed_cost` with the cost of modules.", ("unit_cost", "fixed_cost")
    )


class UpdateSchema(Schema):
    """An id, and any keys of that kind of record with their new values. Null takes a key away."""

    id = Id("The record to change.")

    class Meta:
        unknown = INCLUDE


class OutageSchema(Schema):
    edges = _ids("The edges that are closed in the new scenario.")
    nodes = _ids("The nodes that are closed in it. It needs these, edges or both.")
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
    add_supplies = _steps(SupplySchema, "New supplies, as in an instance.", most=None)
    update_nodes = _steps(UpdateSchema, "New values for nodes, such as a capacity.", most=None)
    update_edges = _steps(UpdateSchema, "New values for edges. A scenario's own values stay.", most=None)
    update_supplies = _steps(UpdateSchema, "New values for supplies. A scenario's own stay.", most=None)
    update_commodities = _steps(UpdateSchema, "New values for commodities. A scenario's own stay.", most=None)
    remove_rules = _ids("Rules to drop.")
    set_rules = _steps(UpdateSchema, "New values for rules, such as `max`; with a new id, a new rule.")
    forbid_sites = _ids("Nodes to close: no design may hold them.")
    require_sites = _ids("Sites that every design must hold.")
    forbid_edges = _ids("Edges that no design may hold.")
    require_edges = _ids("Edges that every design must hold.")
    scale_demand = _steps(DemandScalingSchema, "Demands to multiply.")
    scale_costs = _steps(CostScalingSchema, "Costs to multiply.")
    scale_capacity = _steps(CapacityScalingSchema, "Capacities to multiply. Unlimited ones stay so.")
    add_outages = _steps(OutageSchema, "New scenarios in which some edges or nodes are closed.")
