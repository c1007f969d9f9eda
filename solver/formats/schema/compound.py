"""The kinds of value that hold several others, and the tables that records belong to."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Unpack, cast

from marshmallow import Schema, fields

from solver.formats.fields import MAX_FACTOR, Checked, Declared, Facts, number_shape

NULL = {"type": "null"}


def one_each(item: dict[str, Any]) -> list[dict[str, Any]]:
    """The shapes of a full list in order, and of an object that names some by id."""
    return [{"type": "array", "items": item}, {"type": "object", "additionalProperties": item}]


COST_SHAPES = [number_shape(MAX_FACTOR), *one_each(number_shape(MAX_FACTOR))]


@dataclass(frozen=True)
class Table:
    """A kind of record. `synonyms` are other names for a sheet or file of them."""

    name: str
    noun: str
    schema: Schema
    synonyms: tuple[str, ...] = ()

    @property
    def fields(self) -> Mapping[str, Declared]:
        return cast(Mapping[str, Declared], self.schema.fields)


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
        self.most = most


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
