"""A planner's work on the page, from spreadsheets to a report."""

import re

import numpy as np
from playwright.sync_api import expect

from tests.service.web.browser import (
    PHONE,
    card,
    download,
    drawn,
    figure,
    figure_row,
    fits_the_window,
    node,
    pick,
    press,
    solved,
)
from tests.service.web.networks import HOSTILE, edge
from tests.solver.formats.test_report import Report, depots

SPREADSHEETS = {
    "warehouses.csv": "Warehouse,Lat,Lon,Fixed cost,Capacity\n"
    "Soltau,52.99,9.84,5000,900\nIngolstadt,48.77,11.43,6000,900\nKassel,51.31,9.48,90000,900\n",
    "customers.csv": "Customer,Lat,Lon\nHamburg,53.55,9.99\nBremen,53.08,8.80\nMunich,48.14,11.58\n",
    "history.csv": "Month,Customer,Demand\n"
    + "".join(
        f"2025-0{month},{name},{demand + 10 * month}\n"
        for month in (1, 2, 3)
        for name, demand in (("Hamburg", 200), ("Bremen", 100), ("Munich", 300))
    ),
}
DROPPED = """files => {
    const data = new DataTransfer();
    for (const [name, text] of Object.entries(files)) data.items.add(new File([text], name));
    return data;
}"""


def test_from_two_spreadsheets_and_a_history_to_a_report(visit):
    page = visit()
    page.get_by_role("spinbutton", name="Cost per km").fill("0.1")
    page.get_by_role("spinbutton", name="Periods").fill("12")
    page.get_by_role("textbox", name="Name").fill("North and south")
    page.dispatch_event(".drop", "drop", {"dataTransfer": page.evaluate_handle(DROPPED, SPREADSHEETS)})
    expect(page.get_by_text("6 nodes · 9 edges · 3 commodities · 3 scenarios")).to_be_visible()
    page.get_by_label("Kassel", exact=True).check()
    press(page, "Price today's network")
    expect(figure(page, "Sites open")).to_have_text("1 of 3")
    page.go_back()
    page.get_by_label("Risk weight").fill("0")
    page.get_by_label("Name for the run").fill("First plan")
    press(page, "Start")

    expect(page.locator(".what-if")).to_be_visible()
    expect(figure(page, "Sites open")).to_have_text("2 of 3")
    expect(page.locator("[data-edge]")).to_have_count(3)
    for customer, site in (("Bremen", "Soltau"), ("Munich", "Ingolstadt")):
        colour = node(page, site).locator("rect").first.get_attribute("stroke")
        expect(node(page, customer).locator("circle")).to_have_attribute("fill", colour)
    plan = page.url
    press(page, "Run a stress test")
    expect(card(page, "How the cost is spread").locator(".bars .point").first).to_be_attached()
    report = Report(download(page, "Download report").read_bytes()).text
    assert "North and south" in report
    assert "Open Soltau and Ingolstadt; close Kassel." in report
    assert re.search("less than for today's network.*1,000 fresh draws.*This is the best", report, re.DOTALL)

    page.goto(plan)
    expect(page.locator(".what-if")).to_be_visible()
    pick(page, node(page, "Ingolstadt")).get_by_role("button", name="Close this site").click()
    press(page, "Run what-if")
    expect(card(page, "Sites")).to_contain_text("Closed (1): Ingolstadt")
    expect(page.locator("h1")).to_contain_text("Close Ingolstadt")
    baselines = page.get_by_label("Baseline").locator("option")
    expect(baselines).to_have_text([re.compile("^First plan"), re.compile("^Today's network")])
    press(page, "Compare")
    expect(page.locator("h1")).to_contain_text("Comparison")
    expect(figure_row(page, "Sites and links")).to_have_text(["11,000", "5,000", "−6,000"])
    report = Report(download(page, "Download report").read_bytes()).text
    assert re.search(
        r"First plan”: close Ingolstadt; keep Soltau\..*more than for the baseline", report, re.DOTALL
    )


