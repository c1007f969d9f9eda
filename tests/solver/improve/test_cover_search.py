from dataclasses import replace

import numpy as np
import pytest

from solver.improve.cover_search import CoverSearch
from tests.solver.known import SEEDS, solved_by_brute_force
from tests.solver.lowered import lowered


@pytest.mark.parametrize("seed", SEEDS)
def test_it_comes_down_to_the_cheapest_feasible_design(seed):
    instance, designs = solved_by_brute_force(seed)
    instance = replace(instance, unit_cost=0 * instance.unit_cost)
    search = CoverSearch(lowered(instance), 1, np.random.default_rng(0), np.zeros(1, np.int64))
    found = search.ever_cheaper(instance.allowed, 500_000)
    feasible = {design.tobytes() for design, _ in designs}
    if designs:
        assert all(design.tobytes() in feasible for design in found)
        cheapest = min(instance.fixed_cost[design].sum() for design, _ in designs)
        assert instance.fixed_cost[[instance.allowed, *found][-1]].sum() == cheapest
