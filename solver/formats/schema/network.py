"""The keys of nodes and edges, which are both assets, and of the modules on them."""

from math import inf
from typing import Any

from marshmallow import Schema, fields

from solver.formats.fields import ID_SHAPE, MAX_AMOUNT, MAX_COUNT, Choice, Flag, Id, Metadata, Number, Whole
from solver.formats.schema.compound import Cost, Records, Table, shape_of

STATUSES = ("candidate", "required", "forbidden", "available")
COST_KEYS = ("unit_cost", "reverse_unit_cost")

START = "source from origin start tail src orig fromnode sourcenode originnode startnode fromid sourceid"
END = "target to destination end head dst dest sink tonode targetnode destinationnode endnode toid targetid"
_CAPACITY = "cap maxflow maxcapacity"
_FIXED_COST = "fixedcosts fixed fixedcharge buildcost setupcost openingcost constructioncost capex"


class ModuleSchema(Schema):
    id = Id("Unique among the modules of its edge or node.", synonyms="moduleid module size name")
    capacity = Number("What each one adds.", MAX_AMOUNT, required=True, synonyms=_CAPACITY)
    cost = Number("The price of each one.", MAX_AMOUNT, required=True, synonyms="price fixedcost")
    max_count = Whole("The most that may be bought.", MAX_COUNT, default=inf, absent="any number")
    fixed_count = Whole(
        "Fixes the size: once built or available, its edge or node has exactly this many.",
        MAX_COUNT,
        default=inf,
        absent="the design chooses; `0` if another of its modules has one",
    )
    metadata = Metadata()


MODULES = Table("modules", "module", ModuleSchema(), ("module", "sizes"))


def _closing_cost() -> Number:
    return Number(
        "Paid when it is not in the design, even if forbidden. This is how one that exists is weighed.",
        MAX_AMOUNT,
        default=0,
        synonyms="closingcosts closurecost closecost exitcost",
    )


def _modules() -> Records:
    return Records("Steps of capacity, bought in whole numbers once it is built or available.", MODULES)


def _max_modules() -> Whole:
    description = "The most modules in all; 1 makes them a choice of size."
    return Whole(description, MAX_COUNT, default=inf, absent="any number")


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
    group = Id("A label such as `depot`, for lanes, rules and losses to name.", required=False)
    capacity = Number(
        "The most throughput: all that arrives, plus all that starts here. Modules add to it.",
        MAX_AMOUNT,
        default=inf,
        absent="unlimited, or 0 beside `modules`",
        synonyms=f"{_CAPACITY} maxthroughput",
    )
    fixed_cost = Number("Paid once when it is in the design.", MAX_AMOUNT, default=0, synonyms=_FIXED_COST)
    closing_cost = _closing_cost()
    unit_cost = Cost(
        "Per unit of throughput: a number, or one per commodity or product.",
        default=0,
        synonyms="unitcosts handlingcost handling variablecost costperunit",
    )
    status = Choice(
        "As for an edge. A node that is not `available` is a site, and carries nothing while closed.",
        STATUSES,
        absent="`candidate` with a `fixed_cost`, else `available`",
    )
    modules = _modules()
    max_modules = _max_modules()
    single_source = Flag(
        "In a directed network: the design holds at most one edge into it, the same in all scenarios. "
        "Its available incoming edges become candidates; after a loss under `survive`, any may be used.",
        default=False,
        synonyms="singlesourced singlesourcing solesource",
    )
    metadata = Metadata()


class EdgeSchema(Schema):
    id = Id("Unique among the edges.", synonyms="edgeid edge linkid link arcid arc laneid lane name edgename")
    source = Id("The node at one end; if directed, where flow enters.", refers_to="nodes", synonyms=START)
    target = Id("Another node, at the other end. Edges may be parallel.", refers_to="nodes", synonyms=END)
    capacity = Number(
        "Shared by all commodities, and by both directions unless `duplex`. Modules add to it.",
        MAX_AMOUNT,
        default=inf,
        absent="unlimited, or 0 beside `modules`",
        synonyms=_CAPACITY,
    )
    fixed_cost = Number(
        "Paid once when it is in the design.",
        MAX_AMOUNT,
        default=0,
        absent="`0` with a `status`, else refused",
        synonyms=_FIXED_COST,
    )
    unit_cost = Cost(
        "Per unit of flow: a number, or one per commodity or product.",
        default=0,
        synonyms="unitcosts variablecost costperunit flowcost routingcost transportcost cost",
    )
    reverse_unit_cost = Cost(
        "The same from target to source.",
        absent="the scenario's `unit_cost`",
        synonyms="reversecost unitcostreverse returncost",
    )
    status = Choice(
        "Whether a design may, must or must not hold it. An `available` one is usable, "
        "is no decision, and is never listed in a design.",
        STATUSES,
        default="candidate",
    )
    closing_cost = _closing_cost()
    modules = _modules()
    max_modules = _max_modules()
    distance = Number(
        "Its length in kilometres, for reports. No cost follows from it.",
        MAX_AMOUNT,
        synonyms="km distancekm length lengthkm kilometres kilometers",
    )
    metadata = Metadata()


class NodeOrId(fields.Field[Any]):
    def __init__(self) -> None:
        self.schema = NodeSchema()
        super().__init__(metadata={"anyOf": [*ID_SHAPE["anyOf"], shape_of(self.schema)]})

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return self.schema.load(value if isinstance(value, dict) else {"id": value})


NODES = Table("nodes", "node", NodeSchema(), ("node", "locations", "sites", "cities", "vertices"))
EDGES = Table("edges", "edge", EdgeSchema(), ("edge", "links", "arcs", "lanes"))
