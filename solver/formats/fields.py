"""The kinds of value in an instance document, as marshmallow fields.

A field carries all that is known of its key, so that checking, tables, OpenAPI and the docs need no list of
their own. Each has a cheap `fault` check, so that a hundred thousand records are checked in a fraction of
a second.
"""

import math
from typing import Any, ClassVar, TypedDict, Unpack

from marshmallow import ValidationError, fields

from solver.formats.errors import shown, suggestion
from solver.formats.json_text import text_fault

# Past these, a double no longer holds a unit of the sums that the LPs compare.
MAX_AMOUNT = 1e15  # capacities and fixed costs
MAX_FACTOR = 1e12  # demands and the prices that they are multiplied by
MAX_COUNT = 10**9
MAX_ID_LENGTH = 200
_MAX_INTEGER_ID = 10 ** (MAX_ID_LENGTH - 1)
_MAX_EXACT_INTEGER = 2**53

ID_SHAPE = {"anyOf": [{"type": "string", "minLength": 1, "maxLength": MAX_ID_LENGTH}, {"type": "integer"}]}


def number_shape(most: float, least: float = 0) -> dict[str, Any]:
    return {"type": "number", "minimum": least, "maximum": most}


def number_fault(value: Any, most: float, least: float = 0) -> str | None:
    if type(value) is not int and type(value) is not float:
        return f"must be a number, not {'the text ' if isinstance(value, str) else ''}{shown(value)}"
    if least <= value <= most:
        return None
    if isinstance(value, float) and not math.isfinite(value):
        return f"must be a finite number, not {shown(value)}"
    if value > most:
        hint = "; use larger units" if most >= MAX_FACTOR and not least else ""
        return f"must be at most {most:g}, not {shown(value)}{hint}"
    return f"must {f'be at least {least:g}' if least else 'not be negative'}, but is {shown(value)}"


def id_fault(value: Any) -> str | None:
    if type(value) is str:
        fits = 0 < len(value) <= MAX_ID_LENGTH
        return text_fault(value) if fits else f"must have 1 to {MAX_ID_LENGTH} characters"
    if type(value) is int and abs(value) < _MAX_INTEGER_ID:
        return None
    if type(value) is float and value.is_integer() and abs(value) < _MAX_EXACT_INTEGER:
        return None
    return f"must be a string or an integer, not {shown(value)}"


def id_text(value: Any) -> str:
    """The id that a checked value stands for: 7, 7.0 and "7" are one."""
    return value if type(value) is str else str(int(value))


class Facts(TypedDict, total=False):
    """What a declaration may say beside its description."""

    required: bool
    default: Any  # the value that an absent or null key stands for
    absent: str  # the same in words, where the value would not tell it
    synonyms: str  # other headers for its column: lower case, without spaces, best first
    key: str  # where Python does not allow it as a name
    refers_to: str  # the table whose ids it holds, or is keyed by


class Declared(fields.Field[Any]):
    """A key of a document."""

    kind: ClassVar[str] = "any"

    def declare(self, description: str, shape: dict[str, Any], facts: Facts) -> None:
        self.description = description
        self.required = facts.get("required", False)
        self.allow_none = not self.required
        self.default = facts.get("default")
        self.absent = facts.get("absent") or ("" if self.default is None else f"`{_plain(self.default)}`")
        self.synonyms = tuple(facts.get("synonyms", "").split())
        self.refers_to = facts.get("refers_to")
        self.data_key = facts.get("key")
        if self.allow_none and "anyOf" in shape:
            shape = {"anyOf": [*shape["anyOf"], {"type": "null"}]}
        if_absent = f" Absent or null: {self.absent}." if self.absent else ""
        self.metadata = {"description": description + if_absent, **shape}

    def fault(self, value: Any) -> str | None:
        """What is wrong with a value. Here nothing: arrays are checked later, against their ids."""
        return None


class Checked(Declared):
    """A value that `fault` checks, with its JSON Schema `shape` for the OpenAPI document."""

    def __init__(self, description: str, shape: dict[str, Any], **facts: Unpack[Facts]) -> None:
        super().__init__()
        self.declare(description, shape, facts)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if fault := self.fault(value):
            raise ValidationError(fault)
        return value


class Id(Checked):
    kind = "id"

    def __init__(self, description: str, **facts: Unpack[Facts]) -> None:
        facts.setdefault("required", True)
        super().__init__(description, ID_SHAPE, **facts)

    def fault(self, value: Any) -> str | None:
        return id_fault(value)


class Number(Checked):
    kind = "number"

    def __init__(self, description: str, most: float, least: float = 0, **facts: Unpack[Facts]) -> None:
        super().__init__(description, number_shape(most, least), **facts)
        self.most, self.least = most, least

    def fault(self, value: Any) -> str | None:
        return number_fault(value, self.most, self.least)


class Whole(Number):
    kind = "whole"

    def __init__(self, description: str, most: int, least: int = 0, **facts: Unpack[Facts]) -> None:
        super().__init__(description, most, least, **facts)
        self.metadata = {**self.metadata, "type": "integer"}

    def fault(self, value: Any) -> str | None:
        return super().fault(value) or (f"must be a whole number, not {shown(value)}" if value % 1 else None)


class Text(Checked):
    kind = "text"

    def __init__(self, description: str, **facts: Unpack[Facts]) -> None:
        super().__init__(description, {"type": "string", "maxLength": MAX_ID_LENGTH}, **facts)

    def fault(self, value: Any) -> str | None:
        if not isinstance(value, str):
            return f"must be a string, not {shown(value)}"
        fits = len(value) <= MAX_ID_LENGTH
        return text_fault(value) if fits else f"must have at most {MAX_ID_LENGTH} characters"


class Flag(Checked):
    kind = "flag"

    def __init__(self, description: str, **facts: Unpack[Facts]) -> None:
        super().__init__(description, {"type": "boolean"}, **facts)

    def fault(self, value: Any) -> str | None:
        return None if isinstance(value, bool) else f"must be true or false, not {shown(value)}"


class Choice(Checked):
    kind = "choice"

    def __init__(self, description: str, choices: tuple[str, ...], **facts: Unpack[Facts]) -> None:
        super().__init__(description, {"anyOf": [{"type": "string", "enum": list(choices)}]}, **facts)
        self.choices = choices

    def fault(self, value: Any) -> str | None:
        if value in self.choices:
            return None
        hint = suggestion(value, self.choices) if isinstance(value, str) else ""
        return f"must be one of {', '.join(self.choices)}, not {shown(value)}{hint}"


class Metadata(Checked):
    kind = "metadata"

    def __init__(self) -> None:
        super().__init__("An object of your own: kept, and not read.", {"type": "object"})

    def fault(self, value: Any) -> str | None:
        return None if isinstance(value, dict) else f"must be an object, not {shown(value)}"


def _plain(value: Any) -> str:
    return value if isinstance(value, str) else shown(value)
