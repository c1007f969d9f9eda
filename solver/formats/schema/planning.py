"""The keys that are expanded on reading: lanes into edges, and a forecast into scenarios."""

from math import inf

from marshmallow import Schema

from solver.formats.fields import MAX_AMOUNT, MAX_COUNT, MAX_FACTOR, Choice, Id, Metadata, Number, Whole
from solver.formats.schema.compound import Record, Records, Table
from solver.formats.schema.demand import MAX_SPREAD
from solver.formats.schema.rules import edge_ids, group_names, node_ids


class LaneSchema(Schema):
    sources = Id("The group of nodes that the edges start at.", key="from", synonyms="fromgroup")
    to = Id("The group that they end at, which may be the same.", synonyms="togroup")
    cost_per_km = Number("An edge's `unit_cost` for each kilometre of its length.", MAX_FACTOR, default=0)
    nearest = Whole("Joins each target to only so many of its nearest sources.", MAX_COUNT, 1, absent="all")
    max_km = Number("The greatest length.", MAX_AMOUNT, default=inf, absent="any")
    detour = Number("Length is the great circle times this.", 100, 1, default=1)
    fixed_cost = Number(
        "Of each edge. With this or `fixed_cost_per_km`, the edges are candidates.",
        MAX_AMOUNT,
        absent="they are available",
    )
    fixed_cost_per_km = Number("Adds to an edge's `fixed_cost` for each kilometre.", MAX_AMOUNT)
    capacity = Number("Of each edge.", MAX_AMOUNT, absent="unlimited")


class ForecastDemandSchema(Schema):
    distribution = Choice(
        "Of each commodity's demand, whose mean is its `demand`. A draw below 0 counts as 0.",
        ("lognormal", "normal", "uniform"),
        default="lognormal",
    )
    spread = Number("The standard deviation over the mean.", MAX_SPREAD, default=0)
    correlation = Number("Between any two commodities' draws.", 1, default=0)


class HistoryRowSchema(Schema):
    period = Id("A label or a date.", synonyms="date month week day year quarter")
    commodity = Id("Whose demand it is.", refers_to="commodities", synonyms="commodityid customer")
    demand = Number(
        "Rows of one period and commodity add up.",
        MAX_FACTOR,
        required=True,
        synonyms="quantity qty volume amount",
    )


class ForecastOutageSchema(Schema):
    id = Id("Unique among the outages.", required=False, synonyms="name")
    edges = edge_ids("The edges that it strikes, all at once")
    nodes = node_ids("The nodes that it strikes with them")
    groups = group_names()
    probability = Number("That it strikes in any one scenario.", 1, required=True, synonyms="prob chance")
    availability = Number(
        "The share of capacity that it leaves. Of two at once, the lower holds.", 1, default=0
    )


FORECAST_DEMAND = Table("forecast_demand", "forecast demand", ForecastDemandSchema())
HISTORY = Table("history", "history row", HistoryRowSchema(), ("orders",))
OUTAGES = Table("outages", "outage", ForecastOutageSchema(), ("outage",))


class ForecastSchema(Schema):
    samples = Whole(
        "How many scenarios to draw. A history has one per period instead.", MAX_COUNT, 1, default=50
    )
    seed = Whole("The same seed gives the same draws.", 2**53 - 1, default=0)
    demand = Record("How demand varies.", FORECAST_DEMAND, absent="only by a commodity's own `spread`")
    history = Records("In place of `demand`: each period is a scenario. A missing row is 0.", HISTORY, 1)
    growth = Number("Multiplies all demand: 1.1 is a tenth more.", 1e6, default=1)
    outages = Records("Events that strike independently of each other and of demand.", OUTAGES)
    metadata = Metadata()


LANES = Table("lanes", "lane", LaneSchema())
FORECAST = Table("forecast", "forecast", ForecastSchema())
