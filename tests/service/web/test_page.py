"""The page in Chromium, against a real service. Any console error fails a test."""

import json
import re

import pytest
from playwright.sync_api import expect
from python_calamine import CalamineWorkbook

from solver.formats.instance_tables import instance_tables
from solver.formats.table import to_csv, to_workbook
from solver.formats.to_document import to_document
from solver.generate import generate_instance
from tests.processes import Deployment
from tests.samples import hard, tiny
from tests.service.web import networks
from tests.service.web.browser import (
    PHONE,
    card,
    download,
    drawn,
    figure,
    figure_row,
    fits_the_window,
    press,
    solved,
    upload,
)

# At weight 0 the best design is AB and BC, for 40 + 28.5. At weight 4 it is all three: 100 + 9.5 + 4 × 10.5.
TRIANGLE = {
    "name": "triangle",
    "nodes": [{"id": "A", "x": 4, "y": 50}, {"id": "B", "x": 5, "y": 51}, {"id": "C", "x": 6, "y": 50}],
    "edges": [
        networks.edge("AB", "A", "B", fixed_cost=0, status="required"),
        networks.edge("BC", "B", "C", fixed_cost=40, unit_cost=2),
        networks.edge("AC", "A", "C", capacity=8, fixed_cost=60),
    ],
    "commodities": [{"id": "ore", "origin": "A", "destination": "C", "demand": 6}],
    "scenarios": [
        {"id": "quiet", "probability": 0.75},
        {"id": "rush", "probability": 0.25, "demand": [10], "unit_cost": {"BC": 5}},
    ],
}


def test_from_upload_through_a_live_run_to_an_export(visit, service):
    page = visit()
    upload(page, {"plan.xlsx": to_workbook(instance_tables(hard()))})
    page.get_by_label("Risk weight").fill("2")
    page.get_by_label("Time limit").fill("600")
    page.keyboard.press("Enter")

    expect(page.get_by_text("The best design so far.")).to_be_visible()
    expect(card(page, "Closing the gap").locator(".scatterlayer .trace")).to_have_count(2)
    press(page, "Cancel run")
    expect(page.locator("h1 .badge")).to_have_text("cancelled")
    solution = service.client.solution(page.url.rpartition("/")[2])
    assert solution["risk_weight"] == 2
    expect(figure(page, "Objective")).to_have_text(f"{solution['objective']:,.0f}")
    expect(page.locator(".what-if")).to_be_visible()
    built = page.locator("[data-edge]:not(.faint)").evaluate_all("all => all.map(each => each.dataset.edge)")
    assert sorted(built) == sorted(solution["design"])

    with download(page, "Workbook").open("rb") as file:
        workbook = CalamineWorkbook.from_filelike(file)
    sheets = [workbook.get_sheet_by_name(name).to_python() for name in workbook.sheet_names]
    assert set(built) <= {cell for rows in sheets for row in rows for cell in row}
    assert json.loads(download(page, "JSON").read_bytes()) == solution

    press(page, "Continue from memory")
    expect(page.get_by_text(re.compile(r"resumed from \d+ remembered"))).to_be_visible()
    press(page, "Cancel run")
    expect(page.locator("h1 .badge")).to_have_text("cancelled")


def test_faults_appear_with_their_place(visit, complaints):
    page, document = visit(), tiny()
    document["edges"][1]["source"] = "nowhere"
    upload(page, {"plan.json": json.dumps(document).encode()})
    expect(page.locator(".notice.alert")).to_contain_text(re.compile('/edges/1/source.*"nowhere"'))
    tables = {f"{table.name}.csv": to_csv(table) for table in instance_tables(TRIANGLE)}
    upload(page, tables | {"edges.csv": tables["edges.csv"].replace(b"40", b"forty")})
    expect(page.locator(".notice.alert")).to_contain_text(re.compile("edges.csv.*row 3.*forty"))
    complaints[:] = [each for each in complaints if "status of 422" not in each]

    dropped = """text => {
        const data = new DataTransfer();
        data.items.add(new File([text], "two.dow"));
        return data;
    }"""
    files = page.evaluate_handle(dropped, "2 1 1\n1 2 3 10 5 1 1\n1 2 4\n")
    page.dispatch_event(".drop", "drop", {"dataTransfer": files})
    expect(page.get_by_text("2 nodes · 1 edge · 1 commodity · 1 scenario · directed")).to_be_visible()


