"""The solution and flow documents."""

from marshmallow import Schema, fields

from service.api.schemas.common import many, number, text, texts
from service.api.schemas.records import schema_of
from solver.model.solution import Solution

SolutionSchema = schema_of(Solution)


class FlowQuerySchema(Schema):
    scenario = fields.String(metadata={"description": "The scenario's id. Default: the first scenario."})


class PathFlowSchema(Schema):
    commodity = text("What travels on the path.")
    amount = number("How much of it.")
    edges = texts("The edges from origin to destination.")
    nodes = texts("The nodes from origin to destination.")


class EdgeLoadSchema(Schema):
    id = text("The edge.")
    flow = fields.Float(  # a schema has a method called `load`
        data_key="load", required=True, metadata={"description": "Over all commodities and both directions."}
    )
    capacity = number("Its capacity in the scenario; null if unlimited.", null=True)
    utilisation = number("load / capacity; null if the capacity is 0 or unlimited.", null=True)


class UnmetDemandSchema(Schema):
    commodity = text("The commodity.")
    amount = number("How much of it is not delivered.")


class FlowsSchema(Schema):
    scenario = text("The scenario.")
    paths = many(PathFlowSchema, "A cheapest routing, path by path.")
    edges = many(EdgeLoadSchema, "The load on each edge of the design.")
    unmet = many(UnmetDemandSchema, "The commodities that are not delivered in full.")
