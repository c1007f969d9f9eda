from service.store.attempts import Assignment, Attempt
from solver.model.options import Options
from solver.model.solution import Solution
from tests.samples import elite
from worker.messages import Outcome
from worker.tally import Tally


def found(design, objective, bound=None, seconds=1.0, stop_reason=None, **more):
    more = {"flows": f"flows of {design}", "iterations": 10} | more
    return Solution(
        "feasible",
        stop_reason,
        1.0,
        objective,
        lower_bound=bound,
        design=tuple(design),
        seconds=seconds,
        **more,
    )


def tally_after(earlier=None, **options):
    document, seconds = (earlier.to_document(), earlier.seconds) if earlier else (None, 0.0)
    return Tally(Assignment(Attempt("run", 2), "solve", Options(**options), {}, b"", [], document, seconds))


def test_a_later_attempt_gets_what_is_left_of_the_limits():
    remaining = tally_after(found("ab", 100, seconds=4), time_limit=10, iterations=25).remaining_options()
    assert (remaining.time_limit, remaining.iterations) == (6, 15)
    assert tally_after(found("ab", 100, seconds=11), time_limit=10).remaining_options().time_limit == 0


def test_a_later_attempt_never_replaces_a_better_design_or_bound():
    tally = tally_after(found("ab", 100, bound=90, seconds=4))
    tally.add_report(Solution("unknown", None, 1.0))
    tally.add_outcome(Outcome(found("ac", 120, bound=80, stop_reason="time_limit")), complete=True)
    assert tally.unsaved.solution == found("ab", 100, 90, 5, "time_limit", iterations=20).to_document()
    assert (tally.unsaved.flows, tally.unsaved.points) == (None, [])


def test_an_earlier_bound_can_prove_a_later_design():
    tally = tally_after(found("ab", 100, bound=90))
    tally.add_report(found("ac", 90, bound=50))
    solution = tally.unsaved.solution
    assert (solution["status"], solution["gap"], tally.unsaved.flows) == ("optimal", 0, "flows of ac")


def test_the_best_design_is_remembered_even_if_the_elite_set_lacks_it():
    tally = tally_after()
    tally.add_report(found("ab", 100, elite=(elite("ac", 120),)))
    assert [member.objective for member in tally.unsaved.elites[1.0]] == [100, 120]


def test_every_improvement_is_an_event_and_rises_of_the_bound_are_spaced():
    tally = tally_after()
    for objective, bound, seconds in [(9, 1, 1), (8, 1, 1.01), (8, 2, 1.02), (8, 3, 2), (8, 3, 3)]:
        tally.add_report(found("ab", objective, bound, seconds))
    points = [(point.type, point.objective, point.lower_bound) for point in tally.unsaved.points]
    assert points == [("improvement", 9, 1), ("improvement", 8, 1), ("bound", 8, 3)]


def test_an_interrupted_attempt_leaves_no_stop_reason():
    tally = tally_after()
    tally.add_outcome(Outcome(found("ab", 100, stop_reason="cancelled")), complete=False)
    assert tally.unsaved.solution["stop_reason"] is None
