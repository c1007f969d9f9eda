import numpy as np
import pytest

from solver.grasp.lengths import Lengths, list_paths
from tests.solver.grasp.cases import small_instance
from tests.solver.lowered import lowered


@pytest.fixture
def lengths():
    """Peaks 10 and 30. Expected unit cost plus fixed cost is 25 on a, and 2 on b, which is required."""
    instance = small_instance(
        [("a", 0, 1, 20, 0), ("b", 0, 1, 99, 0)],
        [(0, 1), (0, 1)],
        demand=[[10, 5], [4, 30]],
        directed=True,
        probability=[0.75, 0.25],
        required=[False, True],
        capacity=[[8, np.inf]],
        unit_cost=[[[[4]], [[2]]], [[[8]], [[2]]]],
    )
    return Lengths(lowered(instance))


def test_length_1_with_unlimited_capacity_capped_at_total_demand(lengths):
    assert lengths.by_own_demand(0) == pytest.approx([25 * (1 + 2 / 10), 2 * (1 + 30 / 10)])


def test_length_2(lengths):
    assert lengths.by_shared_demand(0, np.array([0, 30])) == pytest.approx([25 * (1 + 2 / 10), 2])
    assert lengths.by_shared_demand(0, np.array([30, 0]))[0] == pytest.approx(25 * (1 + 32 / 40))


def test_length_3(lengths):
    assert lengths.by_popularity(0, np.array([1.0, 4.0])) == pytest.approx([25 * 1.25, 2 * 2])
    assert lengths.by_popularity(0, np.zeros(2)) == pytest.approx([25, 2])


def parallel_edges():
    """Two commodities of 10, and an idle one. Edge 4 is forbidden, and edge 5 has no capacity."""
    return small_instance(
        [(name, 0, 1, cost, 0) for name, cost in zip("abcdef", [10, 11, 8, 12, 1, 1], strict=True)],
        [(0, 1)] * 3,
        demand=[[10, 10, 0]],
        directed=True,
        capacity=[[10, 20, 1, 10, 10, 0]],
        forbidden=[False] * 4 + [True, False],
    )


def test_each_length_adds_its_shortest_unlisted_path():
    # Length 1 is 10, 22, 15.2, 12. Both then cross edge 0, so length 2 is 15, 22, 15.2, 12.
    # Both then cross edges 0 and 3, so length 3 is 20, 11, 8, 24.
    assert list_paths(lowered(parallel_edges()), 3, lambda: False) == [[(0,), (3,), (2,)]] * 2 + [[]]


def test_lists_hold_only_usable_edges():
    assert sorted(list_paths(lowered(parallel_edges()), 30, lambda: False)[0]) == [(0,), (1,), (2,), (3,)]


def test_a_stop_leaves_the_lists_short():
    answers = iter([False])
    assert list_paths(lowered(parallel_edges()), 3, lambda: next(answers, True)) == [[(0,)], [], []]
