"""GraphML by networkx's reader, with the defaults of keys, which that leaves aside."""

import warnings as python_warnings
from typing import Any
from xml.etree.ElementTree import Element, fromstring

from networkx.readwrite.graphml import GraphMLReader

from solver.formats.errors import InputError, listed, shown
from solver.formats.networks.loose import key_of

_SPACE = "{http://graphml.graphdrawing.org/xmlns}"
_OF_GRAPHS = ("duplex", "horizon")


def parse_graphml(text: str, warnings: list[str]) -> Any:
    root, reader = fromstring(text.lstrip()), GraphMLReader()
    _tidy(root)
    drawing = _take_drawing(root)
    if (element := root.find(f"{_SPACE}graph")) is None:
        raise ValueError("it holds no graph")
    _refuse_mixed_directions(element)
    with python_warnings.catch_warnings(action="ignore"):
        keys, defaults = reader.find_graphml_keys(root)
        graph = reader.make_graph(element, keys, {})
    for node, position in drawing.items():
        graph.nodes[node]["graphics"] = position
    if root.find(f".//{_SPACE}port") is not None:
        warnings.append("The ports of nodes were ignored.")

    def defaults_for(domain: str) -> dict[str, Any]:
        return {keys[key]["name"]: defaults[key] for key in defaults if (keys[key]["for"] or "all") == domain}

    common = defaults_for("all")
    for domain, records in (("node", graph.nodes), ("edge", graph.edges)):
        usual = common | defaults_for(domain)
        for values in records.values():
            values |= usual | values
    graph.graph = (
        {key: common[key] for key in _OF_GRAPHS if key in common} | defaults_for("graph") | graph.graph
    )
    if both := [name for name in common if key_of("nodes", name) and key_of("edges", name)]:
        warnings.append(
            f'The defaults of {listed(both)} hold for nodes as well as edges; for="edge" spares the nodes.'
        )
    return graph


def _refuse_mixed_directions(graph: Element) -> None:
    exception = "false" if graph.get("edgedefault") == "directed" else "true"
    if (edge := graph.find(f"{_SPACE}edge[@directed='{exception}']")) is not None:
        raise InputError(
            f"the edge from {shown(edge.get('source'))} to {shown(edge.get('target'))} has "
            f'directed="{exception}", unlike its graph; all edges must be one-way, or all two-way'
        )


def _tidy(root: Element) -> None:
    """What editors write, and networkx stumbles over: no namespace, keys with no name, and blank values."""
    for element in root.iter():
        element.tag = element.tag if element.tag.startswith("{") else _SPACE + element.tag
    typed = set()
    for key in root.iterfind(f"{_SPACE}key"):
        key.attrib.setdefault("attr.name", key.get("id", ""))
        key[:] = list(filter(_strip, key))
        if key.get("attr.type", "string") != "string":
            typed.add(key.get("id"))
    for parent in root.findall(f".//*[{_SPACE}data]"):
        parent[:] = [each for each in parent if each.get("key") not in typed or len(each) or _strip(each)]


def _strip(value: Element) -> str:
    value.text = (value.text or "").strip()
    return value.text


def _take_drawing(root: Element) -> dict[str, dict[str, str]]:
    """yEd's positions by node. networkx would put them in the place of a node's own x and y."""
    drawing = {}
    for node in root.iterfind(f"{_SPACE}graph/{_SPACE}node"):
        for shape in node.findall(".//*[{*}Geometry]"):
            for geometry in shape.findall("{*}Geometry")[:1]:
                drawing[node.attrib["id"]] = geometry.attrib
                shape.remove(geometry)
    return drawing
