from collections import Counter

import numpy as np
import pytest

from solver.grasp.scoring import draw, evaluate, restrict, routing_cost


@pytest.mark.parametrize(("risk_weight", "expected"), [(0.0, 20), (2.0, 20 + 2 * 200**0.5)])
def test_routing_cost_follows_equation_8(risk_weight, expected):
    # Costs are 10, 20 and 40, so the mean is 20, and the excess is 0 or 20 with equal chances.
    unit_cost, waiting, probability = np.array([[1, 4, 5], [10, 5, 8], [0.5, 0.25, 0.25]])
    assert routing_cost(unit_cost, waiting, probability, risk_weight, 0.0, np.empty(3)) == pytest.approx(
        expected
    )


@pytest.mark.parametrize(
    ("spent", "expected"), [(0.0, [10, 2.5 + 1.5, -1]), (100.0, [10, 10 * 120 / 180 + 1.5, -1])]
)
def test_scores_follow_equations_7_9_and_10(spent, expected):
    score = np.empty(3)
    evaluate(np.array([20, 80, np.inf]), spent, np.array([0, 1.5, 9]), 10.0, score)
    assert score == pytest.approx(expected)


def test_a_free_path_has_full_value():
    score = np.empty(2)
    evaluate(np.array([0.0, 5.0]), 0.0, np.zeros(2), 3.0, score)
    assert score.tolist() == [3, 0]


@pytest.mark.parametrize(("size", "expected"), [(1, [4]), (3, [4, 0, 3]), (9, [4, 0, 3, 2, 5])])
def test_the_restricted_list_holds_the_best_candidates(size, expected):
    shortlist = np.empty(size, np.int64)
    assert shortlist[: restrict(np.array([5.0, -1, 2, 5, 7, 0]), shortlist)].tolist() == expected


@pytest.mark.parametrize(
    ("score", "wins"), [([2.0, 1, 6, 3], {2: 25, 3: 4, 0: 1}), ([0.0, 9, 0, 0], {2: 10, 3: 10, 0: 10})]
)
def test_draws_follow_equation_13(score, wins):
    tickets = (np.arange(30) + 0.5) / 30
    assert Counter(draw(np.array(score), np.array([2, 3, 0]), ticket) for ticket in tickets) == wins
