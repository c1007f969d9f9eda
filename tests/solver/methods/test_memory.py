from dataclasses import replace

import numpy as np
import pytest

from solver.generate import generate_instance
from solver.methods.board import Board
from solver.model.elite import Elite
from solver.model.options import Options
from solver.solve import solve
from tests.solver.known import two_routes

ROAD = Elite(frozenset({"road"}), frozenset({("ore", ("road",))}), objective=1.0)
ONLY_MEMORY = Options(iterations=0, risk_weight=0)


@pytest.mark.parametrize("method", ["hybrid", "grasp", "exact"])
def test_a_resumed_solve_is_never_worse_even_with_no_time(method):
    instance = generate_instance("vt", 0, nodes=10, edges=30, commodities=5, scenarios=3)
    first = solve(instance, Options(iterations=8, time_limit=120))
    again = solve(instance, Options(method=method, time_limit=0, seed=1), first.elite)
    assert again.objective <= first.objective
    assert again.resumed >= 1


def test_every_elite_that_fits_is_resumed():
    instance = generate_instance("ft", 0)
    first = solve(instance, Options(method="grasp", iterations=30, time_limit=120))
    again = solve(instance, Options(iterations=0, time_limit=120), first.elite)
    assert again.resumed == 10
    assert again.elite == first.elite


def test_only_remembered_designs_count_as_resumed():
    instance = generate_instance("ft", 0)
    first = solve(instance, Options(method="grasp", iterations=30, time_limit=120))
    options = Options(iterations=1, time_limit=120, start_design=instance.edge_ids)
    assert solve(instance, options, first.elite[:9]).resumed == 9


def test_the_best_remembered_design_is_improved_before_the_others_are_priced():
    instance = generate_instance("ft", 0)
    first, seen = solve(instance, Options(method="grasp", iterations=30, time_limit=120)), []
    solve(instance, Options(iterations=1, time_limit=120), first.elite, seen.append)
    improvements = [progress.solution for progress in seen if progress.improved]
    assert improvements[1].objective < first.objective
    assert improvements[1].resumed == 1


def test_the_clock_cuts_resuming_short_only_without_iterations(monkeypatch):
    instance = generate_instance("ft", 0)
    memory = solve(instance, Options(method="grasp", iterations=30, time_limit=120)).elite
    counted = Options(iterations=2, time_limit=120)
    unhurried = solve(instance, counted, memory)
    monkeypatch.setattr(Board, "seconds", 60.0)
    late = solve(instance, counted, memory)
    assert (late.resumed, late.elite) == (10, unhurried.elite)
    seen = []
    timed = solve(
        instance, Options(time_limit=120), memory, seen.append, lambda: seen[-1].solution.iterations > 0
    )
    assert timed.resumed == 1


def test_a_stored_cost_is_not_trusted():
    assert solve(two_routes(), ONLY_MEMORY, [ROAD]).objective == pytest.approx(40)
    assert solve(two_routes(), replace(ONLY_MEMORY, risk_weight=1), [ROAD]).objective == pytest.approx(120)


def test_an_elite_that_no_longer_fits_is_repaired():
    busier = replace(two_routes(), demand=np.full((2, 1), 20))
    assert solve(busier, ONLY_MEMORY, [ROAD]).design == ("road", "rail")
    closed = replace(two_routes(), forbidden=np.array([True, False]))
    assert solve(closed, ONLY_MEMORY, [ROAD]).design == ("rail",)


def test_an_elite_beyond_repair_is_set_aside():
    solution = solve(replace(two_routes(), demand=np.full((2, 1), 30)), Options(), [ROAD])
    assert (solution.status, solution.resumed, solution.elite) == ("infeasible", 0, ())


def test_memory_off_is_not_read():
    assert solve(two_routes(), replace(ONLY_MEMORY, memory="off"), [ROAD]).status == "unknown"
