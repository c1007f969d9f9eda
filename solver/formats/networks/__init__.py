"""Networks in other people's formats: SNDlib's native one, GML and GraphML."""

import re
from pathlib import PurePosixPath

from solver.formats.document import Loaded
from solver.formats.limits import Limits
from solver.formats.networks.sndlib import load_sndlib
from solver.formats.places import in_file, placed
from solver.formats.text import decode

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
    name: str, data: bytes, limits: Limits, encoding: str | None = None, cost_per_km: float | None = None
) -> Loaded:
    """A file that `network_format` knows. `cost_per_km` prices a graph's edges that have no unit cost."""
    kind = network_format(name, data)
    warnings: list[str] = []
    with placed(in_file(name)):
        text = decode(data, warnings, encoding)
    if kind == ".sndlib":
        return load_sndlib(name, text, limits).after(warnings)
    from solver.formats.networks.graph_files import load_graph_file  # networkx is slow to load

    return load_graph_file(name, text, kind == ".gml", limits, cost_per_km).after(warnings)
