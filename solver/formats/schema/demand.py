"""The keys of commodities, supplies and scenarios."""

from math import inf

from marshmallow import Schema

from solver.formats.fields import MAX_AMOUNT, MAX_FACTOR, Id, Metadata, Number, number_shape
from solver.formats.schema.compound import COST_SHAPES, NULL, Each, Table
from solver.formats.schema.network import END, START

MAX_SPREAD = 10


class CommoditySchema(Schema):
    id = Id("Unique among the commodities.", synonyms="commodityid commodity name commodityname")
    origin = Id(
        "The node that it leaves from.",
        required=False,
        absent="it needs a `product`",
        refers_to="nodes",
        synonyms=START,
    )
    destination = Id("The node that it must reach, other than its origin.", refers_to="nodes", synonyms=END)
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
    product = Id(
        "In place of an `origin`: it is served from any of this product's supplies.",
        required=False,
        synonyms="productid sku",
    )
    spread = Number(
        "Its own standard deviation over the mean, in a `forecast`.", MAX_SPREAD, absent="the forecast's"
    )
    metadata = Metadata()


class SupplySchema(Schema):
    id = Id("Unique among the supplies.", synonyms="supplyid name")
    product = Id("What it supplies.", synonyms="productid sku")
    node = Id(
        "Where it stands, which may be a destination.",
        refers_to="nodes",
        synonyms="nodeid site location plant source origin",
    )
    capacity = Number(
        "The most that it supplies.", MAX_AMOUNT, default=inf, absent="unlimited", synonyms="cap maxcapacity"
    )
    unit_cost = Number(
        "Per unit supplied.", MAX_FACTOR, default=0, synonyms="productioncost costperunit price cost"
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
        "One per edge: 0 is an outage, and null is unlimited. Not for an edge with modules.",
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
    availability = Each(
        "One per edge: the share of its whole capacity that is left. 0 also closes an unlimited one.",
        1,
        refers_to="edges",
        default=1,
    )
    node_availability = Each("The same, one per node.", 1, refers_to="nodes", default=1)
    supply = Each(
        "One per supply: its capacity, where null is unlimited.",
        MAX_AMOUNT,
        [number_shape(MAX_AMOUNT), NULL],
        refers_to="supplies",
        absent="the supply's",
    )
    metadata = Metadata()


COMMODITIES = Table("commodities", "commodity", CommoditySchema(), ("commodity", "products", "shipments"))
SUPPLIES = Table("supplies", "supply", SupplySchema(), ("supply",))
SCENARIOS = Table("scenarios", "scenario", ScenarioSchema(), ("scenario",))
