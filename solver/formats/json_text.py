"""JSON text, read strictly and written for people to read."""

import json
import math
import re
from collections import Counter
from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.formats.errors import Faults, UnreadableError, child, shown
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.text import decode

_SUSPECT_ESCAPE = re.compile(r"\\u(?:0000|[dD][89a-fA-F])")
_UNSTORABLE = re.compile("[\0\ud800-\udfff]")
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'"[]{}'))
_DEPTH_STEP = np.zeros(256, np.int8)
_DEPTH_STEP[list(b"[{")], _DEPTH_STEP[list(b"]}")] = 1, -1


def parse_json(data: bytes, limits: Limits = DEFAULT_LIMITS) -> Any:
    """Parse JSON, refusing NaN, repeated keys, deep nesting, and text that a database cannot hold."""
    limits.check_bytes(len(data))
    faults = Faults()
    value = parse_text(decode(data, []), limits, faults)
    faults.raise_any()
    return value


def parse_text(text: str, limits: Limits, faults: Faults) -> Any:
    """Parse JSON; what is wrong but leaves it readable goes to `faults`."""
    limits.check("max_nesting", _nesting(text), "levels of nesting")
    suspect = bool(_SUSPECT_ESCAPE.search(text))

    def constant(name: str) -> float:
        nonlocal suspect
        suspect = True
        return float(name)

    def to_object(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
        nonlocal suspect
        result = dict(pairs)
        if len(result) == len(pairs):
            return result
        suspect = True
        return _WithRepeats(pairs)

    try:
        try:
            value = json.loads(text, parse_constant=constant, object_pairs_hook=to_object)
        except json.JSONDecodeError:
            raise
        except ValueError:  # an integer too long for Python to convert
            suspect = True
            value = json.loads(text, parse_int=float, object_pairs_hook=to_object)
    except json.JSONDecodeError as error:
        cause = f"{error.msg.removesuffix(' at')} at line {error.lineno}, column {error.colno}"
        raise UnreadableError(f"not valid JSON: {cause if text.strip() else 'it is empty'}") from None
    if suspect:
        check_storable(value, "", faults)
    return value


def check_storable(value: Any, pointer: str, faults: Faults) -> None:
    """Find what strict JSON or a database would refuse, anywhere in a value."""
    if isinstance(value, dict):
        for key in getattr(value, "repeats", ()):
            faults.add(child(pointer, key), f"the key {shown(key)} is given more than once")
        for key, item in value.items():
            check_storable(key, child(pointer, key), faults)
            check_storable(item, child(pointer, key), faults)
    elif isinstance(value, list):
        for index, item in enumerate(value):
            if type(item) is not int and not (type(item) is float and math.isfinite(item)):
                check_storable(item, f"{pointer}/{index}", faults)
    elif isinstance(value, float) and not math.isfinite(value):
        faults.add(pointer, f"must be a finite number, not {shown(value)}")
    elif isinstance(value, str) and (fault := text_fault(value)):
        faults.add(pointer, fault)


def text_fault(text: str) -> str | None:
    if text.isprintable() or not _UNSTORABLE.search(text):
        return None
    return "must not hold a NUL character or half of a surrogate pair"


def compact(value: Any) -> str:
    return json.dumps(value, ensure_ascii=False, allow_nan=False, separators=(",", ":"))


def write_json(document: dict[str, Any]) -> bytes:
    """A document with one line for each item of its lists."""
    return b"".join(piece.encode() for piece in _pieces(document))


def _pieces(document: dict[str, Any]) -> Iterator[str]:
    for position, (key, value) in enumerate(document.items()):
        yield f"{',' if position else '{'}\n  {compact(key)}: "
        if isinstance(value, list) and any(isinstance(item, dict) for item in value):
            for index, item in enumerate(value):
                yield f"{',' if index else '['}\n    {compact(item)}"
            yield "\n  ]"
        else:
            yield compact(value)
    yield "\n}\n"


class _WithRepeats(dict[str, Any]):
    def __init__(self, pairs: list[tuple[str, Any]]) -> None:
        super().__init__(pairs)
        self.repeats = [key for key, count in Counter(key for key, _ in pairs).items() if count > 1]


def _nesting(text: str) -> int:
    """The depth of brackets outside strings, found without parsing."""
    plain = text.encode(errors="replace").replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(plain.translate(None, _NOT_STRUCTURE).replace(b'""', b""), np.uint8)
    in_string = np.logical_xor.accumulate(marks == ord('"'))
    return int(_DEPTH_STEP[marks[~in_string]].cumsum(dtype=np.int32).max(initial=0))
