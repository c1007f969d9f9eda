"""Where to draw each node."""

import math
from collections.abc import Collection
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy.sparse import coo_array, csgraph
from scipy.sparse.linalg import spsolve

from solver.arrays import Floats, Ints
from solver.formats.fields import id_text

Spots = NDArray[np.complex128]  # x + iy

_MOST_NODES_TO_REFINE = 300  # refining is quadratic in the nodes, and a request waits for it
_PIVOTS = 30
_ROUNDS = 200
_GOLDEN_ANGLE = math.pi * (3 - math.sqrt(5))


def lay_out(document: dict[str, Any], design: Collection[str] = ()) -> dict[str, Any]:
    """The document's own coordinates, with other nodes among their neighbours; or else an automatic layout.

    An automatic layout suits the edges of `design`, if it has any, and otherwise all the edges.
    """
    nodes = [node if isinstance(node, dict) else {"id": node} for node in document["nodes"]]
    index = {id_text(node["id"]): number for number, node in enumerate(nodes)}
    ends = np.array(
        [[index[id_text(edge[end])] for end in ("source", "target")] for edge in document["edges"]]
    )
    points = np.array([[node.get("x"), node.get("y")] for node in nodes], float)
    # Fewer than two distinct places, such as a column of zeros, are placeholders.
    linked = points[np.unique(ends)]
    automatic = len(np.unique(linked[~np.isnan(linked[:, 0])], axis=0)) < 2
    if automatic:
        wanted = set(design)
        built = np.array([id_text(edge["id"]) in wanted for edge in document["edges"]])
        points = _automatic(len(nodes), ends[built] if built.any() else ends)
    elif np.isnan(points).any():
        _place_among_neighbours(points, ends, _closeness(document["edges"]))
        _line_up_unplaced(points)
    placed = [{"id": name, "x": x, "y": y} for name, (x, y) in zip(index, points.tolist(), strict=True)]
    return {"automatic": automatic, "nodes": placed}


def _closeness(edges: list[dict[str, Any]]) -> Floats:
    """How hard each edge pulls. Short or cheap ones pull most, or full tiers of lanes would all meet."""
    lengths = [edge.get("distance") or edge.get("unit_cost") for edge in edges]
    known = np.array([each if isinstance(each, int | float) else 0 for each in lengths], float)
    usual = np.median(known[known > 0]) if known.any() else 1
    return np.asarray(np.clip(np.where(known > 0, known / usual, 1), 0.03, 30) ** -3)


def _place_among_neighbours(points: Floats, ends: Ints, pull: Floats) -> None:
    """Each node that is joined to a placed one, however far round, goes to its neighbours' mean."""
    graph = coo_array((pull, tuple(ends.T)), shape=(len(points),) * 2).tocsr()
    graph, placed = graph + graph.T, ~np.isnan(points[:, 0])
    _, part = csgraph.connected_components(graph, directed=False)
    free = np.flatnonzero(~placed & np.isin(part, part[placed]))
    if not len(free):
        return
    balance = csgraph.laplacian(graph).tocsr()[free][:, free]
    means = spsolve(balance.tocsc(), graph[free] @ np.nan_to_num(points)).reshape(-1, 2)
    aside = _spiral(len(free)) * 0.04 * np.ptp(points[placed], axis=0).max()  # or a leaf hides its stem
    points[free] = means + np.column_stack([aside.real, aside.imag])


def _line_up_unplaced(points: Floats) -> None:
    unplaced = np.isnan(points[:, 0])
    low, high = np.nanmin(points, axis=0), np.nanmax(points, axis=0)
    points[unplaced, 0] = low[0] + np.linspace(0, 1, unplaced.sum()) * (high - low).max()
    points[unplaced, 1] = low[1] - 0.1 * (high - low).max()


def _automatic(count: int, ends: Ints) -> Floats:
    """The nodes that the edges touch, inside a ring of all the others."""
    linked, renumbered = np.unique(ends, return_inverse=True)
    inner = _by_hops(len(linked), renumbered.reshape(ends.shape))
    inner -= (inner.min(axis=0) + inner.max(axis=0)) / 2
    inner /= np.maximum(np.ptp(inner, axis=0), np.ptp(inner, axis=0).max() / 1.5)  # a little rounder
    idle = np.setdiff1d(np.arange(count), linked)
    angles = np.linspace(0, 2 * math.pi, len(idle), endpoint=False)
    points = np.empty((count, 2))
    points[linked] = inner / np.linalg.norm(inner, axis=1).max()
    points[idle] = 1.12 * np.column_stack([np.cos(angles), np.sin(angles)])
    return points.round(5)


def _by_hops(count: int, ends: Ints) -> Floats:
    """Places whose distances follow the hop counts between nodes."""
    graph = _graph(count, np.vstack([ends, _ties(_graph(count, ends))]))
    spots = _pivot_scaling(graph) + 0.4 * _spiral(count)  # or twins would land on one spot
    if count <= _MOST_NODES_TO_REFINE:
        spots = _relax(spots, _hops(graph))
    return np.column_stack([spots.real, spots.imag])


def _pivot_scaling(graph: Any) -> Spots:
    """Pivot MDS: a rough layout in linear time, from the hops to a few nodes that lie far apart."""
    rows, nearest = [], np.full(graph.shape[0], np.inf)
    for _ in range(_PIVOTS):
        rows.append(_hops(graph, int(nearest.argmax())))
        nearest = np.minimum(nearest, rows[-1])
    hops = np.column_stack(rows)
    squares = hops**2
    centred = squares - squares.mean(axis=0) - squares.mean(axis=1, keepdims=True) + squares.mean()
    axes, strengths, _ = np.linalg.svd(centred, full_matrices=False)
    points = axes[:, :2] * np.sqrt(strengths[:2])
    points *= hops.max() / np.ptp(points, axis=0).max()  # a hop is now about 1 long
    return np.asarray(points[:, 0] + 1j * points[:, 1])


def _relax(spots: Spots, hops: Floats) -> Spots:
    """Stress majorisation. networkx's Kamada-Kawai draws much the same, but takes seconds on a busy host."""
    weights = np.divide(1, hops**2, out=np.zeros_like(hops), where=hops > 0)
    weights /= weights.sum(axis=1, keepdims=True)
    for _ in range(_ROUNDS):
        apart = spots[:, None] - spots
        wanted = spots + apart * (hops / np.maximum(np.abs(apart), 1e-9))
        spots = 0.1 * spots + 0.9 * (weights * wanted).sum(axis=1)
    return spots


def _hops(graph: Any, start: int | None = None) -> Floats:
    return np.asarray(csgraph.dijkstra(graph, directed=False, unweighted=True, indices=start))


def _graph(count: int, ends: Ints) -> Any:
    return coo_array((np.ones(len(ends)), tuple(ends.T)), shape=(count, count)).tocsr()


def _ties(graph: Any) -> Ints:
    """Unseen edges that hang each separate part on the largest, at its least busy nodes."""
    _, part = csgraph.connected_components(graph, directed=False)
    by_degree = np.argsort((graph + graph.T).sum(axis=1), kind="stable")
    in_largest = part[by_degree] == np.bincount(part).argmax()
    hooks, others = by_degree[in_largest], by_degree[~in_largest]
    loose = others[np.unique(part[others], return_index=True)[1]]
    return np.column_stack([loose, np.resize(hooks, len(loose))])


def _spiral(count: int) -> Spots:
    turns = np.arange(count)
    return np.asarray(np.sqrt((turns + 1) / count) * np.exp(1j * _GOLDEN_ANGLE * turns))
