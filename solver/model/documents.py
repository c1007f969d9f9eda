"""Records that are documents too: a field annotated with its meaning is a key, and no other is."""

from dataclasses import is_dataclass
from functools import cache
from typing import Annotated, Any, NamedTuple, get_args, get_origin, get_type_hints

LATER = "later"  # marks a key that documents stored by the first release lack
BESIDE_DESIGN = "beside design"  # marks a key that is null when `design` is


class Key(NamedTuple):
    type: Any
    description: str
    marks: list[str]


@cache
def keys_of(record: type) -> dict[str, Key]:
    """The described fields, then the described properties."""
    hints = get_type_hints(record, include_extras=True)
    for name, member in vars(record).items():
        if isinstance(member, property):
            hints[name] = get_type_hints(member.fget, include_extras=True)["return"]
    described = {name: get_args(hint) for name, hint in hints.items() if get_origin(hint) is Annotated}
    return {name: Key(kind, text, marks) for name, (kind, text, *marks) in described.items()}


def as_document(value: Any) -> Any:
    if is_dataclass(value):
        record: type = type(value)
        return {name: as_document(getattr(value, name)) for name in keys_of(record)}
    return [as_document(item) for item in value] if isinstance(value, tuple) else value
