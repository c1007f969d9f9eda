from collections import Counter

from solver.generate import generate_instance
from solver.methods.pace import Pace
from solver.methods.shares import BASE, Shares
from solver.model.options import Options
from solver.solve import solve
from tests.solver.lowered import lowered


def test_what_pays_gets_most_of_the_work_and_the_rest_keep_some():
    shares, turns = Shares({"pays": 0.0, "fails": 1.0}, {}), Counter()
    for _ in range(1000):
        name = shares.next_for(1)
        shares.record(name, 1, success=name == "pays")
        turns[name] += 1
    assert abs(turns["fails"] - 1000 * BASE / (1 + 2 * BASE)) < 10


def test_the_bound_gets_more_once_fresh_starts_agree():
    pace = Pace(lowered(generate_instance("ft", 0)))
    at_first = pace.bound_share
    for _ in range(20):
        pace.record(1, improved=False, agreed=True)
    assert (pace.bound_share > 1 > at_first, pace.search_is_spent) == (True, True)
    pace.record(1, improved=True, agreed=True)
    assert (pace.bound_share, pace.search_is_spent) == (at_first, False)


def test_a_run_with_nothing_left_to_try_says_so():
    instance = generate_instance("vl", 0, nodes=9, edges=30, commodities=2, scenarios=4)
    solution = solve(instance, Options(risk_weight=100, time_limit=120))
    assert (solution.status, solution.stop_reason) == ("feasible", "exhausted")


def test_a_technique_that_is_dear_to_start_waits_until_the_others_have_had_as_much():
    shares, turns = Shares({"dear": 0.5, "cheap": 0.5}, {"dear": 20}), 0
    while shares.next_for(1) == "cheap":
        shares.record("cheap", 1, success=0.5)
        turns += 1
    assert turns in (20, 21)
