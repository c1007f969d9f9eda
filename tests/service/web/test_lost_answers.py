"""The page behind a bad connection: reads go on until they succeed, and a start is never doubled."""

import json
import re

import pytest
from playwright.sync_api import expect

from tests.samples import hard, tiny
from tests.service.web.browser import card, download, press
from tests.service.web.proxy import proxy_to

HURRY = "{ const slow = setTimeout; setTimeout = (call, ms, ...rest) => slow(call, ms / 25, ...rest); }"
PLAIN_HTTP = "delete Crypto.prototype.randomUUID"  # as on any host but localhost


@pytest.fixture
def proxy(service):
    with proxy_to(service.url) as proxy:
        yield proxy
        assert proxy.faults == []


def test_a_live_run_outlasts_answers_that_break_off_or_stall(tab, service, proxy):
    run = service.client.submit(hard(), time_limit=600)
    try:
        for request, how in (
            ("desk.js", "cut"),
            ("/document", "short"),
            ("/layout", "stall"),
            ("/solution$", "cut"),
            ("/events", 504),
            ("wait=", "silence"),
            ("plotly", "cut"),
            ("plotly", "stall"),
        ):
            proxy.spoil(request, how)
        tab.add_init_script(HURRY)
        tab.goto(f"{proxy.url}/#/runs/{run.id}")
        expect(card(tab, "Closing the gap").locator(".scatterlayer .trace").first).to_be_attached()
        proxy.spoil("wait=", "cut", holding=b'"cancelled"')  # no later change would make up for this one
    finally:
        service.client.cancel(run.id)
    expect(tab.locator("h1 .badge")).to_have_text("cancelled")
    expect(tab.locator(".what-if")).to_be_visible()
    proxy.spoil("/solution", "cut")
    assert json.loads(download(tab, "JSON").read_bytes()) == service.client.solution(run.id)
    expect(tab.locator("#outage")).to_be_hidden()


def test_a_start_whose_answer_is_lost_is_one_run(tab, service, proxy):
    instance = service.client.add_instance(tiny(flour=13)).id
    tab.add_init_script(PLAIN_HTTP)
    tab.route("**/plotly*", lambda route: route.abort())  # no chart is needed here

    def count():
        return len(service.http.get("/v1/runs", params={"instance_id": instance}).json()["items"])

    def lose(button, how):
        proxy.spoil("^POST", how)
        with tab.expect_response(lambda response: response.request.method == "POST"):
            press(tab, button)
        expect(tab.get_by_text("The run may have started.")).to_be_visible()

    def start(button):
        before = tab.url
        press(tab, button)
        expect(tab).not_to_have_url(before)
        expect(tab).to_have_url(re.compile("#/runs/"))

    tab.goto(f"{proxy.url}/#/instances/{instance}")
    lose("Start", "cut")
    lose("Start", 502)
    tab.reload()
    start("Start")
    assert count() == 1

    tab.go_back()
    lose("Start", 504)  # on purpose a second one
    tab.get_by_label("Risk weight").fill("2")
    start("Start")
    assert count() == 3

    for button in ("Continue from memory", "Explain the design"):
        before = count()
        lose(button, "short")
        start(button)
        assert count() == before + 1