def test_text_in_an_unknown_code_page_is_read_as_the_user_says(visit, complaints):
    page, name = visit(), "硫揃表カイスズ"  # too little to tell the code page by
    upload(page, {"plan.json": json.dumps(tiny() | {"name": name}, ensure_ascii=False).encode("cp932")})
    page.get_by_label("Read the text as").select_option(label="Japanese")
    expect(page.locator("h1")).to_have_text(name)
    complaints[:] = [each for each in complaints if "status of 400" not in each]


def test_the_example_is_a_click_away_on_a_phone(visit):
    page = visit(window=PHONE)
    press(page, "Freight across Europe")
    expect(page.locator(".network").get_by_text("Barcelona")).to_be_visible()
    assert fits_the_window(page)


def test_a_design_shows_its_costs_and_flows_at_an_address_of_its_own(visit, service):
    page = visit(solved(service, TRIANGLE, risk_weight=4))
    expect(figure(page, "Objective")).to_have_text("151.5")
    expect(page.locator(".shares strong")).to_have_text(["100", "9.5"])
    expect(card(page, "Routing cost by scenario")).to_contain_text("Mean 9.5")
    quiet_colour = drawn(page, "AC").locator("path").get_attribute("stroke")
    page.get_by_label("Scenario", exact=True).select_option("rush")
    expect(drawn(page, "AC").locator("path")).not_to_have_attribute("stroke", quiet_colour)
    page.get_by_label("Paths of").select_option("ore")
    page.reload()
    expect(page.get_by_text("2 by A → B → C")).to_be_visible()
    drawn(page, "AC").hover(force=True)
    expect(page.locator(".tip")).to_contain_text(re.compile("AC.*8 of 8.*100%"))
    assert len(json.loads(download(page, "GeoJSON").read_bytes())["features"]) == 6
    page.set_viewport_size(PHONE)
    assert fits_the_window(page)


def test_each_question_is_started_from_the_page_and_answered_with_a_picture(visit, service):
    cheap, safe = (solved(service, TRIANGLE, risk_weight=weight) for weight in (0, 4))
    page = visit(safe)
    page.get_by_label("Baseline").select_option(cheap.rpartition("/")[2])
    press(page, "Compare")
    expect(figure(page, "Change in expected cost")).to_have_text("+41")
    expect(figure_row(page, "Sites and links")).to_have_text(["40", "100", "+60"])
    expect(card(page, "Edges")).to_contain_text("Added (1): AC")
    expect(card(page, "Change by scenario").locator(".bars .point")).to_have_count(2)

    press(visit(safe), "Explain the design")
    expect(page.get_by_role("row", name=re.compile("^AC 60"))).to_contain_text("+43")  # 194.5 − 151.5
    expect(card(page, "The worth of one more unit of capacity").locator(".ytick")).to_have_text(["AC"])

    press(visit(safe), "Measure regret")
    expect(figure(page, "Expected regret")).to_have_text("41")  # 0.75 × (106 − 58) + 0.25 × (120 − 100)
    expect(card(page, "The price of not knowing").locator(".bars .point")).to_have_count(4)

    press(visit(safe), "Trace the frontier")
    expect(card(page, "What safety costs").locator(".scatterlayer .point")).to_have_count(2)
    page.get_by_role("button", name="Evaluate").first.click()
    expect(figure(page, "Objective")).to_have_text("68.5")


