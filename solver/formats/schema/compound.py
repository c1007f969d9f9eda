"""The kinds of value that hold several others, and the tables that records belong to."""

from collections.abc import Mapping
from dataclasses import dataclass
from functools import cached_property
from typing import Any, Unpack, cast

from marshmallow import Schema, fields

from solver.formats.errors import shown
from solver.formats.fields import ID_SHAPE, MAX_FACTOR, Checked, Declared, Facts, number_shape

NULL = {"type": "null"}


def one_each(item: dict[str, Any]) -> list[dict[str, Any]]:
    """The shapes of a full list in order, and of an object that names some by id."""
    return [{"type": "array", "items": item}, {"type": "object", "additionalProperties": item}]


def shape_of(schema: Schema) -> dict[str, Any]:
    """A record's JSON Schema, for places where the OpenAPI generator does not look for one."""
    properties = {}
    for name, field in schema.fields.items():
        shape = dict(field.metadata)
        if isinstance(field, Records):
            shape |= {"type": "array", "items": shape_of(cast(Record, field.inner).schema)}
        if field.allow_none and "type" in shape:
            shape["type"] = [shape["type"], "null"]
        properties[name] = shape
    required = [name for name, field in schema.fields.items() if field.required]
    return {"type": "object", "properties": properties, "required": required, "additionalProperties": False}


COST_SHAPES = [number_shape(MAX_FACTOR), *one_each(number_shape(MAX_FACTOR))]


@dataclass(frozen=True)
class Table:
    """A kind of record. `synonyms` are other names for a sheet or file of them."""

    name: str
    noun: str
    schema: Schema
    synonyms: tuple[str, ...] = ()

    @cached_property
    def fields(self) -> Mapping[str, Declared]:
        return {field.data_key or name: cast(Declared, field) for name, field in self.schema.fields.items()}


class Cost(Checked):
    """A price per unit of flow: a number, or one per commodity."""

    kind = "cost"
    least, most = 0, MAX_FACTOR

    def __init__(self, description: str, **facts: Unpack[Facts]) -> None:
        super().__init__(description, {"anyOf": COST_SHAPES}, **facts)


class Each(Checked):
    """A scenario's own values, one for each record of the table that it refers to."""

    kind = "each"
    least = 0

    def __init__(
        self, description: str, most: float, shapes: list[Any] | None = None, **facts: Unpack[Facts]
    ) -> None:
        item = {"anyOf": shapes} if shapes else number_shape(most)
        super().__init__(description, {"anyOf": one_each(item)}, **facts)
        self.most, self.takes_null = most, NULL in (shapes or ())


class Ids(Checked):
    """A list of ids. Each is checked later, against the table that it refers to."""

    kind = "ids"

    def __init__(self, description: str, takes_all: bool = False, **facts: Unpack[Facts]) -> None:
        every = [{"type": "string", "enum": ["all"]}] if takes_all else []
        super().__init__(description, {"anyOf": [{"type": "array", "items": ID_SHAPE}, *every]}, **facts)
        self.takes_all = takes_all

    def fault(self, value: Any) -> str | None:
        if isinstance(value, list) or (self.takes_all and value == "all"):
            return None
        or_all = ' or "all"' if self.takes_all else ""
        return f"must be a list of ids{or_all}, not {shown(value)}"


class Record(fields.Nested, Declared):
    """One record of a table."""

    kind = "record"

    def __init__(self, description: str, table: Table, **facts: Unpack[Facts]) -> None:
        super().__init__(type(table.schema))
        self.declare(description, {}, facts)
        self.table = table.name

    def fault(self, value: Any) -> str | None:
        return None if isinstance(value, dict) else f"must be an object, not {shown(value)}"


class Records(fields.List[Any], Declared):
    """A list of a table's records. `item` stands in where a record has a short form."""

    kind = "records"

    def __init__(
        self,
        description: str,
        table: Table,
        least: int = 0,
        item: fields.Field[Any] | None = None,
        **facts: Unpack[Facts],
    ) -> None:
        super().__init__(item or fields.Nested(type(table.schema)))
        self.declare(description, {"minItems": least} if least else {}, facts)
        self.table, self.least = table.name, least

    def fault(self, value: Any) -> str | None:
        return None if isinstance(value, list) else f"must be a list, not {shown(value)}"
