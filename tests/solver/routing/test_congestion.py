"""Pricing from balanced flows and interior points, against the arc LP."""

from dataclasses import replace

import numpy as np
import pytest

from solver.routing import congestion, shelf
from solver.routing.normal_matrix import Paths, normal_matrix
from solver.routing.router import Router
from tests.solver import oracle
from tests.solver.lowered import lowered
from tests.solver.maps import grid


@pytest.mark.parametrize("many", [0, 200])
@pytest.mark.parametrize("seed", range(6))
def test_costs_and_feasibility_are_those_of_the_arc_lp(seed, many, monkeypatch):
    monkeypatch.setattr(shelf, "LARGE", 0)
    monkeypatch.setattr(congestion, "MANY_FULL_EDGES", many)
    rng, instance = np.random.default_rng(seed), grid(5, seed, origins=16, commodities=30, scenarios=3)
    instance = replace(
        instance,
        capacity=instance.capacity * rng.choice([0, 0.1, 0.2, 0.3], (3, 40), p=[0.04, 0.32, 0.32, 0.32]),
        demand=instance.demand * (rng.random((3, 30)) < 0.9),
        unmet_penalty=np.where(rng.random(30) < 0.1 * seed, np.inf, 100),
    )
    design, router = rng.random(40) < 0.95, Router(lowered(instance))
    expected, found = oracle.scenario_costs(instance, design), router.route(design)
    assert router._congested
    assert found is None if np.isinf(expected).any() else found.costs == pytest.approx(expected, rel=1e-8)


def test_the_normal_matrix_is_each_commodity_s_covariance():
    rng = np.random.default_rng(0)
    use, weight, diagonal = rng.random((9, 6)) < 0.5, rng.uniform(1, 3, 9), rng.uniform(1, 2, 6)
    first, expected = np.array([0, 2, 3, 9]), np.diag(diagonal)
    for paths in np.split(np.arange(9), first[1:-1]):
        expected += weight[paths].sum() * np.cov(use[paths].T, aweights=weight[paths], ddof=0)
    paths = Paths(first, np.r_[0, np.cumsum(use.sum(axis=1))], np.nonzero(use)[1].copy())
    coupled, matrix = normal_matrix(paths, weight, diagonal, 0.0)
    assert len(coupled) > 3
    assert matrix == pytest.approx(np.tril(expected[np.ix_(coupled, coupled)]))
