"""GML by networkx's parser, after rewriting what other programs save and that parser misreads or refuses."""

import re
from typing import Any

import networkx as nx

_PARTS = re.compile(
    r"""(?P<text>"[^"]*") | (?P<comment>\#.*)
    | (?<![\w.])(?P<mantissa>\d+)(?=[eE][+-]?\d)
    | (?<=\s)(?P<sign>[+-]?)(?P<infinity>Inf|Infinity)\b
    | (?P<graph>\bgraph\s*\[)""",
    re.VERBOSE,
)


def parse_gml(text: str) -> Any:
    states_kind = bool(re.search(r"\bmultigraph\s+\d", text))

    def rewritten(part: re.Match[str]) -> str:
        if part["text"]:  # the line breaks follow it, so that errors name the right line
            return re.sub(r"\s*\n\s*", " ", part[0]) + "\n" * part[0].count("\n")
        if part["mantissa"]:  # networkx takes 5e-05 for 5, and an attribute called e
            return f"{part[0]}.0"
        if part["infinity"]:
            return f"{part['sign'] or '+'}INF"
        if part["graph"] and not states_kind:  # many published files repeat an edge without saying so
            return f"{part[0]} multigraph 1 "
        return "" if part["comment"] else part[0]  # networkx takes a quote in a comment for a string's start

    return nx.parse_gml(_PARTS.sub(rewritten, text), label=None)