def test_an_infeasible_instance_shows_its_bottleneck(visit, service):
    page = visit(solved(service, networks.infeasible()))
    expect(page.get_by_text("No design can carry all demand")).to_be_visible()
    expect(page.locator("h1 .badge")).to_have_text("infeasible")
    stressed = page.locator("[data-edge]:has(path[stroke='#d55e00'])")
    expect(stressed).to_have_count(2)
    assert all("BCN" in each.get_attribute("data-edge") for each in stressed.all())
    expect(visit("#/runs").locator("tbody .badge").first).to_have_text("infeasible")


def test_a_what_if_shows_three_figures_and_a_bound_of_zero_is_no_proof(visit, service):
    instance = service.client.add_instance(TRIANGLE)
    changes = {"scale_demand": [{"factor": 0.5}]}
    run = service.client.what_if(instance.id, changes, ["BC", "AC"], risk_weight=0)
    page = visit(f"#/runs/{service.wait_for_end(run.id).id}")
    expect(figure_row(page, "Expected cost")).to_have_text(["109.5", "103.5", "54.25", "−55.25"])
    told = {"cost": 50, "summary": "No route reaches <b>C</b>.", "commodities": []}
    page.route(
        "**/solution", lambda route: route.fulfill(json=route.fetch().json() | {"unavoidable": told}), times=1
    )
    unproven = service.client.start(run.instance_id, risk_weight=0.5, time_limit=0)
    visit(f"#/runs/{service.wait_for_end(unproven.id).id}")
    expect(page.get_by_text("Nothing is proven yet")).to_be_visible()
    expect(page.locator(".notice", has_text="Every design pays 50.")).to_contain_text(told["summary"])
    expect(figure(page, "Proven gap")).to_have_text("\N{EN DASH}")


def test_parallel_edges_lie_apart_and_show_their_direction(visit, service):
    page = visit(solved(service, networks.parallel()))
    expect(page.locator("[data-edge] .arrow")).to_have_count(7)
    middle = "path => { const { x, y } = path.getPointAtLength(path.getTotalLength() / 2); return [x, y] }"
    lines = [drawn(page, edge).locator("path").first for edge in ("road", "rail", "canal", "back")]
    middles = [complex(*line.evaluate(middle)) for line in lines]
    assert min(abs(one - other) for one in middles for other in middles if one is not other) > 10


def test_a_large_network_is_explored_by_keyboard(visit, service):
    document = to_document(generate_instance("vl", 1, nodes=100, edges=700, scenarios=2))
    page = visit(solved(service, document, time_limit=1))
    expect(page.locator(".what-if")).to_be_visible()
    built = service.client.solution(page.url.rpartition("/")[2])["design"]
    expect(page.locator("[data-edge]")).to_have_count(len(built))
    node = page.locator("[data-node]").first
    fitted = node.get_attribute("transform")
    page.get_by_role("application").focus()
    for key in ("+", "ArrowLeft"):
        page.keyboard.press(key)
        expect(node).not_to_have_attribute("transform", fitted)
        page.keyboard.press("0")
        expect(node).to_have_attribute("transform", fitted)
    page.keyboard.press("n")
    expect(page.locator(".tip")).to_contain_text("Utilisation")
    page.keyboard.press("Enter")
    expect(page.get_by_role("dialog").get_by_role("button", name="Close this link")).to_be_visible()


