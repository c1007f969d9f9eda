"""Networks in other people's formats: SNDlib's native one, GML and GraphML."""

import re
from collections.abc import Mapping
from contextlib import suppress
from pathlib import PurePosixPath
from typing import Any

from solver.formats.document import Loaded
from solver.formats.errors import InputError, shown
from solver.formats.limits import Limits
from solver.formats.networks.sndlib import load_sndlib
from solver.formats.places import in_file, placed
from solver.formats.schema import TABLES
from solver.formats.text import decode

_FLAGS = {"true": True, "yes": True, "false": False, "no": False}
_STARTS = {
    ".sndlib": re.compile(rb"(?:\s*+#[^\n]*\n)*+\s*(?:\?SNDlib|(?:META|NODES)\s*\()"),
    ".graphml": re.compile(rb"\s*(?:<[?!][^>]*>\s*)*<graphml"),
    ".gml": re.compile(rb"(?:[ \t]*(?:(?:#|Creator|Version)[^\n]*|\r)?\n)*[ \t]*graph\s*\["),
}


def network_format(name: str, data: bytes) -> str | None:
    """The usual extension of the file's format, if it is one of these. SNDlib's own files end in .txt."""
    if (suffix := PurePosixPath(name).suffix.lower()) in _STARTS:
        return suffix
    head = data[:4096].removeprefix(b"\xef\xbb\xbf")
    return next((suffix for suffix, start in _STARTS.items() if start.match(head)), None)


def load_network(
    name: str,
    data: bytes,
    limits: Limits,
    encoding: str | None = None,
    settings: Mapping[str, str] | None = None,
) -> Loaded:
    """A file that `network_format` knows. `settings` say what its format cannot."""
    kind = network_format(name, data)
    warnings: list[str] = []
    with placed(in_file(name)):
        text = decode(data, warnings, encoding)
        allowed = ("directed", "duplex") if kind == ".sndlib" else ("cost_per_km", "duplex")
        values = {key: _setting(key, value, allowed) for key, value in (settings or {}).items()}
    if kind == ".sndlib":
        return load_sndlib(name, text, limits, values).after(warnings)
    from solver.formats.networks.graph_files import load_graph_file  # networkx is slow to load

    return load_graph_file(name, text, kind == ".gml", limits, values).after(warnings)


def _setting(key: str, text: str, allowed: tuple[str, ...]) -> Any:
    if key not in allowed:
        raise InputError(f"takes the settings {' and '.join(allowed)}, not {shown(key)}")
    value: Any = _FLAGS.get(text.casefold(), text)
    if key == "cost_per_km":
        with suppress(ValueError):
            value = float(text)
    if fault := TABLES["lanes" if key == "cost_per_km" else "settings"].fields[key].fault(value):
        raise InputError(f"the setting {key} {fault}")
    return value
