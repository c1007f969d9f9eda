"""The what-if desk: what is typed counts, and a resized asset keeps its modules."""

import pytest
from playwright.sync_api import expect

from tests.service.web.browser import card, drawn, node, pick, press, solved
from tests.solver.formats.test_report import depots

MODULES = [{"id": "100G", "capacity": 100, "cost": 30}, {"id": "400G", "capacity": 400, "cost": 78}]
LINK = {
    "nodes": [{"id": "A", "x": 0, "y": 0}, {"id": "B", "x": 100, "y": 100}],
    "edges": [{"id": "AB", "source": "A", "target": "B", "fixed_cost": 98, "modules": MODULES}],
    "commodities": [{"id": "calls", "origin": "A", "destination": "B", "demand": 350, "unmet_penalty": 2}],
}


def run_what_if(page):
    with page.expect_response("**/what-if") as started:
        press(page, "Run what-if")
    expect(page.locator("h1")).to_contain_text(started.value.json()["name"])
    return started.value.json()


def test_what_is_typed_counts_without_its_button(visit, service):
    budget = {"id": "budget", "sum": "cost", "nodes": "all", "max": 1.125}
    page = visit(f"#/instances/{service.client.add_instance(depots() | {'rules': [budget]}).id}")
    page.get_by_label("All demand").fill("5")
    press(page, "Undo: All demand +5%")
    expect(page.get_by_label("All demand")).to_have_value("0")
    expect(page.get_by_label("budget at most")).to_have_value("1.1250")
    page.get_by_label("budget at most").fill("690,000")
    pick(page, node(page, "shop")).get_by_label("Demand").fill("-12,5 %")
    press(page, "Dismiss")
    pick(page, node(page, "old")).get_by_label("Capacity").fill("lots")
    page.keyboard.press("Escape")
    press(page, "Run what-if")
    expect(page.locator(".what-if .notice")).to_contain_text("Capacity of old: “lots” is not a number.")
    capacity = pick(page, node(page, "old")).get_by_label("Capacity")
    expect(capacity).to_have_value("lots")
    capacity.fill("7,5")
    assert run_what_if(page)["parameters"]["changes"] == {
        "set_rules": [{"id": "budget", "max": 690000}],
        "scale_demand": [{"factor": 0.875, "commodities": [depots()["commodities"][0]["id"]]}],
        "update_nodes": [{"id": "old", "capacity": 7.5}],
    }


def test_a_link_is_resized_up_and_then_down(visit, service):
    page = visit(solved(service, LINK, risk_weight=0))
    for counts, moves, fixed, objective in (
        ({"400G": "2"}, "(1): AB +1 400G", 254, 254),
        ({"400G": "0", "100G": "3"}, "(2): AB +3 100G, AB \u22122 400G", 188, 288),  # 50 go unmet
    ):
        expect(page.locator(".what-if")).to_be_visible()
        editor = pick(page, drawn(page, "AB").last)
        for module, count in counts.items():
            editor.get_by_label(module).fill(count)
        for button in editor.get_by_role("button", name="Force this link").all():
            button.click()  # which keeps the size
        run = run_what_if(page)
        expect(card(page, "Edges")).to_contain_text(f"Modules {moves}")
        solution = service.client.solution(run["id"])
        assert (solution["fixed_cost"], solution["objective"]) == pytest.approx((fixed, objective))


def test_a_site_takes_another_size_and_then_its_own_again(visit, service):
    page = visit(solved(service, depots(), risk_weight=0))
    for size, other, fixed in (("small", "large", 75), ("large", "small", 35)):
        expect(page.locator(".what-if")).to_be_visible()
        choice = pick(page, node(page, "new").last).get_by_label("Size")
        expect(choice).to_have_value(other)
        choice.select_option(size)
        run = run_what_if(page)
        expect(card(page, "Sites").first).to_contain_text(f"new +1 {size}, new \u22121 {other}")
        solution = service.client.solution(run["id"])
        assert (solution["modules"]["nodes"], solution["fixed_cost"]) == ({"new": {size: 1}}, fixed)
