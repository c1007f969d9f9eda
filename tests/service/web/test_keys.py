"""A key that is refused, and the one that takes its place."""

from playwright.sync_api import expect

from service.client import Client
from service.settings import Settings
from service.store import keys
from service.store.database import Database
from tests.processes import Deployment
from tests.samples import tiny
from tests.servers import wait_for
from tests.service.web.browser import press


def enter(tab, key):
    tab.get_by_label("API key").fill(key)
    with tab.expect_event("load"):
        tab.keyboard.press("Enter")


def test_nothing_is_done_or_shown_under_the_next_key(tab, tmp_path, sqlite_url):
    database = Database(Settings(database_url=sqlite_url, data_dir=tmp_path))
    with database.write() as session:
        north, south = (keys.add(session, "planner", team, "admin")[1] for team in ("north", "south"))
    database.close()
    writes = []
    tab.on("request", lambda request: request.method == "GET" or writes.append(request.method))
    tab.on("dialog", lambda dialog: dialog.accept())
    with Deployment(tmp_path, database_url=sqlite_url, api_processes=1) as service:
        service.start_api()
        service.sign_in(north)
        instance = service.client.submit(tiny(), name="North's plan").instance_id
        with Client(service.url, south) as other:
            assert other.add_instance(tiny()).id == instance
        tab.goto(f"{service.url}/#/instances/{instance}")
        enter(tab, north)
        expect(tab.get_by_text("North's plan")).to_be_visible()

        tab.get_by_role("link", name="North's plan").focus()  # or the list would refresh, and ask first
        service.http.delete("/v1/keys/planner").raise_for_status()
        wait_for(lambda: service.http.get("/v1/caller").status_code == 401, "the key to be refused")
        press(tab, "Delete")
        expect(tab.get_by_role("dialog")).to_contain_text("Your last action was not done")
        expect(tab.get_by_text("North's plan")).to_have_count(0)
        enter(tab, "mistyped")
        enter(tab, south)

        expect(tab.get_by_text("No runs yet.")).to_be_visible()
        expect(tab.get_by_role("alert")).to_contain_text("Your last action was not done")
        assert writes == ["DELETE"]
        assert tab.evaluate("() => Object.values(sessionStorage)") == [south]
        service.sign_in(south)
        assert service.http.get(f"/v1/instances/{instance}").status_code == 200
        tab.get_by_role("link", name="Runs").click()
        expect(tab.get_by_role("alert")).to_have_count(0)
