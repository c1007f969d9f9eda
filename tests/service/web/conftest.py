"""One browser and one service for all the page's tests."""

import pytest
from playwright.sync_api import expect, sync_playwright

from tests.conftest import require
from tests.processes import PATIENCE, Deployment
from tests.service.api.conftest import make_api
from tests.service.web.browser import LAPTOP, find_chromium, launch, watch

__all__ = ["make_api"]

expect.set_options(timeout=1000 * PATIENCE)


@pytest.fixture(scope="package")
def browser():
    require(find_chromium(), "Chromium")
    with sync_playwright() as playwright, launch(playwright) as chromium:
        context = chromium.new_context(viewport=LAPTOP)
        context.set_default_timeout(1000 * PATIENCE)
        yield context


@pytest.fixture(scope="package")
def service(browser, tmp_path_factory):
    with Deployment(tmp_path_factory.mktemp("web"), api_processes=1) as deployment:
        deployment.start_api("serve")
        yield deployment


@pytest.fixture(scope="package")
def watched_tab(browser, service):
    """One tab for all tests, since loading Plotly anew would take most of their time."""
    page = browser.new_page()
    return page, watch(page, service.url)


@pytest.fixture
def tab(browser):
    """A tab of a test's own, for one that provokes errors."""
    with browser.new_page() as page:
        yield page


@pytest.fixture
def complaints(watched_tab):
    """What the console has complained of. A test that provokes some must take them out."""
    _, found = watched_tab
    found.clear()
    yield found
    assert found == []


@pytest.fixture
def visit(watched_tab, service, complaints):
    page, _ = watched_tab

    def go(address="#/", window=LAPTOP):
        page.set_viewport_size(window)
        page.goto(f"{service.url}/{address}")
        return page

    return go
