"""The solution and flow documents."""

from typing import get_args

from marshmallow import Schema, fields

from service.api.schemas.common import choice, count, many, nested, number, text, texts
from solver.model.solution import Status, StopReason


class ScenarioCostSchema(Schema):
    id = text("The scenario.")
    probability = number("Its probability, after any rescaling.")
    routing_cost = number("Its least routing cost on the design, with penalties for unmet demand.", null=True)
    unmet_demand = number("The amount not delivered, over all commodities.", null=True)


class ShortfallSchema(Schema):
    commodity = text("The commodity.")
    demand = number("Its demand in the scenario.")
    shortfall = number("How much of that is not delivered, in a routing that delivers as much as possible.")


class BottleneckSchema(Schema):
    edge = text("An edge on which more capacity would deliver more.")
    capacity = number("Its capacity in the scenario.")


class LimitSchema(Schema):
    id = text("The node or supply.")
    capacity = number("Its capacity in the scenario.")


class MissingConnectionSchema(Schema):
    commodity = text("A commodity with no route at all.")
    origin = text("Its origin.")
    destination = text("Its destination.")
    reachable = texts("The nodes that the origin does reach.")
    unusable_edges = texts("Edges out of those nodes that are forbidden, not built or of capacity 0.")


class ScenarioDiagnosisSchema(Schema):
    id = text("The scenario.")
    shortfall = number("The least total amount that cannot be delivered.")
    commodities = many(ShortfallSchema, "The commodities that fall short.")
    bottlenecks = many(BottleneckSchema, "The full edges that hold them back.")
    missing_connections = many(MissingConnectionSchema, "The commodities with no route.")
    full_nodes = many(LimitSchema, "The full nodes that hold them back.")
    short_supplies = many(LimitSchema, "The supplies that run out.")
    loss = text("What is lost, where the scenario falls short only after a loss.", null=True)


class DiagnosisSchema(Schema):
    summary = text("The cause in words.")
    scenarios = many(ScenarioDiagnosisSchema, "The scenarios that cannot be carried.")
    rules = texts("The rules that are broken, or that clash with each other or with the demand.")


class UnavoidableSchema(Schema):
    cost = number("The part of the objective that every design pays.")
    summary = text("What it is for, in words.")
    commodities = texts("Those that go short whatever is built.")


class SolutionSchema(Schema):
    status = choice(
        "`optimal` (proven within `gap`), `feasible`, `infeasible` (proven) or `unknown`.", get_args(Status)
    )
    stop_reason = choice("Why the search ended; null if it has not.", get_args(StopReason), null=True)
    objective = number("fixed_cost + expected_routing_cost + risk_weight × risk.", null=True)
    fixed_cost = number("Of all edges in the design.", null=True)
    expected_routing_cost = number("The mean of the scenarios' routing costs.", null=True)
    risk = number("Root mean square excess over that mean, among the scenarios at or above it.", null=True)
    risk_weight = number("The weight of risk in the objective.")
    risk_measure = text("`upside` or `cvar`.")
    cvar_level = number("The level, where the measure is CVaR.")
    lower_bound = number("Proven: no design has a lower objective.", null=True)
    gap = number("(objective − lower_bound) / objective.", null=True)
    design = texts("The edges to build, required ones included.", null=True)
    sites = texts("The sites to open or keep, required ones included.", null=True)
    modules = fields.Dict(
        allow_none=True, metadata={"description": "Counts by kind of asset, id and module."}
    )
    scenarios = many(ScenarioCostSchema, "Costs by scenario, in the instance's order.")
    iterations = count("Work done, in the units of the `iterations` option.")
    seconds = number("Solving time used.")
    diagnosis = nested(DiagnosisSchema, "Why it is infeasible.", null=True)
    unavoidable = nested(UnavoidableSchema, "A large cost that no design can avoid.", null=True)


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
