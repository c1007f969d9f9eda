from dataclasses import replace
from functools import cache

import numpy as np
import pytest

from solver.mip.model import build_model, model_size
from solver.model.objective import Objective
from solver.network.lowering import Lowering
from tests.solver import oracle
from tests.solver.grasp.cases import small_instance
from tests.solver.random_instances import random_instance

SEEDS = range(12)


@cache
def enumerated(seed):
    instance = random_instance(seed, nodes=4, edges=7, commodities=4, scenarios=3)
    return instance, oracle.feasible_designs(instance)


def vector(instance, design):
    return design[instance.optional].astype(float)


def linear_objective(instance, design, costs, risk_weight=0):
    mean = instance.probability @ costs
    excess = instance.probability @ np.maximum(costs - mean, 0)
    return instance.fixed_cost @ design + mean + min(risk_weight, 1) * excess


def assert_solves(result, instance, designs, risk_weight=0, unit=1):
    """The bound and the last design both meet the best of `designs`."""
    values = {
        vector(instance, priced[0]).tobytes(): linear_objective(instance, *priced, risk_weight)
        for priced in designs
    }
    best = min(values.values(), default=np.inf)
    assert result.finished
    assert result.bound / unit == pytest.approx(best, rel=1e-6)
    assert bool(result.designs) == bool(designs)
    assert all(design.tobytes() in values for design in result.designs)
    if designs:
        assert values[result.designs[-1].tobytes()] == pytest.approx(best, rel=1e-6)


@pytest.mark.parametrize("seed", SEEDS)
def test_every_form_finds_the_brute_force_optimum(mip, seed):
    instance, designs = enumerated(seed)
    for form in ({"strong": True, "merge": False}, {"merge": True}, {"merge": False}):
        for risk_weight in (0, 0.4, 10):
            result = mip.solve(build_model(Lowering(instance), Objective(risk_weight), **form), seconds=60)
            assert_solves(result, instance, designs, risk_weight)
            assert result.bound <= oracle.optimum(instance, designs, risk_weight) * (1 + 1e-7)


@pytest.mark.parametrize("seed", SEEDS)
def test_excluded_designs_leave_the_best_of_the_rest(mip, seed):
    instance, designs = enumerated(seed)
    ranked = sorted(designs, key=lambda priced: linear_objective(instance, *priced))
    model = build_model(Lowering(instance), excluded=[vector(instance, design) for design, _ in ranked[:5]])
    assert_solves(mip.solve(model, seconds=60), instance, ranked[5:])


@pytest.mark.parametrize("seed", SEEDS)
def test_bounds_hold_under_a_cutoff_a_start_and_a_gap(mip, seed):
    instance, designs = enumerated(seed)
    model = build_model(Lowering(instance))
    if not designs:
        assert mip.solve(model, seconds=60, cutoff=50, start=vector(instance, instance.allowed)).bound == 50
        return
    best = oracle.optimum(instance, designs, 0)
    below = mip.solve(model, seconds=60, cutoff=best - 1, start=vector(instance, instance.allowed))
    assert (below.designs, below.bound, below.finished) == ((), best - 1, True)
    assert_solves(mip.solve(model, seconds=60, cutoff=best + 1), instance, designs)
    for start in (vector(instance, instance.allowed), vector(instance, instance.required)):
        assert_solves(mip.solve(model, seconds=60, start=start), instance, designs)
        for cutoff in (None, best * 1.02):
            loose = mip.solve(model, seconds=60, start=start, cutoff=cutoff, gap=0.3)
            assert 0.69 * best <= loose.bound <= best * (1 + 1e-7)


@pytest.mark.parametrize(("amount", "money"), [(1e12, 1e15), (1e-9, 1e-12), (1e9, 1e-6), (1e-9, 1e9)])
def test_units_do_not_matter(mip, amount, money):
    for seed in SEEDS[:6]:
        instance, designs = enumerated(seed)
        rescaled = replace(
            instance,
            demand=instance.demand * amount,
            capacity=instance.capacity * amount,
            fixed_cost=instance.fixed_cost * money,
            unit_cost=instance.unit_cost * money / amount,
            unmet_penalty=instance.unmet_penalty * money / amount,
        )
        result = mip.solve(build_model(Lowering(rescaled), Objective(1)), seconds=60)
        assert_solves(result, instance, designs, risk_weight=1, unit=money)


@pytest.mark.parametrize("risk_weight", [0, 1])
def test_a_prohibitive_penalty_acts_like_none(mip, risk_weight):
    for seed in SEEDS:
        instance, designs = enumerated(seed)
        if designs:
            dear = replace(instance, unmet_penalty=np.minimum(instance.unmet_penalty, 1e15))
            dear = replace(dear, probability=np.full(3, 1 / 3))
            result = mip.solve(build_model(Lowering(dear), Objective(risk_weight)), seconds=60)
            assert_solves(replace(result, designs=result.designs[-1:]), dear, designs, risk_weight)


def test_a_known_bound_keeps_a_huge_unavoidable_penalty_exact(mip):
    instance = replace(star([[3, 4]]), capacity=np.array([[2, 9]]), unmet_penalty=np.full(2, 1e13))
    assert 0 < mip.solve(build_model(Lowering(instance)), seconds=60).bound <= 1e13 + 12
    assert mip.solve(build_model(Lowering(instance), known_bound=1e13), seconds=60).bound == pytest.approx(
        1e13
    )


def star(demand):
    """Two commodities from one origin, each with an unlimited edge of its own."""
    return small_instance(
        [("a", 0, 1, 5, 0), ("b", 0, 2, 7, 0)], [(0, 1), (0, 2)], demand=demand, capacity=[[np.inf] * 2]
    )


def test_a_tiny_commodity_beside_a_huge_one_still_needs_its_edge(mip):
    result = mip.solve(build_model(Lowering(star([[1e9, 1e-6]]))), seconds=60)
    assert result.designs[-1].all()
    assert result.bound == pytest.approx(12)


@pytest.mark.parametrize(
    ("demand", "required", "forbidden", "bound"),
    [
        (0, False, False, 0),
        (0, False, True, 0),
        (0, True, False, 12),
        (3, True, False, 12),
        (3, False, True, np.inf),
    ],
)
def test_models_with_nothing_to_route_or_to_choose(mip, demand, required, forbidden, bound):
    instance = replace(
        star([[demand] * 2] * 2), required=np.full(2, required), forbidden=np.full(2, forbidden)
    )
    result = mip.solve(build_model(Lowering(instance), Objective(1)), seconds=60)
    assert (result.bound, result.finished) == (pytest.approx(bound), True)
    assert [design.tolist() for design in result.designs[-1:]] == [
        [] if required or forbidden else [0, 0]
    ] * (bound < np.inf)
    if required:
        assert mip.solve(build_model(Lowering(instance), excluded=result.designs), seconds=60).bound == np.inf


@pytest.mark.parametrize(("merge", "flows"), [(True, 2), (False, 3)])
def test_size_bounds_the_flow_variables(merge, flows):
    lowering = Lowering(star([[3, 4], [0, 2]]))
    assert len(build_model(lowering, merge=merge).cost) - 2 <= model_size(lowering, merge) == flows * 4
