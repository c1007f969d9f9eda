"""The shortest loopless paths between two nodes, by Yen's algorithm."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import allocating_kernel, kernel
from solver.network.arrays import Network
from solver.network.graph import Graph, graph_of
from solver.network.lifting import Arcs
from solver.network.paths import Tree, empty_tree, reach, trace


class Ranking(NamedTuple):
    """The best paths met so far, shortest first. The last row is for the path being tried."""

    arcs: Ints  # [rank + 1, step]
    size: Ints  # [rank + 1]
    fork: Ints  # [rank + 1], the step at which it leaves the path it was derived from
    length: Floats  # [rank + 1], inf while vacant


class PathFinder:
    """Ranks the paths of one network, under any lengths."""

    def __init__(self, network: Network, usable: Bools) -> None:
        self._num_nodes = network.num_nodes
        self._forward = graph_of(network, usable)
        self._backward = graph_of(network, usable, backward=True)

    def shortest(self, length: Floats, source: int, target: int, count: int) -> list[Arcs]:
        """The `count` shortest loopless paths in order, or as many as there are."""
        length = np.array(length, np.float64)
        tree = empty_tree(self._num_nodes)
        # Exact distances to the target lead each of the many searches almost straight there.
        reach(self._backward, tree, target, -1, length, np.zeros(self._num_nodes))
        estimate = tree.distance.copy()
        rows = count + 1
        ranking = Ranking(
            arcs=np.empty((rows, self._num_nodes), np.int64),
            size=np.zeros(rows, np.int64),
            fork=np.zeros(rows, np.int64),
            length=np.full(rows, np.inf),
        )
        found = _rank_paths(self._forward, tree, source, target, length, length.copy(), estimate, ranking)
        sizes = ranking.size[:found].tolist()
        padded = ranking.arcs[:found, : max(sizes, default=0)].tolist()
        return [tuple(arcs[:size]) for arcs, size in zip(padded, sizes, strict=True)]


@allocating_kernel
def _rank_paths(
    graph: Graph,
    tree: Tree,
    source: int,
    target: int,
    length: Floats,
    barred: Floats,
    estimate: Floats,
    ranking: Ranking,
) -> int:
    """Fill the ranking and return its size. `barred` is a copy of `length` in which to bar arcs."""
    arcs, trial = ranking.arcs, len(ranking.size) - 1
    if trial == 0 or not reach(graph, tree, source, target, length, estimate):
        return 0
    ranking.size[0] = trace(graph, tree, source, target, arcs[0])
    ranking.length[0] = tree.distance[target]
    for rank in range(trial - 1):
        root_length = 0.0
        for step in range(ranking.size[rank]):
            spur = graph.near[arcs[rank, step]]
            # Forks before its own were tried from the path that it was derived from.
            if step >= ranking.fork[rank]:
                _bar_known_turns(ranking, rank, step, barred)
                if reach(graph, tree, spur, target, barred, estimate):
                    _copy_path(ranking, rank, trial)
                    ranking.size[trial] = step + trace(graph, tree, spur, target, arcs[trial, step:])
                    ranking.fork[trial] = step
                    ranking.length[trial] = root_length + tree.distance[target]
                    _insert_trial(ranking, rank)
            _set_arcs_from(graph, spur, length, barred, np.inf)
            root_length += length[arcs[rank, step]]
        for step in range(ranking.size[rank]):
            _set_arcs_from(graph, graph.near[arcs[rank, step]], length, barred, 0.0)
        if ranking.length[rank + 1] == np.inf:
            return rank + 1
    return trial


@kernel
def _set_arcs_from(graph: Graph, node: int, length: Floats, barred: Floats, surcharge: float) -> None:
    for arc in graph.arcs[graph.first[node] : graph.first[node] + graph.degree[node]]:
        barred[arc] = length[arc] + surcharge


@kernel
def _bar_known_turns(ranking: Ranking, rank: int, step: int, barred: Floats) -> None:
    """Bar the next arc of each accepted path that shares its first `step` arcs with this one."""
    for other in range(rank + 1):
        shared = 0
        while shared < step and ranking.arcs[other, shared] == ranking.arcs[rank, shared]:
            shared += 1
        if shared == step:
            barred[ranking.arcs[other, step]] = np.inf


@kernel
def _insert_trial(ranking: Ranking, accepted: int) -> None:
    trial = len(ranking.size) - 1
    place = trial
    while place - 1 > accepted and ranking.length[trial] < ranking.length[place - 1]:
        place -= 1
        if place + 1 < trial:
            _copy_path(ranking, place, place + 1)
    _copy_path(ranking, trial, place)


@kernel
def _copy_path(ranking: Ranking, old: int, new: int) -> None:
    for step in range(ranking.size[old]):
        ranking.arcs[new, step] = ranking.arcs[old, step]
    ranking.size[new] = ranking.size[old]
    ranking.fork[new] = ranking.fork[old]
    ranking.length[new] = ranking.length[old]
