"""Several workers on one run, each with the tally and role that a real one has."""

import random
from datetime import timedelta

import pytest

from service.settings import Settings
from service.store import attempts, events, memory, outputs, queue, runs, sharing
from service.store.merging import with_bound
from service.store.models import RunOutput
from solver.model.solution import Solution
from tests.samples import elite
from worker.messages import Outcome
from worker.roles import Helper, Holder
from worker.tally import Tally
from worker.trader import Trader


class Member:
    def __init__(self, store, assignment):
        self.store, self.tally, self.trader = store, Tally(assignment), Trader(assignment.memory)
        self.role = (Helper if assignment.attempt.helper else Holder)(Settings(), assignment.attempt)
        self.iterations = 0

    def act(self, action, *arguments):
        return self.store.call(lambda session: action(session, self.role.find(session, True), *arguments))

    def report(self, design, objective, bound=0.0, stop_reason=None, **more):
        self.iterations += 1
        figures = {"lower_bound": bound, "iterations": self.iterations, "seconds": self.iterations / 10}
        found = {"design": tuple(design), "flows": design, "elite": (elite(design, objective),)}
        solution = Solution("feasible", stop_reason, 1.0, objective, **figures, **found, **more)
        self.tally.add_outcome(Outcome(solution), complete=stop_reason is not None)
        self.trader.note(solution.elite)
        self.act(self.role.save, self.tally.unsaved)
        self.tally.mark_saved()

    def must_leave(self):
        return self.act(self.role.must_make_room, 0)


def join(store, lease_seconds=60, shunned=()):
    assignment = store.call(sharing.join, lease_seconds, shunned)
    return assignment and Member(store, assignment)


@pytest.fixture
def crew(store, monkeypatch):
    """A run, its holder and its two helpers."""
    monkeypatch.setattr(outputs, "pack_flows", str.encode)
    return store.submit(workers=3), Member(store, store.claim()), join(store), join(store)


def test_seats_are_bounded_lapse_and_have_their_own_seeds(store):
    for options in ({}, {"workers": 2, "method": "exact"}, {"workers": 2, "kind": "regret"}):
        store.submit(**options)
        store.claim()
    assert join(store) is None
    store.submit(workers=3)
    held = store.claim()
    assert join(store, shunned=[held.attempt]) is None
    holder, lost, second = Member(store, held), join(store, lease_seconds=-1), join(store)
    assert join(store) is None

    holder.act(holder.role.renew)
    third = join(store)

    lost.act(lost.role.renew)
    assert [each.must_leave() for each in (lost, second, third)] == [True, False, False]
    assert len({each.tally.remaining_options().seed for each in (holder, lost, second, third)}) == 4


def test_whoever_saves_when_the_run_holds_the_best_of_all(store, crew):
    (run, *members), rng = crew, random.Random(2)
    own_best, bound, found = dict.fromkeys(members, 1000.0), 0.0, {}
    for step in range(30):
        member = rng.choice(members)
        own_best[member] -= rng.uniform(1, 50)
        bound += member is members[0]
        found[own_best[member]] = design = chr(65 + step)
        member.report(design, own_best[member], bound if member is members[0] else 0.0)

        solution = store.call(outputs.solution, run.id)
        assert (solution["objective"], solution["design"]) == (min(found), [found[min(found)]])
        assert (solution["lower_bound"], solution["iterations"]) == (bound, step + 1)
        assert store.call(lambda session: session.get(RunOutput, run.id).flows.decode()) == found[min(found)]

    history = store.call(events.after, run.id, 0, 100)
    improvements = [event.objective for event in history if event.type == "improvement"]
    assert improvements == sorted(set(improvements), reverse=True)
    assert [event.seconds for event in history] == sorted(event.seconds for event in history)
    assert improvements[-1] == store.call(memory.recall, run)[0].objective == min(found)


def test_elites_reach_the_others_and_do_not_come_back(store, crew):
    _, holder, first, second = crew
    holder.report("ab", 100)
    first.report("ac", 90)
    arrived = [each.act(each.trader.arrivals) for each in (holder, first, second)]
    assert arrived == [[elite("ac", 90)], [elite("ab", 100)], [elite("ac", 90), elite("ab", 100)]]


def test_only_the_holder_ends_the_run_and_then_nobody_writes(store, crew):
    run, holder, first, second = crew
    first.report("ac", 90, stop_reason="exhausted")
    first.act(first.role.succeed)
    assert store.call(outputs.solution, run.id)["stop_reason"] is None
    assert list(store.call(runs.get, run.id).helpers) == ["2"]

    holder.report("ab", 100, bound=90, stop_reason="time_limit")
    holder.act(holder.role.succeed)
    second.report("ad", 80)

    solution = store.call(outputs.solution, run.id)
    assert (solution["design"], solution["status"], solution["stop_reason"]) == (
        ["a", "c"],
        "optimal",
        "time_limit",
    )
    assert second.must_leave()


def test_a_helpers_find_outlasts_a_lost_holder_and_a_failed_helper_costs_no_attempt(store, crew):
    run, holder, first, second = crew
    second.act(second.role.fail, attempts.Failure("crashed", "It crashed."))
    holder.act(attempts.renew, -1)
    assert [each.failures for each in store.call(attempts.expire_leases, 3)] == [1]
    assert first.must_leave()
    first.report("ac", 90)
    successor = store.claim()
    assert (successor.attempt.run_id, successor.solution["objective"]) == (run.id, 90)
    assert successor.memory == [elite("ac", 90)]


def test_as_many_helpers_leave_as_runs_wait(store, crew, monkeypatch):
    monkeypatch.setattr(queue, "_LEFT_BY_QUICK_LANES", timedelta(0))
    for expected in ([False, False, False], [False, False, True], [False, True, True]):
        assert [member.must_leave() for member in crew[1:]] == expected
        store.submit()


def test_a_cost_that_no_design_avoids_proves_nothing():
    solution = Solution("feasible", None, 0.0, 1e9 + 100, lower_bound=0.0).to_document()
    solution["unavoidable"] = {"cost": 1e9}
    assert [with_bound(solution, 1e9 + more, 0.01)["status"] for more in (50, 99.5)] == [
        "feasible",
        "optimal",
    ]
