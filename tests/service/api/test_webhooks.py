import socket
import threading
import time
from contextlib import suppress
from dataclasses import replace
from datetime import timedelta
from types import SimpleNamespace

import pytest
from standardwebhooks import Webhook

from service.store import runs
from service.store.database import now
from service.webhook_targets import target_fault
from tests.receiver import HANG_UP, WEBHOOK_SECRET, Receiver
from tests.servers import wait_for
from tests.service.api.conftest import pointers, runs_path
from worker import webhooks
from worker.webhooks import deliver_due


class EndedRun:
    """A cancelled run with a webhook to the receiver."""

    def __init__(self, make_api, receiver, **settings):
        allowed = {"webhook_hosts": (receiver.host,), "webhook_secret": WEBHOOK_SECRET}
        self.api = make_api(**allowed, **{"webhook_backoff_seconds": 0.001} | settings)
        self.context = self.api.application.extensions["hedgenet"]
        self.id = self.api.post(runs_path(self.api), json={"webhook_url": f"{receiver.url}/hook"}).json["id"]
        assert self.deliver()["attempts"] == 0
        self.api.post(f"/v1/runs/{self.id}/cancel")

    def deliver(self, **changes):
        deliver_due(replace(self.context.settings, **changes), self.context.database)
        return self.api.get(f"/v1/runs/{self.id}").json["webhook"]

    def settle(self):
        wait_for(lambda: self.deliver()["status"] != "pending", "the last try")
        return self.deliver()


def test_a_webhook_is_signed_and_retried_under_one_id(make_api, database_url):
    with Receiver(500, HANG_UP, 204) as receiver:
        run = EndedRun(make_api, receiver, database_url=database_url)
        assert run.settle() == {
            "url": f"{receiver.url}/hook",
            "status": "delivered",
            "attempts": 3,
            "error": None,
        }
    payloads = [Webhook(WEBHOOK_SECRET).verify(each.body, each.headers) for each in receiver.requests]
    assert [(each["type"], each["data"]["id"]) for each in payloads] == [("run.cancelled", run.id)] * 3
    assert len({each.headers["webhook-id"] for each in receiver.requests}) == 1


def test_a_retry_waits_in_the_database_and_holds_off_pruning(make_api):
    with Receiver(503) as receiver:
        run = EndedRun(make_api, receiver, webhook_backoff_seconds=1000)
        assert [run.deliver()["attempts"] for _ in range(2)] == [1, 1]
    with run.context.database.write() as session:
        assert 900 < (runs.get(session, run.id).webhook_due_at - now(session)).total_seconds() <= 1200
        assert runs.prune(session, timedelta(0), 10) == 0


def test_redirects_are_not_followed_and_tries_are_bounded(make_api):
    with Receiver((307, {"Location": "/elsewhere"}, None)) as receiver:
        state = EndedRun(make_api, receiver, webhook_attempts=2).settle()
    assert (state["status"], state["error"]) == ("failed", "The receiver answered 307.")
    assert [each.path for each in receiver.requests] == ["/hook", "/hook"]


def test_gone_ends_the_tries(make_api):
    with Receiver(410) as receiver:
        assert EndedRun(make_api, receiver).settle()["attempts"] == 1


def test_only_allowed_hosts_get_anything(make_api):
    with Receiver(204) as receiver, Receiver(204) as other:
        by_default = make_api()
        refused = by_default.post(runs_path(by_default), json={"webhook_url": receiver.url})
        assert pointers(refused) == ["/webhook_url"]
        run = EndedRun(make_api, receiver)
        assert pointers(run.api.post(runs_path(run.api), json={"webhook_url": other.url})) == ["/webhook_url"]
        assert run.deliver(webhook_hosts=(other.host,))["status"] == "failed"  # taken off the list since
    assert receiver.requests == other.requests == []


@pytest.mark.parametrize(
    ("address", "allowed"),
    [
        ("https://ERP.example/hook?token=1", True),
        ("http://erp.example:8080", True),
        ("https://hooks.example", True),
        ("http://hooks.example", False),
        ("https://erp.example.other.example", False),
        ("https://erp.example@other.example", False),
        ("https://user@erp.example", False),
        ("https://other.example#erp.example", False),
        ("https://erp.example:99999", False),
        ("ftp://erp.example", False),
        ("http://[", False),
        ("http://xn--", False),
    ],
)
def test_the_allow_list_matches_whole_hosts(address, allowed):
    assert (target_fault(address, ["erp.example", "hooks.example:443"]) is None) == allowed


def test_a_receiver_that_trickles_its_answer_meets_the_deadline(make_api, monkeypatch):
    def trickle():
        with listener.accept()[0] as sender, suppress(OSError):
            sender.sendall(b"HTTP/1.1 200 OK\r\nSlow: ")
            while True:
                sender.sendall(b"a")
                time.sleep(0.02)

    monkeypatch.setattr(webhooks, "_TIMEOUT_SECONDS", 0.3)
    with socket.create_server(("127.0.0.1", 0)) as listener:
        threading.Thread(target=trickle, daemon=True).start()
        host = f"127.0.0.1:{listener.getsockname()[1]}"
        run = EndedRun(make_api, SimpleNamespace(host=host, url=f"http://{host}"), webhook_attempts=1)
        assert run.settle()["error"] == "No answer from the receiver within 0.3 s."
