from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from dataclasses import replace

import numpy as np
import pytest

from solver.grasp.construction import Constructor
from solver.model.elite import Elite, EliteSet
from solver.model.options import Options
from solver.network.lowering import Lowering
from tests.solver import oracle
from tests.solver.grasp.cases import small_instance
from tests.solver.random_instances import random_instance

GREEDY = Options(candidate_share=0, risk_weight=0)


def memory_of(*edges):
    return EliteSet(10, 0.2, [Elite(frozenset(edges), frozenset([("k0", edges)]), 1.0)])


def constructions(constructor, elite=None, count=20, seed=0):
    rng, elite = np.random.default_rng(seed), elite or EliteSet(10, 0.2)
    return [constructor.construct(elite, rng) for _ in range(count)]


def designs(instance, options=GREEDY, elite=None, count=20):
    """How often each design is built, named by its edges."""
    built = constructions(Constructor(Lowering(instance), options), elite, count)
    assert all(construction.complete for construction in built)
    return Counter("".join(instance.design_ids(construction.design)) for construction in built)


def parallel(costs, demand, **changes):
    """Edges a, b, ... with (fixed cost, unit cost), between the two ends of every commodity."""
    edges = [("abcdefgh"[edge], 0, 1, *cost) for edge, cost in enumerate(costs)]
    return small_instance(edges, [(0, 1)] * len(demand[0]), demand, directed=True, **changes)


@pytest.mark.parametrize("seed", range(40))
def test_a_complete_construction_carries_every_scenario(seed):
    instance = random_instance(seed, nodes=6, edges=12, commodities=5)
    for should_stop in (None, lambda: True):
        (built,) = constructions(Constructor(Lowering(instance), Options(), should_stop), count=1, seed=seed)
        assert np.array_equal(built.design, instance.design_from(e for _, path in built.paths for e in path))
        design = built.design if built.complete else instance.allowed
        assert np.isfinite(oracle.scenario_costs(instance, design)).all() == built.complete


def test_paths_are_drawn_by_the_square_of_their_lead_over_the_best_left_out():
    instance = parallel([(30, 0), (40, 0), (60, 0), (120, 0)], [[1]])  # values of 1, 3/4, 1/2 and 1/4
    drawn = designs(instance, Options(), count=1400)
    assert drawn == pytest.approx({"a": 900, "b": 400, "c": 100}, abs=60)


def test_memory_changes_which_paths_are_picked():
    instance = parallel([(100, 0), (101, 0), (102, 0), (103, 0), (108, 0)], [[1]])
    assert set(designs(instance, Options(), count=200)) == {"a", "b", "c"}
    assert set(designs(instance, Options(value_weight=10), memory_of("e"), 200)) == {"a", "b", "e"}
    # Path e scores λ · 100/108 + 1 against λ for a, so it wins while λ is under 13.5.
    assert set(designs(instance, replace(GREEDY, value_weight=13), memory_of("e"))) == {"e"}
    assert set(designs(instance, replace(GREEDY, value_weight=14), memory_of("e"))) == {"a"}


def test_an_unlisted_elite_path_is_picked_until_the_elite_drops_it():
    instance = parallel([(cost, 0) for cost in range(100, 108)], [[1]])
    constructor = Constructor(Lowering(instance), replace(GREEDY, paths_per_commodity=3, value_weight=10))
    assert constructions(constructor, memory_of("h"), 1)[0].paths == {("k0", ("h",))}
    assert constructions(constructor, None, 1)[0].paths == {("k0", ("a",))}


def test_risk_counts_when_unit_costs_vary():
    # a costs 10 or 70: mean 40, risk 30. b always costs 50.
    instance = parallel([(0, 0)] * 2, [[10], [10]], unit_cost=[[[[1]], [[5]]], [[[7]], [[5]]]])
    assert set(designs(instance, replace(GREEDY, risk_weight=0.3))) == {"a"}
    assert set(designs(instance, replace(GREEDY, risk_weight=0.4))) == {"b"}


def test_risk_counts_when_demand_varies():
    # Demand has mean 20 and risk 10, so a costs 3 · (20 + 10ω), and b costs 50 + (20 + 10ω).
    instance = parallel([(0, 3), (50, 1)], [[10], [30]])
    assert set(designs(instance, replace(GREEDY, risk_weight=0.4))) == {"a"}
    assert set(designs(instance, replace(GREEDY, risk_weight=0.6))) == {"b"}


