from playwright.sync_api import expect

from tests.service.web.browser import press, upload

FILES = {
    "depots.csv": b"Warehouse,Lat,Lon,Fixed cost,Staff\nLeipzig,51.3,12.4,82.000,12\n",
    "stores.csv": b"Customer,Lat,Lon,<b>Need</b>\nBerlin,52.5,13.4,640\n",
}


def test_doubts_are_settled_on_the_page(visit, service, complaints):
    page = visit()
    upload(page, FILES)
    expect(page.locator(".notice.alert")).to_contain_text("could be 82 or 82000")
    expect(page.locator(".notice.alert")).not_to_contain_text("--")
    page.get_by_label("Numbers have a decimal").select_option("comma")
    page.get_by_label("depots.csv: Staff").select_option(label="Leave it out")
    page.get_by_label("stores.csv: <b>Need</b>").select_option("demand")
    page.get_by_role("spinbutton", name="Cost per km").fill("0.1")
    press(page, "Read again")
    expect(page.locator(".notice", has_text="What was read")).to_contain_text("Total demand 640")
    complaints[:] = [each for each in complaints if "status of 422" not in each]

    hints = {"map": ["<b>Need</b>=demand"], "ignore": ["Staff"], "decimal": "comma", "cost_per_km": 0.1}
    same = service.client.upload(FILES, **hints)
    assert (same.id, "Tiers: depots → stores." in same.understood) == (page.url.rpartition("/")[2], True)
