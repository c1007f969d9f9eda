"""The keys of commodities and scenarios."""

from math import inf

from marshmallow import Schema

from solver.formats.fields import MAX_AMOUNT, MAX_FACTOR, Id, Metadata, Number, number_shape
from solver.formats.schema.compound import COST_SHAPES, NULL, Each, Table
from solver.formats.schema.network import END, START


class CommoditySchema(Schema):
    id = Id(
        "Unique among the commodities.", synonyms="commodityid commodity productid product name commodityname"
    )
    origin = Id("The node that it leaves from.", refers_to="nodes", synonyms=START)
    destination = Id("Another node, which it must reach.", refers_to="nodes", synonyms=END)
    demand = Number(
        "The amount to carry.",
        MAX_FACTOR,
        absent="every scenario must give it",
        synonyms="demands quantity qty volume amount",
    )
    unmet_penalty = Number(
        "The price of a unit not delivered.",
        MAX_FACTOR,
        default=inf,
        absent="all must be delivered",
        synonyms="penalty shortagecost unmetcost unmetdemandpenalty",
    )
    metadata = Metadata()


class ScenarioSchema(Schema):
    id = Id("Unique among the scenarios.", synonyms="scenarioid scenario name scenarioname")
    probability = Number(
        "On all scenarios or on none. A sum within 1% of 1 is rescaled. "
        "A scenario of probability 0 costs nothing but must be carried.",
        1.01,
        absent="equally likely",
        synonyms="prob p likelihood chance",
    )
    demand = Each("One per commodity.", MAX_FACTOR, refers_to="commodities", absent="the commodity's")
    capacity = Each(
        "One per edge: 0 is an outage, and null is unlimited.",
        MAX_AMOUNT,
        [number_shape(MAX_AMOUNT), NULL],
        refers_to="edges",
        absent="the edge's",
    )
    unit_cost = Each(
        "One per edge: a number, one per commodity, or null for no change.",
        MAX_FACTOR,
        [*COST_SHAPES, NULL],
        refers_to="edges",
        absent="the edge's",
    )
    reverse_unit_cost = Each(
        "The same from target to source.",
        MAX_FACTOR,
        [*COST_SHAPES, NULL],
        refers_to="edges",
        absent="the edge's",
    )
    metadata = Metadata()


COMMODITIES = Table("commodities", "commodity", CommoditySchema(), ("commodity", "products", "shipments"))
SCENARIOS = Table("scenarios", "scenario", ScenarioSchema(), ("scenario",))
