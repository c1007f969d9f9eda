"""The solution and flow documents."""

from marshmallow import Schema, fields

from service.api.schemas.common import Field, many, nested, number, text, texts
from service.api.schemas.records import ModuleCountsField, schema_of
from solver.model.flows import CostSplit, RunningCosts
from solver.model.solution import Solution

SolutionSchema = schema_of(Solution)
CostSplitSchema = schema_of(CostSplit)


def later(field: Field) -> Field:
    """A key that results stored by the first release lack."""
    field.required = False
    return field


def module_counts(description: str) -> Field:
    field = ModuleCountsField(description)
    field.required = field.allow_none = True
    return field


class FlowQuerySchema(Schema):
    scenario = fields.String(metadata={"description": "The scenario's id. Default: the first scenario."})


class PathFlowSchema(Schema):
    commodity = text("What travels on the path.")
    amount = number("How much of it.")
    supply = text("The supply that it is drawn from; null for a commodity with an origin.", null=True)
    edges = texts("The edges from origin to destination.")
    nodes = texts("The nodes from origin to destination.")


class LoadSchema(Schema):
    id = text("The edge, node or supply.")
    flow = fields.Float(  # a schema has a method called `load`
        data_key="load", required=True, metadata={"description": "What counts against its capacity."}
    )
    capacity = number("Its capacity in the scenario; null if unlimited.", null=True)
    utilisation = number("load / capacity; null if the capacity is 0 or unlimited.", null=True)


class EdgeLoadSchema(LoadSchema):
    """`load` is that of both directions together or, in a duplex network, of the busier one."""

    forward = fields.Float(metadata={"description": "In a duplex network: from source to target."})
    backward = fields.Float(metadata={"description": "In a duplex network: from target to source."})


class UnmetDemandSchema(Schema):
    commodity = text("The commodity.")
    amount = number("How much of it is not delivered.")


class FlowsSchema(Schema):
    scenario = text("The scenario.")
    paths = many(PathFlowSchema, "A cheapest routing, path by path.")
    edges = many(EdgeLoadSchema, "The edges that are built, have modules or carry something.")
    nodes = many(LoadSchema, "The throughput of open sites, and of nodes that have a limit or a cost.")
    supplies = many(LoadSchema, "What is drawn from each supply.")
    costs = nested(schema_of(RunningCosts), "What the scenario's routing cost is made of.")
    unmet = many(UnmetDemandSchema, "The commodities that are not delivered in full.")
