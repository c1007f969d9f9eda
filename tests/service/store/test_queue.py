import random
from datetime import timedelta

import pytest

from service.store import attempts, instances, pruning, queue, runs, teams
from service.store.models import Run
from tests.samples import tiny


def submit(store, team, kind="solve", **options):
    with teams.acting_for(team):
        return store.submit(kind=kind, **options)


def test_a_team_that_comes_late_does_not_wait_for_anothers_backlog(store):
    for team in "aaaabbc":
        submit(store, team)
    started = [store.claim().caller.team for _ in range(2)]
    submit(store, "d")
    started += [store.claim().caller.team for _ in range(6)]
    assert "".join(started) == "abcdabaa"


def test_runs_start_in_the_order_of_their_places(store):
    rng = random.Random(1)
    for _ in range(3):
        submitted = [submit(store, rng.choice("aaabbc")) for _ in range(8)]
        gone = store.claim().attempt.run_id
        places = {}
        for team in "abc":
            own = [run for run in submitted if run.team == team and run.id != gone]
            places |= store.call(queue.places, own[::2]) | store.call(queue.places, own[1::2])
        assert [places[store.claim().attempt.run_id] for _ in range(7)] == list(range(1, 8))


@pytest.fixture
def impatient(monkeypatch):
    for name in ("_LEFT_BY_IDLE_WORKERS", "_LEFT_BY_QUICK_LANES"):
        monkeypatch.setattr(queue, name, timedelta(0))


def test_the_quick_lane_takes_only_short_questions_and_first_those_that_have_had_least_time(store, impatient):
    submit(store, "a")
    submit(store, "a", "frontier", time_limit=3600)
    assert not store.call(queue.has_question)
    slow, fresh = submit(store, "a", "explain"), submit(store, "a", "evaluate")
    store.call(lambda session: setattr(session.get(Run, slow.position), "seconds", 5.0))

    def take(session):
        run = queue.take_question(session)
        return run and attempts.begin(session, run, 60).attempt.run_id

    assert store.call(take) == fresh.id
    assert [store.call(queue.has_shorter_question, seconds) for seconds in (4, 6)] == [False, True]
    assert [store.call(take), store.call(take)] == [slow.id, None]


def test_pruning_takes_only_instances_that_nothing_uses(store):
    parent = store.add(tiny(flour=1))
    store.solve(document=tiny(flour=2))
    store.add(tiny(flour=3), parent.id)
    kept = store.submit(tiny(flour=3))
    with teams.acting_for("other"):
        store.add(tiny(flour=3))
    assert store.call(pruning.prune_instances, timedelta(days=1), 10) == 0

    assert store.call(pruning.count_instances, timedelta(0)) == 3
    assert store.call(pruning.prune_instances, timedelta(0), 10) == 3

    (left,) = store.call(instances.search, 10).items
    assert (left.id, left.parent_id) == (kept.instance_id, None)
    assert [run.id for run in store.call(runs.search, 10).items] == [kept.id]
