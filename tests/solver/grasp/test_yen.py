import networkx as nx
import numpy as np
import pytest

from solver.grasp.yen import PathFinder
from tests.solver.lowered import lowered
from tests.solver.random_instances import random_instance


@pytest.mark.parametrize("seed", range(40))
def test_paths_are_the_shortest_of_all_that_networkx_finds(seed):
    instance = random_instance(seed, nodes=7, edges=8 + seed % 12)
    network, usable = lowered(instance).network, np.repeat(instance.allowed, instance.ways)
    rng = np.random.default_rng(seed)
    length = rng.integers(0, 4, len(usable)) if seed % 2 else rng.random(len(usable))
    graph = nx.MultiDiGraph()
    graph.add_nodes_from(range(7))
    graph.add_edges_from((network.tail[arc], network.head[arc], arc, {}) for arc in np.flatnonzero(usable))
    finder = PathFinder(network, instance.allowed)
    for ends in zip(instance.origin.tolist(), instance.destination.tolist(), strict=True):
        every = {tuple(arc for _, _, arc in path) for path in nx.all_simple_edge_paths(graph, *ends)}
        ranked = sorted(length[list(path)].sum() for path in every)
        for count in (0, 1, 2, 7, 300):
            found = finder.shortest(length, *ends, count)
            assert len(every.intersection(found)) == len(found)
            assert [length[list(path)].sum() for path in found] == pytest.approx(ranked[:count])
