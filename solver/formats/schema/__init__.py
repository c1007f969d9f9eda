"""Every key of an instance document, declared once.

Checking, the columns of tables, the OpenAPI document and the docs' tables of fields all follow from `TABLES`.
"""

from marshmallow import Schema

from solver.formats.fields import Flag, Metadata, Text
from solver.formats.schema.compound import Records, Table
from solver.formats.schema.demand import COMMODITIES, SCENARIOS
from solver.formats.schema.network import COST_KEYS, EDGES, NODES, STATUSES, EdgeSchema, NodeOrId

__all__ = [
    "COST_KEYS",
    "PART_SCHEMAS",
    "STATUSES",
    "TABLES",
    "EdgeSchema",
    "InstanceSchema",
    "NodeOrId",
    "Table",
]


class InstanceSchema(Schema):
    """A network, the commodities to carry over it, and the scenarios to plan for.

    "One per edge" is a full list in the order of the edges, or an object that names some by id.
    The same goes for one per commodity.
    """

    name = Text("A name for people to know it by.", default="unnamed")
    directed = Flag("Whether an edge carries flow from source to target only.", default=False)
    nodes = Records("The places. A node may be just its id.", NODES, 1, NodeOrId(), required=True)
    edges = Records("The links that exist or could be built.", EDGES, 1, required=True)
    commodities = Records("What must be carried, from where to where.", COMMODITIES, 1, required=True)
    scenarios = Records("The possible futures.", SCENARIOS, 1, absent="one scenario, `base`")
    metadata = Metadata()


SETTINGS = Table("settings", "instance", InstanceSchema(), ("setting", "instance", "parameters"))
TABLES = {table.name: table for table in (SETTINGS, NODES, EDGES, COMMODITIES, SCENARIOS)}
PART_SCHEMAS = {table.name: table.schema for table in (NODES, EDGES, COMMODITIES, SCENARIOS)}
