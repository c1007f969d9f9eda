import networkx as nx
import numpy as np
import pytest

from solver.generate import generate_instance
from solver.model.options import OptionError
from tests.solver.formats.support import assert_same_instance
from tests.solver.oracle import scenario_costs


@pytest.mark.parametrize("kind", ["fl", "ft", "vl", "vt"])
def test_the_classes_have_their_ratios(kind):
    for seed in range(5):
        instance = generate_instance(kind, seed)
        assert instance.unit_cost.shape == (10, 140, 2, 10)
        assert (instance.unit_cost.min(), instance.unit_cost.max()) == (60, 100)
        assert len({frozenset(ends) for ends in zip(instance.source, instance.target, strict=True)}) == 140
        ratios = {
            kind[0]: instance.fixed_cost.mean() / (instance.demand.mean() * instance.unit_cost.mean()),
            kind[1]: instance.demand.sum(axis=1).mean() / instance.capacity.mean(),
        }
        for letter, ratio in ratios.items():
            low, high = {"f": (10, 12), "v": (1, 1.5), "l": (6, 8), "t": (12, 16)}[letter]
            assert 0.9 * low < ratio < 1.1 * high  # sample means scatter around the drawn ratio


@pytest.mark.parametrize(
    "sizes", [(2, 1, 3, 1), (8, 7, 5, 2), (12, 20, 1, 3), (5, 10, 14, 2), (20, 140, 10, 2)]
)
def test_any_size_is_connected_and_feasible(sizes):
    for seed in range(3):
        instance = generate_instance("ft", seed, *sizes)
        graph = nx.Graph(zip(instance.source, instance.target, strict=True))
        assert (len(graph), graph.number_of_edges(), nx.is_connected(graph)) == (*sizes[:2], True)
        assert (instance.origin != instance.destination).all()
        assert np.isfinite(scenario_costs(instance, instance.allowed)).all()


def test_the_seed_decides():
    assert_same_instance(generate_instance("vt", 3), generate_instance("vt", 3))
    assert not np.array_equal(generate_instance("vt", 3).demand, generate_instance("vt", 4).demand)


def test_impossible_sizes_are_refused():
    with pytest.raises(OptionError) as caught:
        generate_instance("xx", -1, nodes=5, edges=11, commodities=0)
    assert caught.value.faults.keys() == {"kind", "seed", "edges", "commodities"}
