"""Where to draw each node."""

import math
from typing import Any

import networkx as nx
import numpy as np
from scipy.sparse import coo_array, csgraph

from solver.arrays import Floats
from solver.formats.fields import id_text

_MOST_NODES_TO_REFINE = 200  # refining is quadratic in the nodes, and a request waits for it
_PIVOTS = 30
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def lay_out(document: dict[str, Any]) -> dict[str, Any]:
    """The document's own coordinates if all connected nodes have them, or else an automatic layout."""
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    index = {id_text(node["id"]): number for number, node in enumerate(nodes)}
    ends = np.array(
        [[index[id_text(edge[end])] for end in ("source", "target")] for edge in document["edges"]]
    )
    points = np.array([[node.get("x"), node.get("y")] for node in nodes], float)
    # Fewer than two distinct places, such as a column of zeros, are placeholders.
    automatic = bool(np.isnan(points[ends]).any() or not np.ptp(points[ends.ravel()], axis=0).any())
    if automatic:
        points = _automatic(len(nodes), ends)
    else:
        _line_up_unplaced(points)
    placed = [{"id": name, "x": x, "y": y} for name, (x, y) in zip(index, points.tolist(), strict=True)]
    return {"automatic": automatic, "nodes": placed}


def _line_up_unplaced(points: Floats) -> None:
    unplaced = np.isnan(points[:, 0])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    points[unplaced, 0] = low[0] + np.linspace(0, 1, unplaced.sum()) * (high - low).max()
    points[unplaced, 1] = low[1] - 0.1 * (high - low).max()


def _automatic(count: int, ends: Any) -> Floats:
    """Pivot MDS on hop counts, which takes linear time; then Kamada-Kawai where the network is small."""
    refine = count <= _MOST_NODES_TO_REFINE
    graph = coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(count, count)).tocsr()
    pivots = np.linspace(0, count - 1, count if refine else _PIVOTS).astype(int)
    hops = csgraph.dijkstra(graph, directed=False, unweighted=True, indices=pivots)
    hops[np.isinf(hops)] = hops[np.isfinite(hops)].max() + 1  # separate parts lie just out of reach
    squares = hops.T**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    points = centred @ np.linalg.eigh(centred.T @ centred)[1][:, :-3:-1]
    points = points / np.abs(points).max() + 0.05 * _spiral(count)  # twins would land on one spot
    if refine:
        distances = {node: dict(enumerate(row)) for node, row in enumerate(hops.tolist())}
        start = dict(enumerate(points * hops.max() / 2))
        points = np.array(list(nx.kamada_kawai_layout(nx.empty_graph(count), distances, start).values()))
    rounded: Floats = points.round(5)
    return rounded


def _spiral(count: int) -> Floats:
    turns = np.arange(count)
    spots = np.sqrt((turns + 1) / count) * np.exp(1j * _GOLDEN_ANGLE * turns)
    return np.column_stack([spots.real, spots.imag])
