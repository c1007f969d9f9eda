"""GML and GraphML files, parsed by networkx."""

import re
from pathlib import PurePosixPath
from typing import Any

import networkx as nx

from solver.formats.document import Document, Loaded, load_document
from solver.formats.errors import InputError, UnreadableError, shown
from solver.formats.fields import MAX_ID_LENGTH
from solver.formats.limits import Limits
from solver.formats.networks.gml import parse_gml
from solver.formats.networks.graphml import parse_graphml
from solver.formats.networks.graphs import graph_document
from solver.formats.networks.loose import name_after_ends
from solver.formats.places import Steps, in_file, placed
from solver.formats.schema import TABLES

_NO_DEMANDS = (
    "The graph gives no demands, so one unit from {} to each node that it reaches stands in for them. "
    "Convert it to a workbook or JSON, and put in your own."
)


def load_graph_file(name: str, text: str, is_gml: bool, limits: Limits, settings: Document) -> Loaded:
    warnings: list[str] = []
    with placed(in_file(name)):
        nodes, edges = (
            _count(rf"\b{tag}\s*\[" if is_gml else rf"<{tag}\b", text) for tag in ("node", "edge")
        )
        limits.check_dimensions(nodes, edges, 1, 1)
        graph = _parsed(text, is_gml, warnings)
        document: Document = {"name": PurePosixPath(name).stem[:MAX_ID_LENGTH]}
        document |= graph_document(graph, warnings, by_label=True, cost_per_km=settings.get("cost_per_km"))
        document |= {key: value for key, value in settings.items() if key != "cost_per_km"}
        _fill_in_demands(document, graph, warnings)

    def place_of(steps: Steps) -> str:
        records: Any = document.get(steps[0]) if len(steps) > 1 else None
        if not isinstance(records, list):
            return ", ".join([name, *steps])
        return ", ".join(
            [name, f"{TABLES[steps[0]].noun} {shown(records[int(steps[1])].get('id'))}", *steps[2:]]
        )

    with placed(place_of):
        return load_document(document, limits).after(warnings)


def _count(pattern: str, text: str) -> int:
    return sum(1 for _ in re.finditer(pattern, text))


def _parsed(text: str, is_gml: bool, warnings: list[str]) -> Any:
    if not is_gml and ("<!ENTITY" in text or "<hyperedge" in text):
        raise InputError("XML entities and hyperedges are not read")
    if not is_gml and _count(r"<graph\b", text) > 1:
        raise InputError("holds several graphs, or nested ones; give one flat graph")
    try:
        return parse_gml(text) if is_gml else parse_graphml(text, warnings)
    except InputError:
        raise
    except Exception as error:  # the parsers let any kind escape on a malformed file
        cause = f"it lacks {error}" if isinstance(error, KeyError) else str(error)
        raise UnreadableError(f"is not valid {'GML' if is_gml else 'GraphML'}: {cause[:200]}") from None


def _fill_in_demands(document: Document, graph: Any, warnings: list[str]) -> None:
    """An instance needs a commodity, and a map of a network seldom has any."""
    if "commodities" in document or not document["edges"]:
        return
    names = {node: record.get("id") for node, record in zip(graph, document["nodes"], strict=True)}
    origin = next(source for source, target in graph.edges() if source != target)
    reached = nx.descendants(graph, origin)
    goods = [
        {"origin": names[origin], "destination": names[node], "demand": 1}
        for node in graph
        if node in reached
    ]
    document["commodities"] = name_after_ends(goods, "origin", "destination")
    warnings.append(_NO_DEMANDS.format(shown(names[origin])))