def test_a_fixed_cost_is_paid_once():
    # Whichever goes first takes its direct edge. The other then pays 10 for the link, not 100 for its own.
    edges = [("a", 0, 1, 100, 0), ("b", 0, 2, 100, 0), ("c", 1, 2, 10, 0)]
    assert set(designs(small_instance(edges, [(0, 1), (0, 2)], [[1, 1]]))) == {"ac", "bc"}


def test_a_required_edge_is_already_paid():
    assert set(designs(parallel([(5, 1), (900, 2)], [[1]], required=[False, True]))) == {"b"}


def test_paths_are_scored_again_on_the_demand_that_is_left():
    # For 10 units c beats b, at 50 + 10 against 100. For the last unit b does, at 10 against 51.
    assert set(designs(parallel([(0, 0), (0, 10), (50, 1)], [[10]], capacity=[[9, 10, 10]]))) == {"ab"}


def test_improvement_drops_a_path_that_it_empties():
    # a is drawn first and holds 4. Then b, cheaper by the unit, has room for everything.
    assert set(designs(parallel([(1, 2), (50, 1)], [[10]], capacity=[[4, 10]]))) == {"b"}


def test_the_residual_network_serves_when_no_listed_path_has_room():
    instance = parallel([(cost, 1) for cost in range(1, 8)], [[5]], capacity=[[1] * 7])
    assert set(designs(instance, replace(GREEDY, paths_per_commodity=3))) == {"abcde"}


def test_it_builds_for_each_scenario_and_not_for_the_peaks():
    assert set(designs(parallel([(1, 1), (2, 1)], [[8, 1], [1, 8]], capacity=[[9, 9]]))) == {"a"}


def test_a_narrow_path_pays_its_fixed_cost_for_all_that_waits():
    assert set(designs(parallel([(10, 1), (30, 1)], [[10]], capacity=[[2, 10]]))) == {"b"}


def test_an_outage_of_no_probability_gets_a_backup_unless_demand_may_go_unmet():
    instance = parallel([(1, 1), (9, 2)], [[5], [5]], capacity=[[9, 9], [0, 9]], probability=[1, 0])
    assert set(designs(instance)) == {"ab"}
    assert set(designs(replace(instance, unmet_penalty=np.array([1000])))) == {"a"}


@pytest.mark.parametrize(("penalty", "expected"), [(3, {""}), (8, {"", "a"}), (14, {"a"})])
def test_an_edge_is_built_when_it_may_save_enough_penalties(penalty, expected):
    assert set(designs(parallel([(100, 3)], [[10]], unmet_penalty=[penalty]))) == expected


def test_what_must_be_delivered_gets_the_room_first():
    instance = parallel([(1, 1)], [[5, 5]], capacity=[[5]], unmet_penalty=[99, np.inf])
    assert {built.paths for built in constructions(Constructor(Lowering(instance), GREEDY))} == {
        frozenset([("k1", ("a",))])
    }


def test_a_stuck_construction_still_routes_what_it_can():
    edges = [("a", 0, 1, 1, 1), ("b", 1, 2, 1, 1)]
    instance = small_instance(edges, [(0, 1), (1, 2), (0, 3)], [[9, 1, 1]] * 2, capacity=[[5, 5]])
    for built in constructions(Constructor(Lowering(instance), GREEDY)):
        assert not built.complete
        assert built.paths == {("k0", ("a",)), ("k1", ("b",))}


def test_no_demand_builds_nothing():
    assert set(designs(parallel([(1, 1)], [[0], [0]]))) == {""}


def test_forks_repeat_their_original_from_other_threads():
    constructor = Constructor(Lowering(random_instance(1, nodes=12, edges=50, commodities=10)), Options())
    elites = [
        EliteSet(10, 0.2, [Elite(frozenset(), built.paths, 1.0)])
        for built in constructions(constructor, count=4)
    ]

    def paths_of(builder, elite):
        return [built.paths for built in constructions(builder, elite)]

    with ThreadPoolExecutor(4) as pool:
        threaded = list(pool.map(paths_of, [constructor.fork() for _ in elites], elites))
    assert threaded == [paths_of(constructor, elite) for elite in elites]
