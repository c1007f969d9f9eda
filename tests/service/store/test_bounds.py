"""Which bounds a run starts from, and what is left of one that it drops."""

from datetime import timedelta

import pytest

from service.store import attempts, events, memory, outputs, runs, teams
from solver.model.bounds import EARLIER
from solver.model.objective import Objective
from solver.model.solution import Solution
from tests.overshoots import take_overshoots
from tests.samples import elite, tiny
from tests.service.store.test_released_data import upgraded  # noqa: F401
from tests.service.store.test_sharing import Member, join
from worker.messages import Outcome

CAUGHT = frozenset({"trunks", EARLIER})


@pytest.fixture(autouse=True)
def _flows_as_text(monkeypatch):
    monkeypatch.setattr(outputs, "pack_flows", str.encode)


def start(store, document=None, **options):
    run = store.submit(document, **options)
    return run, Member(store, store.claim())


def solve(store, objective, bound, **options):
    run, worker = start(store, **options)
    worker.report("ab", objective, bound, "time_limit")
    worker.act(worker.role.succeed)
    return run


def recalled(store, document=None, **options):
    store.submit(document, **options)
    given = store.claim()
    store.as_attempt(given, attempts.succeed)
    return given.proofs.bound_on(given.options.objective)


def claims(store, run):
    solution, history = store.call(outputs.solution, run.id), store.call(events.after, run.id, 0, 100)
    assert store.call(runs.get, run.id).lower_bound == solution["lower_bound"]
    assert max(event.lower_bound or 0 for event in history) <= solution["lower_bound"]
    return solution["status"], solution["lower_bound"], solution["stop_reason"]


def test_the_best_bound_outlasts_its_run_and_stays_with_its_instance_objective_and_team(store):
    for bound in (80, 90, 85):
        solve(store, 100, bound)
    assert store.call(runs.prune, timedelta(0), 100) == 3
    assert recalled(store) == recalled(store, cvar_level=0.5, gap=0.1, method="exact") == 90
    for other in ({"risk_weight": 2}, {"risk_measure": "cvar"}, {"memory": "off"}, {"document": tiny(21)}):
        assert recalled(store, **other) == 0
    with teams.acting_for("other"):
        assert recalled(store) == 0


def test_a_bound_under_cvar_stays_with_its_level(store):
    for mode, level, bound in (("resume", 0.5, 90), ("off", 0.6, 95)):
        solve(store, 100, bound, memory=mode, risk_measure="cvar", cvar_level=level)
    assert [recalled(store, risk_measure="cvar", cvar_level=level) for level in (0.5, 0.6, 0.7)] == [
        90,
        95,
        0,
    ]


def test_a_run_with_memory_off_gives_its_bound_only_while_it_is_kept(store):
    solve(store, 100, 80)
    run = solve(store, 100, 90, memory="off")
    assert recalled(store) == 90
    store.call(runs.remove, run.id)
    assert recalled(store) == 80


def test_forgetting_the_memory_forgets_the_bounds_of_its_runs(store):
    run = solve(store, 100, 90)
    solve(store, 100, 95, memory="off")
    store.call(memory.forget, run.network_id)
    assert (recalled(store), claims(store, run)[1]) == (0, 90)
    solve(store, 100, 70)
    assert recalled(store) == 70


def test_a_question_s_solves_are_remembered_at_their_own_weights(store):
    _, worker = start(store, kind="frontier")
    found = Solution(
        "feasible", "time_limit", 3.0, 100, lower_bound=90, design=("a",), elite=(elite("a", 100),)
    )
    worker.tally.add_outcome(Outcome(also_remember=(found,)), complete=True)
    worker.act(worker.role.save, worker.tally.unsaved)
    store.submit(kind="frontier")
    assert store.claim().proofs.bounds == {Objective(3): 90}


def test_a_bound_is_not_handed_on_while_its_run_may_yet_drop_it(store):
    start(store)[1].report("ab", 100, 90)
    assert recalled(store) == 0


def test_a_dropped_bound_is_gone_from_the_run_its_next_attempt_and_the_memory(store):
    solve(store, 110, 85)
    run, worker = start(store)
    worker.report("ac", 100, 90)
    worker.report("ac", 100, 40, distrusted=CAUGHT)
    assert claims(store, run) == ("feasible", 40, None)
    worker.act(worker.role.release)
    given = store.claim()
    assert (given.proofs.bound_on(Objective(1)), given.proofs.distrusted) == (40, CAUGHT)
    store.as_attempt(given, attempts.succeed)
    assert recalled(store) == 40


def test_a_later_attempt_s_design_refutes_the_bound_of_an_earlier_one(store):
    run, worker = start(store)
    worker.report("ab", 100, 99)
    worker.act(worker.role.release)
    Member(store, store.claim()).report("ac", 90, 50, "time_limit")
    assert claims(store, run) == ("feasible", 0, "time_limit")
    assert take_overshoots()


def test_a_design_from_a_run_with_memory_off_refutes_a_remembered_bound_once(store):
    solve(store, 100, 100)
    solve(store, 90, 50, memory="off")
    assert [recalled(store), recalled(store), len(take_overshoots())] == [0, 0, 1]


def test_a_helper_s_design_refutes_the_holder_s_proof(store):
    run, holder = start(store, workers=2)
    holder.report("ab", 100, 95)
    join(store).report("ac", 90)
    holder.report("ab", 100, 100, "gap")
    assert claims(store, run) == ("feasible", 0, "exhausted")
    assert take_overshoots()


def test_a_helper_does_not_bring_back_the_bound_that_the_holder_dropped(store):
    run, holder = start(store, workers=2)
    holder.report("ab", 100, 95)
    helper = join(store)
    holder.report("ab", 100, 40, distrusted=CAUGHT)
    helper.report("ac", 95, 95)
    assert claims(store, run) == ("feasible", 40, None)


def test_a_run_that_a_release_stored_gives_its_bound(upgraded):  # noqa: F811
    api, answers = upgraded
    first = answers["/v1/runs"]["items"][-1]
    with api.application.extensions["hedgenet"].database.write() as session:
        bounds = attempts.claim_next(session, 60).proofs.bounds
    assert bounds[Objective(first["options"]["risk_weight"])] == first["progress"]["lower_bound"] > 0
