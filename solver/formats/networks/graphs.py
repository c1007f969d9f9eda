"""A networkx graph as the nodes, edges and commodities of a document."""

import re
from collections.abc import Iterable
from typing import Any

import numpy as np

from solver.formats.document import Document
from solver.formats.errors import InputError, listed, shown
from solver.formats.fields import MAX_ID_LENGTH
from solver.formats.lanes import are_degrees, great_circle_km
from solver.formats.networks.loose import declared_records, name_after_ends, open_unpriced, plain
from solver.formats.networks.positions import placed_rows

_COUNTED = re.compile(r"n?\d+")
_EDGE_WORDS = {"weight": "unit_cost", "dist": "distance", "bandwidth": "capacity", "linkspeedraw": "capacity"}
_SETTINGS = ("duplex", "horizon", "units")
_PRODUCT = "goods"
_NOT_DEGREES = (
    "; the positions of the nodes are those of a drawing or a plane, "
    "so give the nodes a longitude and a latitude, or the edges a distance"
)


def graph_document(
    graph: Any, warnings: list[str], by_label: bool = False, cost_per_km: float | None = None
) -> Document:
    """It lacks `commodities` unless the graph gives demands.

    With `by_label`, nodes that are merely numbered are called by their labels where those differ.
    """
    names = _node_names(graph, warnings) if by_label else {node: _as_id(node) for node in graph}
    rows, is_drawn, is_named = placed_rows(graph)
    rows = [row | {"id": names[node]} for node, row in zip(graph, rows, strict=True)]
    amounts = {row["id"]: plain(row.pop("demand", None)) for row in rows}
    if by_label:
        rows = [
            {key: row[key] for key in row if key not in ("label", "name") or row[key] != row["id"]}
            for row in rows
        ]
    nodes = declared_records("nodes", rows, warnings)
    edges = _edges(graph, names, warnings)
    if cost_per_km is not None:
        needs_places = any(edge.keys().isdisjoint(("unit_cost", "distance")) for edge in edges)
        price_by_length(edges, nodes, cost_per_km, is_drawn)
        if needs_places and not is_named:
            warnings.append("The positions of the nodes were priced as longitudes and latitudes.")
    document: Document = {"directed": graph.is_directed(), "nodes": nodes, "edges": edges}
    if name := graph.graph.get("name") or graph.graph.get("label"):
        document = {"name": str(name)[:MAX_ID_LENGTH], **document}
    given = {key: graph.graph[key] for key in _SETTINGS if key in graph.graph}
    document |= declared_records("settings", [given], warnings)[0]
    read = {"name", "label", "demands", "commodities", "node_default", "edge_default", *_SETTINGS}
    if ignored := [str(key) for key in graph.graph if key not in read]:
        warnings.append(f"These values of the graph were ignored: {listed(ignored, 10)}.")
    return document | _demands(graph, names, amounts, warnings)


def _as_id(node: Any) -> Any:
    name = plain(node)
    return name if type(name) in (str, int) else str(node)


def _node_names(graph: Any, warnings: list[str]) -> dict[Any, Any]:
    labels = {node: values.get("label", values.get("name")) for node, values in graph.nodes(data=True)}
    is_numbered = all(_COUNTED.fullmatch(str(node)) for node in graph)
    if not is_numbered or not all(type(label) in (str, int) and label != "" for label in labels.values()):
        return {node: _as_id(node) for node in graph}
    names = {}
    first: dict[str, Any] = {}
    for node, label in labels.items():
        names[node] = label if first.setdefault(str(label), node) == node else f"{label} ({node})"
    if repeated := [name for node, name in names.items() if name != labels[node]]:
        warnings.append(f"Nodes that share a label with another are numbered: {listed(repeated)}.")
    return names


def _edges(graph: Any, names: dict[Any, Any], warnings: list[str]) -> list[Document]:
    rows, loops = [], []
    for source, target, *key, values in graph.edges(
        data=True, **({"keys": True} if graph.is_multigraph() else {})
    ):
        own = {"id": key[0]} if key and isinstance(key[0], str) else {}
        if source == target:
            loops.append(names[source])
        else:
            rows.append(own | values)
            rows[-1] |= {"source": names[source], "target": names[target]}
    if loops:
        warnings.append(f"Edges from a node to itself were left out, at {listed(loops)}.")
    edges = declared_records("edges", rows, warnings, _EDGE_WORDS)
    ids = [str(edge["id"]) for edge in edges if "id" in edge]
    if len(set(ids)) < len(ids):
        warnings.append("The ids of edges repeat, so edges are called after their ends.")
        edges = [{key: value for key, value in edge.items() if key != "id"} for edge in edges]
    return open_unpriced(name_after_ends(edges, "source", "target"))


def price_by_length(
    edges: list[Document], nodes: list[Any], cost_per_km: float, is_drawn: bool = False
) -> None:
    """Give a unit cost to each edge that has none. Positions in a drawing give no length."""
    given: dict[str, tuple[Any, Any]] = {
        str(node.get("id")): (node.get("x"), node.get("y")) for node in nodes if isinstance(node, dict)
    }
    places = {name: at for name, at in given.items() if all(type(value) in (int, float) for value in at)}
    is_drawn = is_drawn or not all(are_degrees(*at) for at in places.values())
    for edge in (edge for edge in edges if "unit_cost" not in edge):
        ends = [places.get(str(edge.get(end))) for end in ("source", "target")]
        if "distance" not in edge and None not in ends and not is_drawn:
            edge["distance"] = round(float(great_circle_km(*np.array(ends, float))), 6)
        if "distance" not in edge:
            cause = f"cost_per_km needs a distance or coordinates for the edge {shown(edge.get('id'))}"
            raise InputError(cause + _NOT_DEGREES * is_drawn)
        if type(edge["distance"]) in (int, float):  # anything else is refused with the other faults
            edge["unit_cost"] = float(f"{cost_per_km * edge['distance']:.10g}")


def _demands(graph: Any, names: dict[Any, Any], amounts: dict[Any, Any], warnings: list[str]) -> Document:
    """From the graph's `demands`, by origin and destination or as records; and from each node's `demand`."""
    given = plain(graph.graph.get("commodities", graph.graph.get("demands", [])))
    if isinstance(given, dict) and all(isinstance(row, dict) for row in given.values()):
        given = [{"origin": a, "destination": b, "demand": row[b]} for a, row in given.items() for b in row]
    given = [given] if isinstance(given, dict) else given
    if not isinstance(given, list) or not all(isinstance(row, dict) for row in given):
        raise InputError("the graph's demands must be records, or amounts by origin and destination")
    goods = declared_records("commodities", given, warnings, {"value": "demand"})
    by_text = {str(node): name for node, name in names.items()}
    for good in goods:
        good |= {
            key: by_text.get(str(good[key]), good[key]) for key in ("origin", "destination") if key in good
        }
    parts = node_demands(amounts.items())
    if goods:
        parts["commodities"] = name_after_ends(
            goods + parts.get("commodities", []), "origin", "product", "destination"
        )
    return parts


def node_demands(amounts: Iterable[tuple[Any, Any]]) -> Document:
    """Commodities for nodes with a demand. A negative one is a supply, as in networkx's own flow problems."""
    supplies, goods = [], []
    for node, amount in amounts:
        if type(amount) in (int, float) and amount < 0:
            supplies.append({"id": node, "product": _PRODUCT, "node": node, "capacity": -amount})
        elif amount:
            goods.append({"id": node, "product": _PRODUCT, "destination": node, "demand": amount})
    return {kind: records for kind, records in (("supplies", supplies), ("commodities", goods)) if records}