def test_dragging_pans_and_scrolling_and_pinching_zoom(visit, service):
    page = visit(solved(service, TRIANGLE))
    surface, edge = page.get_by_role("application"), drawn(page, "AB")
    surface.click()
    frame, fitted = surface.bounding_box(), edge.bounding_box()
    x, y = frame["x"] + frame["width"] / 2, frame["y"] + frame["height"] / 2

    def settled():
        page.evaluate("() => new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))")
        return edge.bounding_box()

    page.mouse.down()
    page.mouse.move(x + 40, y)
    page.mouse.up()
    assert settled()["x"] == pytest.approx(fitted["x"] + 40, abs=1.5)
    page.mouse.wheel(0, -100)
    expect(surface).to_contain_class("zoomed")
    press(page, "Fit the network")
    expect(surface).not_to_contain_class("zoomed")
    screen = page.context.new_cdp_session(page)
    for kind, apart in (("touchStart", 40), ("touchMove", 80)):
        fingers = [{"x": x - apart, "y": y}, {"x": x + apart, "y": y}]
        screen.send("Input.dispatchTouchEvent", {"type": kind, "touchPoints": fingers})
    screen.send("Input.dispatchTouchEvent", {"type": "touchEnd", "touchPoints": []})
    expect(surface).to_contain_class("zoomed")
    assert settled()["width"] == pytest.approx(2 * fitted["width"], rel=0.1)


def test_names_stay_text(visit, service):
    address, names = solved(service, networks.hostile()), networks.HOSTILE
    page = visit(address)
    expect(page.locator("h1")).to_contain_text("<script>alert(1)</script>")
    expect(page.locator(".network text")).to_have_count(len(names))
    assert sorted(page.locator(".network text").all_text_contents()) == sorted(names)
    chart = card(page, "Routing cost by scenario")
    expect(chart.locator(".ytick")).to_have_text(names[::-1])
    for bar, name in zip(chart.locator(".bars .point").all(), names[::-1], strict=True):
        bar.hover(force=True)
        expect(chart.locator(".hovertext .line").first).to_have_text(name)
    page.get_by_label("Scenario", exact=True).select_option(names[-1])
    shared_link = page.url.removeprefix(f"{service.url}/")
    expect(visit().locator(".drop")).to_be_visible()
    expect(visit(shared_link).get_by_label("Scenario", exact=True)).to_have_value(names[-1])

    for question, title in (
        ("Explain the design", "What removing an edge would cost"),
        ("Measure regret", "The price of not knowing"),
    ):
        press(visit(address), question)
        labels = card(page, title).locator(".ytick")
        expect(labels.first).to_be_visible()
        assert set(labels.all_text_contents()) <= set(names)
        expect(page.locator("main").locator("img, b, br, script, svg a")).to_have_count(0)


@pytest.mark.parametrize("address", ["#/nowhere", "#/runs/unknown"])
def test_a_wrong_address_says_so(visit, complaints, address):
    expect(visit(address).locator("h1")).to_have_text("Not found")
    complaints[:] = [each for each in complaints if "status of 404" not in each]


def test_the_reference_can_call_the_api(visit):
    page = visit("docs")
    page.get_by_text("Is the API alive?").click()
    press(page, "Try it out")
    press(page, "Execute")
    expect(page.locator(".live-responses-table")).to_contain_text('"status": "ok"')


def test_it_asks_for_a_key_and_outlasts_an_outage(browser, tmp_path, sqlite_url):
    tab = browser.new_page()
    with Deployment(tmp_path, database_url=sqlite_url, api_keys="right-key", api_processes=1) as service:
        api = service.start_api()
        tab.goto(service.url)
        tab.get_by_label("API key").fill("wrong-key")
        tab.keyboard.press("Enter")
        expect(tab.get_by_text("That key was not accepted.")).to_be_visible()
        tab.get_by_label("API key").fill("right-key")
        tab.keyboard.press("Enter")
        assert download(tab, "Download a template").read_bytes().startswith(b"PK")

        api.kill()
        tab.get_by_role("link", name="Runs").click()
        expect(tab.get_by_role("alert")).to_contain_text("cannot be reached")
        service.start_api()
        expect(tab.get_by_text("No runs yet.")).to_be_visible()
        expect(tab.locator("#outage")).to_be_hidden()
        press(tab, "Forget key")
        expect(tab.get_by_label("API key")).to_be_visible()