def test_sizes_demand_and_budgets_are_changed_and_swept_on_a_phone(visit, service):
    budget = {"id": HOSTILE[1], "sum": "cost", "nodes": "all", "max": 100}
    address = solved(service, depots() | {"rules": [budget], "units": {"money": HOSTILE[0]}}, risk_weight=0)
    page = visit(address, PHONE)
    expect(page.locator(".what-if")).to_be_visible()
    assert "65 <img src=x> (50%) less" in Report(download(page, "Download report").read_bytes()).text
    editor = pick(page, node(page, "new"))
    editor.get_by_label("Size").select_option("small")
    assert fits_the_window(page)
    press(editor, "Resize")
    editor = pick(page, node(page, "shop"))
    editor.get_by_label("Demand").fill("-75")
    press(editor, "Move")
    page.get_by_label(f"{HOSTILE[1]} at most").fill("25")
    press(page, "Set")
    expect(page.locator(".chip")).to_have_count(3)
    press(page, "Run what-if")
    expect(figure(page, "Expected cost")).to_have_text("37.5")  # 5 + 25 + 2 × 2.5 × 1.5
    assert fits_the_window(page)

    page = visit(address, PHONE)
    press(page, "Sweep a limit")
    expect(card(page, "Each limit").locator("tbody tr")).to_have_count(2)
    expect(card(page, "What each limit costs").locator(".ytitle")).to_have_text(f"Objective ({HOSTILE[0]})")
    press(visit(address, PHONE), "Explain the design")
    expect(card(page, "Modules")).to_contain_text("fails low, high")
    assert fits_the_window(page)

    page = visit(address, PHONE)
    page.get_by_label(f"{HOSTILE[1]} at most").fill("1")
    press(page, "Set")
    press(page, "Run what-if")
    expect(card(page, "The rules at fault")).to_contain_text(HOSTILE[1])
    expect(page.locator("main").locator("img, b")).to_have_count(0)


def test_each_link_shows_its_worst_load_and_a_run_takes_a_name(visit, service):
    ring = {
        "nodes": ["A", "B", "C"],
        "edges": [edge(name, *name) for name in ("AB", "BC", "AC")],
        "commodities": [{"id": "calls", "origin": "A", "destination": "C", "demand": 8}],
        "survive": {"edges": "all"},
    }
    page = visit(solved(service, ring))
    press(page, "Rename")
    page.get_by_label("Name of the run").fill(HOSTILE[1])
    page.keyboard.press("Enter")
    expect(page.locator("h1")).to_contain_text(HOSTILE[1])
    page.reload()
    expect(page.locator("h1")).to_contain_text(HOSTILE[1])
    press(page, "Show worst loads")
    row = card(page, "Worst loads").locator("tr", has_text=re.compile("^BC"))
    expect(row.locator("td")).to_have_text(["BC", "8", "10", "80%", "AC", "base"])
    expect(page.locator(".what-if")).to_be_visible()
    press(pick(page, drawn(page, "AB").last), "Close this link")
    press(page, "Run what-if")
    expect(page.get_by_label("Failing scenario")).to_contain_text("after losing")


def test_thirty_thousand_lanes_are_searched_and_drawn_without_an_element_each(visit, service):
    places = np.random.default_rng(0).uniform((-110, 32), (-84, 46), (1200, 2)).tolist()
    nodes = [{"id": f"n{at}", "x": x, "y": y, "group": "store"} for at, (x, y) in enumerate(places)]
    for depot in nodes[:100]:
        depot |= {"group": "depot", "fixed_cost": 10}
    document = {
        "directed": True,
        "nodes": nodes,
        "lanes": [{"from": "depot", "to": "store", "nearest": 28, "cost_per_km": 1}],
        "supplies": [{"id": "stock", "product": "goods", "node": "n0"}],
        "commodities": [{"id": "order", "product": "goods", "destination": "n0", "demand": 1}],
    }
    page = visit(f"#/instances/{service.client.add_instance(document).id}")
    expect(page.locator("[data-node]")).to_have_count(1200)
    canvas = page.locator(".network canvas")
    bare = canvas.evaluate("canvas => canvas.toDataURL()")
    page.get_by_label("All edges").check()
    assert canvas.evaluate("canvas => canvas.toDataURL()") != bare
    expect(page.locator("[data-edge]")).to_have_count(0)

    # A gesture moves the layer at once, and no node until it pauses.
    place = node(page, "n0").get_attribute("transform")
    zoomed = """() => {
        document.querySelector("[aria-label='Zoom in']").click();
        const place = document.querySelector("[data-node='n0']").getAttribute("transform");
        return [document.querySelector(".layers").style.transform.includes("scale(1.6)"), place];
    }"""
    assert page.evaluate(zoomed) == [True, place]
    expect(node(page, "n0")).not_to_have_attribute("transform", place)
    expect(page.locator(".layers")).to_have_css("transform", "none")

    tables = card(page, "Tables")
    press(tables, "Edges")
    tables.get_by_label("Search").fill("-N1199")
    expect(tables.get_by_role("status")).to_have_text("28 of 30,800 rows")
    tables.locator("td button").first.click()
    expect(page.get_by_role("dialog")).to_contain_text(re.compile("→ n1199.*km"))
