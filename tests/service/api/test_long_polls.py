from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack

import pytest

from service.api import keyring, long_polls, runs
from service.store import attempts, keys
from tests.servers import wait_for
from tests.service.api.conftest import pointers, runs_path
from tests.service.api.test_teams import database_of, member


def waiting(client, path, **headers):
    """The future answer to a long poll, once that has begun to wait."""
    polls, pool = client.application.extensions["hedgenet"].long_polls, ThreadPoolExecutor(1)
    before = set(polls._watches)
    answer = pool.submit(client.get, f"{path}?wait=60", headers=headers)
    pool.shutdown(wait=False)
    wait_for(lambda: set(polls._watches) - before or answer.done(), "the poll to wait")
    assert not answer.done()
    return answer


def test_a_long_poll_ends_with_the_run_or_with_an_etag_on_any_change(api, monkeypatch):
    monkeypatch.setattr(runs, "_RECHECK_SECONDS", 60)  # only a change may end the wait
    path = api.post(runs_path(api)).location
    until_end = waiting(api.application.test_client(), path)
    until_change = waiting(
        api.application.test_client(), path, **{"If-None-Match": api.get(path).headers["ETag"]}
    )

    with database_of(api).write() as session:
        attempt = attempts.claim_next(session, 60).attempt
    assert until_change.result(30).json["status"] == "running"
    with database_of(api).write() as session:
        attempts.succeed(session, attempts.held_run(session, attempt))
    assert until_end.result(30).json["status"] == "succeeded"


def test_a_long_poll_that_sees_no_change_answers_as_a_poll_does(make_api):
    api = make_api()
    path = api.post(runs_path(api)).location
    plain = api.get(path)
    assert api.get(f"{path}?wait=0.01").json == plain.json
    assert api.get(f"{path}?wait=0.01", headers={"If-None-Match": plain.headers["ETag"]}).status_code == 304
    assert api.get("/v1/runs/none?wait=60").status_code == 404


@pytest.mark.parametrize("wait", ["-1", "nan", "inf", "soon", ""])
def test_a_wait_must_be_seconds(make_api, wait):
    assert pointers(make_api().get(f"/v1/runs/any?wait={wait}")) == ["/wait"]


def test_waiters_are_bounded_and_no_team_takes_all_places(make_api, monkeypatch):
    monkeypatch.setattr(long_polls, "MOST_WAITERS", 8)
    api = make_api()
    polls, path = api.application.extensions["hedgenet"].long_polls, api.post(runs_path(api)).location
    with ExitStack() as stack:
        teams = ("default", "a", "b", "c", "d")
        granted = [sum(stack.enter_context(polls.place(team)) for _ in range(9)) for team in teams]
        assert granted == [4, 2, 1, 1, 0]
        monkeypatch.setattr(polls, "wait", None)  # a call would fail
        assert api.get(f"{path}?wait=60").headers["Retry-After"] == "1"
    with polls.place("d") as granted:
        assert granted


def test_revoking_a_key_ends_its_long_poll(make_api, monkeypatch):
    monkeypatch.setattr(runs, "_RECHECK_SECONDS", 0.2)
    monkeypatch.setattr(keyring, "_TRUSTED_SECONDS", 0)
    client = member(make_api(), "north", name="ada")
    answer = waiting(client, client.post(runs_path(client)).location)
    with database_of(client).write() as session:
        keys.revoke(session, "ada", None)
    assert answer.result(30).status_code == 401
