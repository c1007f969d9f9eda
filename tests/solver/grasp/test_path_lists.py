import pytest

from solver.grasp.path_lists import PathLists
from solver.network.lifting import PathNames
from solver.network.lowering import Lowering
from tests.solver.grasp.cases import small_instance

EDGES = [("a", 0, 2, 1, 1), ("b", 0, 1, 1, 1), ("c", 2, 1, 1, 1), ("d", 0, 2, 1, 1), ("x", 0, 2, 1, 1)]


def lists_for(directed=False, max_guests=5):
    instance = small_instance(EDGES, [(0, 2)], [[1]], directed, forbidden=[False] * 4 + [True])
    lowering = Lowering(instance)
    return PathLists(lowering.problem, PathNames(lowering.layout), [[(0,)]], max_guests)


def listed(lists):
    """Each listed path's arcs, with its intensity."""
    table = lists.table
    return {
        tuple(table.arcs[table.start[path] : table.start[path + 1]]): table.intensity[path]
        for path in table.listed
    }


def test_elite_paths_join_with_their_intensity_and_direction():
    lists = lists_for()
    lists.remember({("k0", ("a",)): 0.5, ("k0", ("b", "c")): 2.0})
    assert listed(lists) == {(0,): 0.5, (2, 5): 2.0}


@pytest.mark.parametrize("edges", ["", "x", "?", "b", "c", "cb", "bba", "ada"])
def test_paths_that_do_not_fit_the_instance_are_ignored(edges):
    lists = lists_for()
    lists.remember({("k0", tuple(edges)): 1.0, ("unknown", ("d",)): 1.0})
    assert listed(lists) == {(0,): 0}


def test_a_directed_edge_is_not_taken_backwards():
    lists = lists_for(directed=True)
    lists.remember({("k0", ("b", "c")): 1.0})
    assert listed(lists) == {(0,): 0}


def test_only_the_most_intense_paths_of_the_present_elite_stay():
    lists = lists_for(max_guests=1)
    lists.remember({("k0", ("b", "c")): 1.0, ("k0", ("d",)): 2.0, ("k0", ("x",)): 3.0})
    assert listed(lists) == {(0,): 0, (6,): 2}
    lists.remember({})
    assert listed(lists) == {(0,): 0}
