import gzip
import json

import pytest

from service.client import ApiError, Client, ClientError, UnreachableError
from tests.receiver import HANG_UP, Receiver
from tests.samples import hard


def run_answer(status):
    run = dict.fromkeys(("id", "kind", "instance_id", "network_id"), "x") | {"added_later": 1}
    run |= {
        "status": status,
        "options": {},
        "tags": [],
        "attempts": 0,
        "error": None,
        "memory": {"resumed": 0},
    }
    run["progress"] = {"objective": None, "lower_bound": None, "gap": None, "seconds": 0.0, "steps": None}
    return 200, {"ETag": f'"{status}"'}, run


def test_a_start_keeps_one_idempotency_key_through_its_retries():
    with Receiver(HANG_UP, 503, run_answer("queued")) as service, Client(service.url, "secret") as client:
        assert client.start("x", seed=1).status == "queued"
        client.start("x", seed=1)
    keys = [request.headers["Idempotency-Key"] for request in service.requests]
    assert keys[0] == keys[1] == keys[2] != keys[3]
    assert service.requests[0].headers["Authorization"] == "Bearer secret"


def test_a_refusal_is_not_retried_and_carries_its_faults():
    faults = [{"pointer": "/nodes", "detail": "is missing"}]
    answer = 422, {}, {"detail": "No.", "errors": faults}
    with Receiver(answer) as service, Client(service.url) as client, pytest.raises(ApiError) as refusal:
        client.add_instance(hard() | {"metadata": {"note": "long " * 20_000}})
    assert (refusal.value.status, refusal.value.errors) == (422, faults)
    (request,) = service.requests
    assert json.loads(gzip.decompress(request.body))["edges"] == hard()["edges"]


@pytest.mark.parametrize(
    ("answer", "error"),
    [(HANG_UP, UnreachableError), (200, UnreachableError), ((429, {"Retry-After": "600"}, None), ApiError)],
)
def test_retries_end(answer, error):
    with Receiver(answer) as service, Client(service.url, retry_seconds=0.2) as client, pytest.raises(error):
        client.run("x")


def test_wait_polls_conditionally_and_reports_changes():
    seen = []
    with Receiver(run_answer("running"), 304, run_answer("failed")) as service, Client(service.url) as client:
        assert client.wait("x", lambda run: seen.append(run.status)).ended
    assert seen == ["running", "failed"]
    assert service.requests[2].headers["If-None-Match"] == '"running"'


def test_wait_can_time_out():
    with (
        Receiver(run_answer("queued")) as service,
        Client(service.url) as client,
        pytest.raises(TimeoutError),
    ):
        client.wait("x", timeout=0.1)


@pytest.mark.parametrize(
    ("url", "key"), [("localhost:8000", None), ("http://a:port", None), ("http://a", "a\nb")]
)
def test_a_wrong_url_or_key_is_refused_before_any_call(url, key):
    with pytest.raises(ClientError):
        Client(url, key)
