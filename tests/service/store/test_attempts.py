from concurrent.futures import ThreadPoolExecutor
from datetime import timedelta

import pytest

from service.store import attempts, runs
from service.store.errors import LeaseLostError
from tests.samples import elite

EXPIRED = -1


def test_each_run_is_claimed_once(store):
    submitted = [store.submit().id for _ in range(6)]
    with ThreadPoolExecutor(8) as pool:
        claims = list(pool.map(lambda _: store.claim(), range(12)))
    assert sorted(claim.attempt.run_id for claim in claims if claim) == sorted(submitted)


def test_a_run_taken_from_a_lost_worker_keeps_its_place_and_fences_that_worker(store):
    first, _ = store.submit(), store.submit()
    stale = store.claim(EXPIRED)
    assert [run.id for run in store.call(attempts.expire_leases, 3)] == [first.id]
    with pytest.raises(LeaseLostError):
        store.save_elites(stale, elite("ab", 1))

    assert store.claim().attempt == attempts.Attempt(first.id, 2)
    with pytest.raises(LeaseLostError):
        store.as_attempt(stale, attempts.succeed)
    assert store.call(attempts.expire_leases, 3) == []


def test_failures_are_bounded_and_hand_backs_do_not_count(store):
    run = store.submit()
    for _ in range(4):
        store.as_attempt(store.claim(), attempts.release)
    statuses = []
    while store.claim(EXPIRED):
        statuses += [expired.status for expired in store.call(attempts.expire_leases, 3)]
    assert statuses == ["queued", "queued", "failed"]
    assert store.call(runs.get, run.id).error["code"] == "worker_lost"


def test_cancel_does_not_wait_for_a_worker_that_is_gone(store):
    run = store.submit()
    store.claim(EXPIRED)
    assert store.call(runs.cancel, run.id).status == "cancelled"


def test_a_cancelled_run_whose_solve_then_fails_is_not_tried_again(store):
    run = store.submit()
    assignment = store.claim()
    assert store.call(runs.cancel, run.id).status == "running"
    store.as_attempt(assignment, attempts.fail, attempts.Failure("crashed", "It crashed."), 3)
    assert store.call(runs.get, run.id).status == "cancelled"


def test_prune_leaves_recent_and_active_runs(store):
    store.solve()
    waiting = store.submit()
    assert store.call(runs.prune, timedelta(days=1), 10) == 0
    assert store.call(runs.count_prunable, timedelta(0)) == store.call(runs.prune, timedelta(0), 10) == 1
    assert [run.id for run in store.call(runs.search, 10).items] == [waiting.id]
