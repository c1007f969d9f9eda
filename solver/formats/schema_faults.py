"""What a marshmallow schema has refused, as pointers and causes."""

from collections.abc import Iterator
from typing import Any

from marshmallow import Schema

from solver.formats.errors import child, suggestion


def schema_faults(messages: Any, schema: Schema | None, pointer: str = "") -> Iterator[tuple[str, str]]:
    """Flatten a `ValidationError`'s nested messages. An unknown name gets the nearest that is known there."""
    if isinstance(messages, list):
        yield pointer, str(messages[0])
        return
    known = schema.load_fields if schema else {}
    for key, inner in messages.items():
        if inner == ["Unknown field."]:
            yield child(pointer, key), f"unknown name{suggestion(str(key), known)}"
        elif key == "_schema":
            yield from schema_faults(inner, None, pointer)
        else:
            is_position = isinstance(key, int)  # in a list, whose items share one schema
            inner_schema = schema if is_position else _schema_of(known.get(key))
            yield from schema_faults(inner, inner_schema, child(pointer, key))


def _schema_of(field: object) -> Schema | None:
    """Of a nested object, or of the objects in a list."""
    return getattr(getattr(field, "inner", field), "schema", None)
