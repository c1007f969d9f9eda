"""Every key of an instance document, declared once.

Checking, the columns of tables, the OpenAPI document and the docs' tables of fields all follow from `TABLES`.
"""

from marshmallow import Schema

from solver.formats.fields import Flag, Metadata, Number, Text
from solver.formats.schema.compound import Record, Records, Table
from solver.formats.schema.demand import COMMODITIES, SCENARIOS, SUPPLIES, CommoditySchema, ScenarioSchema
from solver.formats.schema.network import (
    COST_KEYS,
    EDGES,
    MODULES,
    NODES,
    STATUSES,
    EdgeSchema,
    NodeOrId,
    NodeSchema,
)
from solver.formats.schema.planning import FORECAST, FORECAST_DEMAND, HISTORY, LANES, OUTAGES
from solver.formats.schema.rules import RULES, SURVIVE, TOGETHER

__all__ = [
    "COST_KEYS",
    "PART_SCHEMAS",
    "STATUSES",
    "TABLES",
    "CommoditySchema",
    "EdgeSchema",
    "InstanceSchema",
    "NodeOrId",
    "NodeSchema",
    "ScenarioSchema",
    "Table",
]


class UnitLabelsSchema(Schema):
    money = Text("The unit of costs, such as `EUR`.", synonyms="currency")
    flow = Text("The unit of demands and capacities, such as `pallets`.")


UNITS = Table("units", "units", UnitLabelsSchema())


class InstanceSchema(Schema):
    """A network, the commodities to carry over it, and the scenarios to plan for.

    "One per edge" is a full list in the order of the edges, or an object that names some by id.
    The same goes for one per node, supply or commodity.
    """

    name = Text("A name for people to know it by.", default="unnamed")
    directed = Flag("Whether an edge carries flow from source to target only.", default=False)
    duplex = Flag("If undirected: whether each direction of an edge has its whole capacity.", default=False)
    horizon = Number(
        "Multiplies every scenario's cost: 12 where demand is monthly and fixed costs are yearly.",
        1e6,
        1e-6,
        default=1,
    )
    units = Record("Labels for printouts, the page and reports. Nothing is converted.", UNITS)
    nodes = Records("The places. A node may be just its id.", NODES, 1, NodeOrId(), required=True)
    edges = Records("The links that exist or could be built.", EDGES, absent="it needs `lanes`")
    supplies = Records("Where products come from.", SUPPLIES)
    commodities = Records("What must be carried, and where to.", COMMODITIES, 1, required=True)
    scenarios = Records(
        "The possible futures.", SCENARIOS, 1, absent="drawn from the `forecast`, or else just `base`"
    )
    rules = Records("Budgets and counts that a design must keep.", RULES)
    survive = Record("Losses after which demand must still be deliverable. They add no cost.", SURVIVE)
    lanes = Records("Edges to make from distances. They are stored as `edges`.", LANES)
    forecast = Record("What to draw scenarios from, where none are given, and in a stress test.", FORECAST)
    metadata = Metadata()


SETTINGS = Table("settings", "instance", InstanceSchema(), ("setting", "instance", "parameters"))
TABLES = {
    table.name: table
    for table in (
        *(SETTINGS, NODES, EDGES, MODULES, COMMODITIES, SUPPLIES, SCENARIOS, RULES, SURVIVE, TOGETHER, UNITS),
        *(LANES, FORECAST, FORECAST_DEMAND, HISTORY, OUTAGES),
    )
}
PART_SCHEMAS = {table.name: table.schema for table in (NODES, EDGES, COMMODITIES, SCENARIOS)}
