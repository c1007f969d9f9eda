"""The memory budget for uploads. A request is held at the point where its body has been let in."""

import gzip
import io
import json
import os
import queue
import threading
import tracemalloc
import zipfile
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager

import pytest

from service.api import admission, bodies
from service.api.process_lock import ProcessLock
from service.store import instances
from solver.formats.to_document import to_document
from solver.generate import generate_instance
from tests.samples import tiny


def padded(size):
    return json.dumps(tiny()).encode().ljust(size)


def zipped(content):
    archive = io.BytesIO()
    with zipfile.ZipFile(archive, "w", zipfile.ZIP_DEFLATED) as writer:
        writer.writestr("edges.csv", content)
    return archive.getvalue()


@pytest.fixture
def api(make_api):
    """With room for 500 kB of JSON."""
    return make_api(upload_memory_mb=16, api_processes=1)


@contextmanager
def in_progress(api, monkeypatch, body):
    entered, resume, prepare = queue.Queue(), threading.Event(), instances.prepare

    def held(*arguments):
        monkeypatch.setattr(instances, "prepare", prepare)
        entered.put(None)
        resume.wait()
        return prepare(*arguments)

    monkeypatch.setattr(instances, "prepare", held)
    with ThreadPoolExecutor() as pool:
        first = pool.submit(api.application.test_client().post, "/v1/instances", data=body)
        try:
            entered.get(timeout=60)
            yield pool
        finally:
            resume.set()
        assert first.result().status_code in (200, 201)


@pytest.mark.parametrize("first", [300_000, 3_000_000], ids=["within the budget", "beyond it"])
def test_uploads_that_do_not_fit_wait_and_small_ones_pass(api, monkeypatch, first):
    large = padded(300_000)
    with in_progress(api, monkeypatch, padded(first)) as pool:
        with monkeypatch.context() as patch:
            patch.setattr(admission, "_MEMORY_WAIT_SECONDS", 0.01)
            for refused in (
                api.post("/v1/instances", data=large),
                api.post("/v1/instances", data=gzip.compress(large), headers={"Content-Encoding": "gzip"}),
                api.post("/v1/instances", data=zipped(large)),
            ):
                assert (refused.status_code, refused.headers["Retry-After"]) == (503, "10")
                assert "HEDGENET_UPLOAD_MEMORY_MB" in refused.json["detail"]
            assert api.post("/v1/instances", json=tiny(3)).status_code == 201
        waiting = pool.submit(api.application.test_client().post, "/v1/instances", data=large)
    assert waiting.result().status_code in (200, 201)


def test_a_refused_upload_gives_its_memory_back(api, monkeypatch):
    monkeypatch.setattr(admission, "_MEMORY_WAIT_SECONDS", 0.01)
    assert [api.post("/v1/instances", data=b"{" * 10**6).status_code for _ in range(20)] == [422] * 20


def test_the_estimate_covers_what_an_upload_takes(api):
    body = json.dumps(to_document(generate_instance("ft", seed=1, scenarios=20)), separators=(",", ":"))
    api.post("/v1/instances", json=tiny())  # loads what the first request loads
    tracemalloc.start()
    status = api.post("/v1/instances", data=body).status_code
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert status == 201
    assert peak < bodies._JSON_COST * len(body)


def test_the_lock_holds_between_processes_and_a_dead_one_lets_go():
    lock = ProcessLock()
    (taken, tell), (wait, dismiss) = os.pipe(), os.pipe()
    if (child := os.fork()) == 0:
        os.write(tell, b"%d" % lock.acquire(1))
        os.read(wait, 1)
        os._exit(0)
    held_by_child, held_by_us = os.read(taken, 1), lock.acquire(0.01)
    os.write(dismiss, b".")
    os.waitpid(child, 0)
    assert (held_by_child, held_by_us, lock.acquire(1)) == (b"1", False, True)
