import threading
from concurrent.futures import ThreadPoolExecutor

import pytest
from sqlalchemy.exc import OperationalError

from service.store import runs
from tests.servers import wait_for
from tests.service.api.conftest import runs_path


@pytest.mark.parametrize("is_silent", [False, True])
def test_polls_that_arrive_during_a_query_share_the_next_or_its_failure(api, monkeypatch, is_silent):
    paths = [api.post(runs_path(api)).location for _ in range(3)]
    polls, read, queries, answered = (
        api.application.extensions["hedgenet"].polls,
        runs.rows,
        [],
        threading.Event(),
    )

    def slowly(connection, run_ids):
        queries.append(len(run_ids))
        rows = read(connection, run_ids)
        answered.wait(60)
        if is_silent:
            raise OperationalError(None, None, TimeoutError())
        return rows

    monkeypatch.setattr(runs, "rows", slowly)
    with ThreadPoolExecutor(5) as pool:
        pool.submit(api.application.test_client().get, paths[0])
        wait_for(lambda: queries, "the first query")
        api.post(f"{paths[0]}/cancel")
        later = [pool.submit(api.application.test_client().get, path) for path in (*paths, "/v1/runs/none")]
        wait_for(lambda: len(polls._next.run_ids) == 4, "the others to arrive")
        answered.set()
    answers = [each.result() for each in later]

    if is_silent:
        assert (queries, [answer.status_code for answer in answers]) == ([1], [503] * 4)
        is_silent = False
        assert api.get(paths[0]).status_code == 200
    else:
        assert queries == [1, 4]
        assert [answer.json["status"] for answer in answers] == ["cancelled", "queued", "queued", 404]
        assert [answer.json["queue_position"] for answer in answers[:3]] == [None, 1, 2]
