import json

import pytest

from solver.model.elite import Elite, EliteSet, distance


def elite(edges, objective):
    """One path for each letter of `edges`."""
    return Elite(frozenset(edges), frozenset(("k", (edge,)) for edge in edges), objective)


def objectives(elites):
    return [member.objective for member in elites]


@pytest.mark.parametrize(
    ("first", "second", "expected"), [("abc", "abc", 0), ("abc", "bd", 3 / 5), ("ab", "cd", 1), ("", "", 0)]
)
def test_distance_is_the_share_of_paths_that_differ(first, second, expected):
    assert distance(elite(first, 1), elite(second, 1)) == expected


def test_value_and_intensity_follow_equations_11_and_12():
    elites = EliteSet(3, 0.2, [elite("ac", 125), elite("ab", 100), elite("cd", 200)])
    assert elites.values() == [1, 0.8, 0.5]
    intensities = {edges[0]: value for (_, edges), value in elites.intensities().items()}
    assert intensities == pytest.approx({"a": 1.8, "b": 1, "c": 1.3, "d": 0.5})


def test_a_free_solution_has_full_value():
    assert EliteSet(2, 0.2, [elite("a", 0), elite("b", 5)]).values() == [1, 0]


def test_vacancies_take_any_new_design():
    elites = EliteSet(2, 1.0, [elite("abcd", 10)])
    assert not elites.offer(elite("abcd", 10))
    assert elites.offer(elite("abcde", 99))
    assert objectives(elites) == [10, 99]


@pytest.mark.parametrize(
    ("newcomer", "expected"),
    [
        (elite("abcde", 9), [9, 10]),  # near the best, but beats it
        (elite("abcde", 15), [10, 20]),  # only 1/9 from the best
        (elite("abce", 15), [10, 15]),  # 2/8 from the best, which is just enough
        (elite("wxyzv", 15), [10, 15]),  # near only to the one that it replaces
        (elite("mn", 20), [10, 20]),  # far, but no better than the worst
    ],
)
def test_a_full_set_takes_the_best_or_the_good_and_distant(newcomer, expected):
    elites = EliteSet(2, 0.25, [elite("abcd", 10), elite("wxyz", 20)])
    assert elites.offer(newcomer) == (expected != [10, 20])
    assert objectives(elites) == expected


def test_an_elite_survives_storage():
    stored = json.dumps(elite("abc", 1.5).to_document())
    assert Elite.from_document(json.loads(stored)) == elite("abc", 1.5)
