"""Schemas that follow from the solver's own records, so that each key is declared once."""

from dataclasses import is_dataclass
from functools import cache
from types import NoneType, UnionType
from typing import Any, Literal, Union, get_args, get_origin

from marshmallow import Schema, ValidationError, fields, validate

from solver.formats.fields import Checked, Whole
from solver.model.design import ModuleCounts
from solver.model.documents import BESIDE_DESIGN, LATER, keys_of

_PLAIN: dict[Any, type[fields.Field[Any]]] = {
    str: fields.String,
    float: fields.Float,
    int: fields.Integer,
    bool: fields.Boolean,
}
_KINDS = ("edges", "nodes")
_COUNT = Whole("How many.", 2**53)


class ModuleCountsField(Checked):
    """Checks the shape. Only the instance can tell whether it has these modules."""

    def __init__(self, description: str) -> None:
        counts = {"type": "object", "additionalProperties": {"type": "integer", "minimum": 0}}
        assets = {"type": "object", "additionalProperties": counts}
        kinds = {kind: assets | {"description": f"Counts by {kind[:-1]} and module."} for kind in _KINDS}
        super().__init__(description, {"type": "object", "properties": kinds, "additionalProperties": False})

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> ModuleCounts:
        return {kind: _assets(kind, assets) for kind, assets in _entries(value)}


def _assets(kind: str, assets: Any) -> dict[str, dict[str, int]]:
    if kind not in _KINDS:
        raise ValidationError({kind: ["must be edges or nodes"]})
    counted: dict[str, dict[str, int]] = {}
    for asset, counts in _entries(assets, kind):
        for module, count in _entries(counts, kind, asset):
            if fault := _COUNT.fault(count):
                raise ValidationError({kind: {asset: {module: [fault]}}})
            counted.setdefault(asset, {})[module] = int(count)
    return counted


def _entries(value: Any, *steps: str) -> Any:
    if isinstance(value, dict):
        return value.items()
    messages: Any = ['must be an object, as in {"edges": {"AB": {"100G": 2}}}']
    for step in reversed(steps):
        messages = {step: messages}
    raise ValidationError(messages)


@cache
def schema_of(record: type) -> type[Schema]:
    declared = {}
    for name, key in keys_of(record).items():
        field = declared[name] = _field(key.type)
        field.required = LATER not in key.marks
        field.allow_none |= BESIDE_DESIGN in key.marks
        field.metadata = {**field.metadata, "description": key.description}
    return type(f"{record.__name__}Schema", (Schema,), declared)


def _field(kind: Any) -> fields.Field[Any]:
    if get_origin(kind) in (Union, UnionType):
        field = _field(next(each for each in get_args(kind) if each is not NoneType))
        field.allow_none = True
        return field
    if get_origin(kind) is Literal:
        return fields.String(validate=validate.OneOf(get_args(kind)))
    if get_origin(kind) is tuple:
        return fields.List(_field(get_args(kind)[0]))
    if isinstance(kind, type) and is_dataclass(kind):
        return fields.Nested(schema_of(kind))
    return ModuleCountsField("") if kind == ModuleCounts else _PLAIN[kind]()
