from dataclasses import replace

import numpy as np
import pytest

from solver.bounds.cut_pool import CutFinder
from solver.bounds.relaxation import Relaxation
from solver.model.objective import Objective
from solver.model.options import Options
from solver.routing.objective import risk
from solver.solve import solve
from tests.solver import oracle
from tests.solver.known import SEEDS, solved_by_brute_force, two_routes
from tests.solver.lowered import lowered


def converged(instance, target, with_cuts):
    relaxation = Relaxation(lowered(instance), np.zeros(1, np.int64))
    finder = CutFinder(lowered(instance), np.random.default_rng(0))
    for _ in range(20):
        relaxation.ascend(target, 100)
        if with_cuts:
            relaxation.add_cuts(finder.violated_by(relaxation.usage, 20_000))
    return relaxation


@pytest.mark.parametrize("seed", SEEDS)
def test_the_bound_and_its_reduced_costs_hold_for_every_design(seed):
    instance, designs = solved_by_brute_force(seed)
    relaxation = converged(instance, 1000, with_cuts=True)
    for design, costs in designs:
        against = instance.optional & (design == (relaxation.reduced_cost > 0))
        bound = relaxation.value + np.abs(relaxation.reduced_cost[against]).sum()
        assert bound <= oracle.objective(instance, design, costs, 0) + 1e-7


@pytest.mark.parametrize("seed", SEEDS)
def test_no_rent_changes_the_bound(seed):
    instance, _ = solved_by_brute_force(seed)
    relaxation, rng = converged(instance, 1000, with_cuts=False), np.random.default_rng(seed)
    point, value = relaxation.point, relaxation.value
    for scale in (0, 1, 10, 100):
        relaxation._knapsacks.rent[:] = scale * rng.random(instance.num_edges)
        relaxation.go_to(point, step=0)
        relaxation.ascend(1000, 0)
        assert relaxation.value == pytest.approx(value)


def test_no_cut_removes_a_feasible_design():
    rng, checked = np.random.default_rng(0), 0
    for seed in SEEDS:
        instance, designs = solved_by_brute_force(seed)
        finder = CutFinder(lowered(instance), rng)
        for _ in range(10):
            for cut in finder.violated_by(rng.random(instance.num_edges) ** 2, 20_000):
                assert all(cut.coefficient @ design[cut.edges] >= 1 - 1e-9 for design, _ in designs)
                checked += len(designs)
    assert checked > 1000


@pytest.mark.parametrize("risk_weight", [0, 0.5, 10])
@pytest.mark.parametrize("seed", SEEDS)
def test_no_bound_on_the_way_is_above_the_optimum(seed, risk_weight):
    instance, designs = solved_by_brute_force(seed)
    solution = solve(
        instance, Options(risk_weight=risk_weight, iterations=2 + seed % 4, gap=0.02, time_limit=120)
    )
    best = oracle.optimum(instance, designs, risk_weight)
    assert (
        0.7 * oracle.optimum(instance, designs, 0) <= solution.lower_bound <= best + 1e-7
        if designs
        else solution.diagnosis
    )


def test_cuts_count_whole_edges():
    # 13 units need both edges of 12, which cost 40; the relaxation alone pays 10 + 30 / 12.
    instance = replace(two_routes(), demand=np.full((2, 1), 13), unit_cost=np.zeros((1, 2, 2, 1)))
    assert converged(instance, 45, with_cuts=False).value == pytest.approx(12.5, rel=0.03)
    assert converged(instance, 45, with_cuts=True).value == pytest.approx(40, rel=0.01)


@pytest.mark.parametrize("risk_weight", [0.3, 1, 10])
def test_the_tilt_bounds_any_costs_and_is_at_least_the_mean_excess_bound(risk_weight):
    rng = np.random.default_rng(0)
    for _ in range(200):
        probability, costs, others = rng.dirichlet(np.ones(5)), 100 * rng.random(5), 100 * rng.random(5)
        tilted, mean = Objective(risk_weight).weights(costs, probability), probability @ costs
        assert tilted.min() >= 0
        assert tilted @ costs >= mean + min(risk_weight, 1) * probability @ np.maximum(costs - mean, 0) - 1e-9
        for each in (costs, others):
            assert tilted @ each <= probability @ each + risk_weight * risk(each, probability, 0.0) + 1e-9
