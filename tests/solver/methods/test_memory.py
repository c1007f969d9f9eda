from dataclasses import replace

import numpy as np
import pytest

from solver.analysis.inquiry import Inquiry
from solver.generate import generate_instance
from solver.methods.board import Board
from solver.model.bounds import Proofs
from solver.model.elite import Elite
from solver.model.objective import Objective
from solver.model.options import Options
from solver.solve import solve
from tests.solver.known import two_routes
from tests.solver.planner.maps import depot_document, depots
from tests.solver.planner.oracle import depot_optimum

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


def test_a_solve_starts_from_the_earlier_bound_and_ends_if_that_is_a_proof():
    first, seen = solve(two_routes(), Options(risk_weight=0)), []
    again = solve(two_routes(), Options(risk_weight=0), first.elite, seen.append, proofs=Proofs.of(first))
    assert {each.solution.lower_bound for each in seen} == {first.lower_bound}
    assert (again.status, again.stop_reason, again.iterations) == ("optimal", "gap", 0)


@pytest.mark.parametrize(
    ("changes", "bound"),
    [
        ({}, 35),
        ({"risk_measure": "upside", "risk_weight": 0.1, "cvar_level": 0.7}, 36),
        ({"risk_measure": "upside"}, 0),
        ({"risk_weight": 0.4}, 0),
        ({"cvar_level": 0.7}, 0),
        ({"memory": "off"}, 0),
    ],
)
def test_an_earlier_bound_holds_for_its_own_objective_only(changes, bound):
    options = replace(ONLY_MEMORY, risk_weight=0.5, risk_measure="cvar")
    proofs = Proofs({options.objective: 35, Objective(0.1): 36})
    assert solve(two_routes(), replace(options, **changes), [ROAD], proofs=proofs).lower_bound == bound


def test_an_earlier_bound_proves_the_gap_only_in_what_can_be_avoided():
    ore = {"id": "ore", "origin": "mine", "destination": "port", "demand": 10}
    far = {"id": "far", "origin": "mine", "destination": "island", "demand": 100, "unmet_penalty": 1e9}
    instance = two_routes(nodes=["mine", "port", "island"], commodities=[ore, far])
    rail, proofs = replace(ROAD, design=frozenset({"rail"})), Proofs({Objective(): 1e11 + 30})
    assert solve(instance, Options(risk_weight=0), [rail], proofs=proofs).design == ("road",)


def test_an_earlier_bound_does_not_make_the_search_give_up_its_own():
    instance, options = depots(1), Options(risk_weight=0, time_limit=600, iterations=2)
    proofs = Proofs({options.objective: 0.999 * depot_optimum(depot_document(1))})
    assert solve(instance, options, proofs=proofs).status == "optimal"


def test_a_question_hands_earlier_bounds_to_solves_of_its_own_instance_only():
    inquiry = Inquiry(two_routes(), ONLY_MEMORY, proofs=Proofs({Objective(): 35}))
    solved = [inquiry.solve(instance, 1, [ROAD]) for instance in (inquiry.instance, two_routes())]
    assert [solution.lower_bound for solution in solved] == [35, 0]
