"""The keys of nodes and edges."""

from math import inf
from typing import Any

from marshmallow import Schema, fields

from solver.formats.fields import ID_SHAPE, MAX_AMOUNT, Choice, Id, Metadata, Number
from solver.formats.schema.compound import Cost, Table

STATUSES = ("candidate", "required", "forbidden")
COST_KEYS = ("unit_cost", "reverse_unit_cost")

START = "source from origin start tail src orig fromnode sourcenode originnode startnode fromid sourceid"
END = "target to destination end head dst dest sink tonode targetnode destinationnode endnode toid targetid"


class NodeSchema(Schema):
    id = Id("Unique among the nodes.", synonyms="nodeid node code name nodename location site city")
    x = Number(
        "Longitude, or any horizontal position; given together with `y`.",
        MAX_AMOUNT,
        -MAX_AMOUNT,
        absent="no place on the map",
        synonyms="longitude lon lng long",
    )
    y = Number("Latitude, or any vertical position.", MAX_AMOUNT, -MAX_AMOUNT, synonyms="latitude lat")
    metadata = Metadata()


class EdgeSchema(Schema):
    id = Id("Unique among the edges.", synonyms="edgeid edge linkid link arcid arc laneid lane name edgename")
    source = Id("The node at one end; if directed, where flow enters.", refers_to="nodes", synonyms=START)
    target = Id("Another node, at the other end. Edges may be parallel.", refers_to="nodes", synonyms=END)
    capacity = Number(
        "Shared by all commodities and both directions.",
        MAX_AMOUNT,
        default=inf,
        absent="unlimited",
        synonyms="cap maxflow maxcapacity",
    )
    fixed_cost = Number(
        "Paid once when the edge is in the design.",
        MAX_AMOUNT,
        required=True,
        default=0,
        synonyms="fixedcosts fixed fixedcharge buildcost setupcost openingcost constructioncost capex",
    )
    unit_cost = Cost(
        "Per unit of flow: a number, or one per commodity.",
        default=0,
        synonyms="unitcosts variablecost costperunit flowcost routingcost transportcost cost",
    )
    reverse_unit_cost = Cost(
        "The same from target to source.",
        absent="the scenario's `unit_cost`",
        synonyms="reversecost unitcostreverse returncost",
    )
    status = Choice("Whether a design may, must or must not hold the edge.", STATUSES, default="candidate")
    metadata = Metadata()


class NodeOrId(fields.Field[Any]):
    def __init__(self) -> None:
        self.schema = NodeSchema()
        properties = {name: dict(field.metadata) for name, field in self.schema.fields.items()}
        node = {"type": "object", "properties": properties, "required": ["id"], "additionalProperties": False}
        super().__init__(metadata={"anyOf": [*ID_SHAPE["anyOf"], node]})

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return self.schema.load(value if isinstance(value, dict) else {"id": value})


NODES = Table("nodes", "node", NodeSchema(), ("node", "locations", "sites", "cities", "vertices"))
EDGES = Table("edges", "edge", EdgeSchema(), ("edge", "links", "arcs", "lanes"))
