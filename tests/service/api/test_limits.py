import gzip
import io
import os
import tracemalloc

import pytest

from service.api.rate_limit import RateLimiter
from solver.formats.limits import Limits
from tests.samples import tiny
from tests.service.api.conftest import runs_path


def refusal(answer):
    """The status, and the variable that the answer names."""
    return answer.status_code, answer.json["detail"].rpartition("(HEDGENET_")[2].rstrip(").")


@pytest.mark.parametrize(
    ("name", "most", "status"),
    [("bytes", 100, 413), ("nesting", 3, 422), ("nodes", 2, 422), ("scenarios", 2, 422), ("product", 8, 422)],
)
def test_limits_on_an_instance(make_api, name, most, status):
    api = make_api(limits=Limits(**{f"max_{name}": most}))
    assert refusal(api.post("/v1/instances", json=tiny())) == (status, f"MAX_{name.upper()}")


def test_a_body_that_is_too_large_is_not_read(make_api):
    body = io.BytesIO(b" " * 2000)
    answer = make_api(limits=Limits(max_bytes=1000)).post("/v1/instances", input_stream=body)
    assert (answer.status_code, body.tell()) == (413, 0)


def test_a_body_that_unpacks_too_large_is_never_held(make_api):
    api, body = make_api(limits=Limits(max_bytes=30 * 2**20)), gzip.compress(b" " * 40 * 2**20, 1)
    tracemalloc.start()
    answer = api.post("/v1/instances", data=body, headers={"Content-Encoding": "gzip"})
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert refusal(answer) == (413, "MAX_BYTES")
    assert peak < 10 * 2**20


def test_limits_on_a_run(make_api):
    api = make_api(max_time_limit=5, max_threads=2, max_queued_runs=1)
    path, key = runs_path(api), {"Idempotency-Key": "first"}
    assert refusal(api.post(path, json={"time_limit": 6})) == (422, "MAX_TIME_LIMIT")
    assert refusal(api.post(path, json={"threads": 3})) == (422, "MAX_THREADS")
    assert api.post(path, headers=key).json["options"]["time_limit"] == 5
    full = api.post(path)
    assert (*refusal(full), full.headers["Retry-After"]) == (429, "MAX_QUEUED_RUNS", "10")
    assert api.post(path, headers=key).status_code == 202


def test_the_request_rate_is_per_key_and_spares_probes(make_api):
    api = make_api(max_requests_per_minute=2, api_keys=("one", "two"))
    answers = [api.get("/v1/runs", headers={"Authorization": "Bearer one"}) for _ in range(3)]
    assert [answer.status_code for answer in answers[:2]] == [200, 200]
    assert refusal(answers[2]) == (429, "MAX_REQUESTS_PER_MINUTE")
    assert 1 <= int(answers[2].headers["Retry-After"]) <= 30
    assert [api.get("/v1/runs").status_code for _ in range(3)] == [401, 401, 429]
    assert api.get("/v1/runs", headers={"Authorization": "Bearer two"}).status_code == 200
    assert api.get("/healthz").status_code == 200


def test_forked_processes_share_one_request_rate():
    limiter = RateLimiter(per_minute=1)
    if (child := os.fork()) == 0:
        os._exit(int(limiter.wait_for("caller")))
    assert os.waitpid(child, 0)[1] == 0
    assert limiter.wait_for("caller") > 0
