"""The keys of an instance document. `document.load_document` checks a document against them."""

from typing import Any

from marshmallow import Schema, fields

from solver.formats.fields import (
    ID_SHAPE,
    MAX_AMOUNT,
    MAX_FACTOR,
    Checked,
    Choice,
    Flag,
    Id,
    Metadata,
    Number,
    Text,
    number_shape,
)

STATUSES = ("candidate", "required", "forbidden")
COST_KEYS = ("unit_cost", "reverse_unit_cost")

_NULL = {"type": "null"}
_FACTOR = number_shape(MAX_FACTOR)
_PER = "a full list in their order, or an object keyed by id that may name only some"


def _each(item: dict[str, Any]) -> list[dict[str, Any]]:
    return [{"type": "array", "items": item}, {"type": "object", "additionalProperties": item}]


_COST = {"anyOf": [_FACTOR, *_each(_FACTOR)]}
_COST_PER_EDGE = {"anyOf": _each({"anyOf": [*_COST["anyOf"], _NULL]})}


class NodeSchema(Schema):
    id = Id("Unique among the nodes.")
    x = Number("Longitude, or any horizontal position; given together with `y`.", MAX_AMOUNT, -MAX_AMOUNT)
    y = Number("Latitude, or any vertical position; given together with `x`.", MAX_AMOUNT, -MAX_AMOUNT)
    metadata = Metadata()


class EdgeSchema(Schema):
    id = Id("Unique among the edges.")
    source = Id("The node at one end; in a directed network, where flow enters.")
    target = Id("The node at the other end.")
    capacity = Number("Shared by all commodities and both directions. Absent or null: unlimited.", MAX_AMOUNT)
    fixed_cost = Number("Paid once when the edge is in the design.", MAX_AMOUNT, required=True)
    unit_cost = Checked(
        f"Cost per unit of flow (default 0): a number, or one per commodity as {_PER}.", _COST
    )
    reverse_unit_cost = Checked("The same from target to source. Default: the scenario's `unit_cost`.", _COST)
    status = Choice("Whether a design may (the default), must or must not hold the edge.", STATUSES)
    metadata = Metadata()


class CommoditySchema(Schema):
    id = Id("Unique among the commodities.")
    origin = Id("The node that it leaves from.")
    destination = Id("The node that it must reach.")
    demand = Number("The amount to carry. May be left out when every scenario gives it.", MAX_FACTOR)
    unmet_penalty = Number("The price of a unit not delivered. Absent or null: deliver all.", MAX_FACTOR)
    metadata = Metadata()


class ScenarioSchema(Schema):
    id = Id("Unique among the scenarios.")
    probability = Number(
        "Given on all scenarios or on none (equally likely). A sum within 1% of 1 is rescaled. "
        "A scenario of probability 0 costs nothing but must be carried.",
        1.01,
    )
    demand = Checked(f"Demands of the commodities: {_PER}.", {"anyOf": _each(_FACTOR)})
    capacity = Checked(
        f"Capacities of the edges: {_PER}. 0 is an outage, and null is unlimited.",
        {"anyOf": _each({"anyOf": [number_shape(MAX_AMOUNT), _NULL]})},
    )
    unit_cost = Checked(
        f"Unit costs of the edges: {_PER}. Each is a number, one per commodity, or null for no change.",
        _COST_PER_EDGE,
    )
    reverse_unit_cost = Checked("The same from target to source.", _COST_PER_EDGE)
    metadata = Metadata()


class NodeOrId(fields.Field[Any]):
    def __init__(self) -> None:
        self.schema = NodeSchema()
        properties = {name: dict(field.metadata) for name, field in self.schema.fields.items()}
        node = {"type": "object", "properties": properties, "required": ["id"], "additionalProperties": False}
        super().__init__(metadata={"anyOf": [*ID_SHAPE["anyOf"], node]})

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return self.schema.load(value if isinstance(value, dict) else {"id": value})


def _parts(item: fields.Field[Any], description: str, required: bool = True) -> fields.List[Any]:
    metadata = {"description": description, "minItems": 1}
    return fields.List(item, required=required, allow_none=not required, metadata=metadata)


class InstanceSchema(Schema):
    """A network, the commodities to carry over it, and the scenarios to plan for."""

    name = Text("A name for people to know it by.")
    directed = Flag("When true, an edge carries flow from source to target only. Default: false.")
    nodes = _parts(NodeOrId(), "The places: each an id, or an object with coordinates.")
    edges = _parts(fields.Nested(EdgeSchema), "The links that exist or could be built.")
    commodities = _parts(fields.Nested(CommoditySchema), "What must be carried, from where to where.")
    scenarios = _parts(
        fields.Nested(ScenarioSchema), "The possible futures. Absent: one scenario, `base`.", required=False
    )
    metadata = Metadata()


PART_SCHEMAS: dict[str, Schema] = {
    "nodes": NodeSchema(),
    "edges": EdgeSchema(),
    "commodities": CommoditySchema(),
    "scenarios": ScenarioSchema(),
}
SINGULAR = {"nodes": "node", "edges": "edge", "commodities": "commodity", "scenarios": "scenario"}
