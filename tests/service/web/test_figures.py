"""Every kind of run has the same figures, under the same names, on the page, in the report, in printouts and
in exports."""

import csv
import io
import re
from html import unescape

import pytest
from playwright.sync_api import expect

from service.cli.answers import print_result
from service.cli.display import print_summary, print_table
from solver import wording
from tests.service.web.browser import card, download, figure, figure_row, press
from tests.solver.formats.test_report import Report, depots

PLAN = {"design": [], "sites": ["new"], "modules": {"nodes": {"new": {"large": 1}}}}
ASKED = {"risk_weight": 1, "time_limit": 30}
LEADING = ["Expected cost", "Risk", "Objective"]
# By hand from `depots()`, with all costs and the horizon multiplied as in `instance`.
OF_PLAN = {
    "Expected cost": 65_000,
    "Sites and links": 30_000,
    "Closing": 5_000,
    "Transport": 20_000,
    "Handling": 10_000,
    "Risk": 6_000,
    "Objective": 71_000,
}
OF_TODAY = {
    "Expected cost": 130_000,
    "Sites and links": 50_000,
    "Transport": 80_000,
    "Risk": 16_000,
    "Objective": 146_000,
}
CHANGES = {name: OF_TODAY.get(name, 0) - value for name, value in OF_PLAN.items()}

TILES = """() => [...document.querySelectorAll(".figures > div")].map(
    (tile) => [tile.querySelector("dt").textContent, tile.querySelector(".value").textContent])"""
SHARES = """() => [...document.querySelectorAll(".shares strong")].map(
    (value) => [value.previousSibling.textContent, value.textContent])"""


@pytest.fixture(scope="module")
def instance(service):
    document = depots() | {"name": "figures", "horizon": 2000}
    old, new, _ = document["nodes"]
    for record, key in ((old, "fixed_cost"), (old, "closing_cost"), (new, "fixed_cost")):
        record[key] *= 1000
    for module in new["modules"]:
        module["cost"] *= 1000
    return service.client.add_instance(document).id


@pytest.fixture(scope="module")
def start(service, instance):
    client = service.client

    def ended(run):
        assert service.wait_for_end(run.id).status == "succeeded"
        return run.id

    kinds = {
        "solve": lambda: client.start(instance, **ASKED),
        "evaluate": lambda: client.evaluate(instance, PLAN),
        "explain": lambda: client.explain(instance, PLAN),
        "regret": lambda: client.regret(instance, PLAN, **ASKED),
        "stress": lambda: client.stress(instance, PLAN, samples=20),
        "what-if": lambda: client.what_if(instance, {"forbid_sites": ["new"]}, PLAN, **ASKED),
        "compare": lambda: client.compare(begin("solve"), begin("what-if")),
        "frontier": lambda: client.frontier(instance, [0, 1], time_limit=30),
        "sweep": lambda: client.sweep(instance, "sites", [1, 2], **ASKED),
    }

    def begin(kind):
        return ended(kinds[kind]())

    return begin


def number(text):
    return float(text.replace(",", "").replace("−", "-").removesuffix("%"))


def named(pairs):
    """By name, without a unit or a meaning in brackets. One name may come twice, but only with one value."""
    found = {}
    for name, text in pairs:
        name = re.sub(r" \(.*\)$", "", name.strip())
        if re.fullmatch(r"[-+−]?[\d,.]+(e-?\d+)?%?", text) and number(text):
            shown = text if text.endswith("%") else wording.figure(number(text))
            assert found.setdefault(name, shown) == shown, name
    return found


def as_shown(values):
    return named((name, str(value)) for name, value in values.items())


def with_changes(rows):
    """From rows that end in the later plan's value and the change."""
    rows = list(rows)
    return [(row[0], row[-2]) for row in rows] + [(f"Change in {row[0].lower()}", row[-1]) for row in rows]


def cells(table):
    return [row.locator("td").all_text_contents() for row in table.locator("tbody tr").all()]


def printed(service, run, kind, capsys):
    capsys.readouterr()
    if kind == "solve":
        print_summary(service.client.solution(run))
    else:
        print_result(service.client.result(run))
    return [re.split(r"\s{2,}", line.strip()) for line in capsys.readouterr().out.splitlines()]


def exported(service, run, table):
    content = service.client.export(run, "csv", table).decode("utf-8-sig")
    return list(csv.reader(io.StringIO(content)))


def report_tiles(content):
    return re.findall(r"<dt>(.*?)</dt><dd>(.*?)<", unescape(content.decode()))


def assert_agree(expected, **views):
    """Each view leads with the expected cost and has the expected figures, and no two differ on any other."""
    for view, found in views.items():
        assert [name for name in found if name in LEADING] == LEADING, view
        assert found.items() >= as_shown(expected).items(), view
        for other in views.values():
            assert all(other.get(name, value) == value for name, value in found.items()), view


@pytest.fixture(autouse=True)
def wide_terminal(monkeypatch):
    monkeypatch.setenv("COLUMNS", "200")


@pytest.mark.parametrize("kind", ["solve", "evaluate", "explain", "regret", "stress"])
def test_a_run_about_one_design(kind, visit, service, start, capsys):
    run = start(kind)
    page = visit(f"#/runs/{run}")
    content = download(page, "Download report").read_bytes()
    has_parts = kind in ("solve", "evaluate")
    rows = [row.split(" | ") for row in Report(content).rows]
    export = named(
        (name, wording.proven_gap(float(value)) if name == "Proven gap" else value)
        for name, value in exported(service, run, "figures")[1:]
    )
    expected = {name: value for name, value in OF_PLAN.items() if has_parts or name in LEADING}
    if kind == "stress":
        result = service.client.result(run)
        expected["Mean cost on fresh draws"] = result["expected_cost"]["mean"]
        expected["Mean of the worst 10%"] = result["tail"]["cvar"]
    assert_agree(
        expected,
        page=named([*page.evaluate(TILES), *page.evaluate(SHARES) * has_parts]),
        report=named([*report_tiles(content), *((row[0], row[2]) for row in rows if row[0] in OF_PLAN)]),
        printout=named(line for line in printed(service, run, kind, capsys) if len(line) == 2),
        export=export,
    )
    saving = named(report_tiles(content))
    assert [saving[f"Change in {name.lower()}"] for name in LEADING] == ["−65,000", "−10,000", "−75,000"]


@pytest.mark.parametrize("kind", ["what-if", "compare"])
def test_a_run_about_a_change(kind, visit, service, start, capsys):
    run = start(kind)
    page = visit(f"#/runs/{run}")
    content = download(page, "Download report").read_bytes()
    report = Report(content)
    rows = [row.split(" | ") for row in report.rows if row.split(" | ")[0] in OF_PLAN]
    assert_agree(
        OF_TODAY | {f"Change in {name.lower()}": change for name, change in CHANGES.items()},
        page=named([*with_changes(cells(card(page, "Figures (EUR)"))), *page.evaluate(TILES)]),
        report=named([*report_tiles(content), *with_changes((row[0], row[2], row[4]) for row in rows)]),
        printout=named(
            with_changes(line for line in printed(service, run, kind, capsys) if line[0] in OF_PLAN)
        ),
        export=named(with_changes(row for row in exported(service, run, "figures") if row[0] in OF_PLAN)),
    )
    assert re.search(r"What was changed.*Closed: new\.", report.text, re.DOTALL)


@pytest.mark.parametrize("kind", ["frontier", "sweep"])
def test_a_run_about_several_designs(kind, visit, service, start, capsys):
    """It has no report of its own, but each of its designs has."""
    run = start(kind)
    page = visit(f"#/runs/{run}")
    table = card(page, "Each limit" if kind == "sweep" else "Designs on the frontier")
    expect(table).to_be_visible()
    expected = {name: OF_PLAN[name] for name in LEADING[: 3 if kind == "sweep" else 2]}
    lines = printed(service, run, kind, capsys)
    header = next(at for at, line in enumerate(lines) if "Expected cost" in line)
    columns, first, *_ = exported(service, run, "frontier")
    views = {
        "page": (table.locator("th").all_text_contents(), cells(table)[0]),
        "printout": (lines[header], lines[header + 2]),
        "export": ([name.replace("_", " ").capitalize() for name in columns], first),
    }
    for view, (names, values) in views.items():
        assert named(zip(names, values, strict=True)).items() >= as_shown(expected).items(), view
        assert kind == "frontier" or {"Proven gap", "Gap"} & set(names), view
    assert views["page"][1][0] == views["printout"][1][0] == "1"
    press(table.locator("tbody tr").first, "Evaluate")
    expect(figure(page, "Expected cost")).to_have_text("65,000")
    report = named(report_tiles(download(page, "Download report").read_bytes()))
    assert report.items() >= as_shown(expected).items()


def test_the_best_plan_of_a_budget_sweep_is_judged_by_its_own_budget(visit, service):
    document = depots() | {"rules": [{"id": "budget", "sum": "cost", "nodes": ["new"], "max": 10}]}
    run = service.client.sweep(service.client.add_instance(document).id, "budget", [30])
    page = visit(f"#/runs/{run.id}")
    press(card(page, "Each limit"), "Evaluate")
    expect(figure(page, "Objective")).to_have_text("71")
    expect(card(page, "Rules").locator("td")).to_have_text(["budget", "cost", "30", "–", "30"])
    text = Report(download(page, "Download report").read_bytes()).text
    assert "Open new (large); close old." in text
    assert "The rule budget goes from a cost of at most 10 to a cost of at most 30." in text


def test_a_row_of_a_sweep_of_sites_keeps_its_limit_its_proof_and_todays_network(visit, service):
    instance = service.client.add_instance(depots() | {"name": "two sites"}).id
    today = service.client.evaluate(instance, PLAN, tags=["today"])
    page = visit(f"#/runs/{service.client.sweep(instance, 'sites', [2]).id}")
    expect(card(page, "Each limit")).to_contain_text("old, new (large)")
    press(card(page, "Each limit"), "Evaluate")
    expect(card(page, "Rules").locator("td")).to_have_text(["sites", "count", "2", "2", "2"])
    text = Report(download(page, "Download report").read_bytes()).text
    assert "110 EUR, which is 50 EUR (83.3%) more than for today's network" in text
    assert "This is the best design" in text

    page = visit(f"#/runs/{today.id}")
    page.get_by_label("All demand").fill("10")
    press(page, "Run what-if")
    expect(figure_row(page, "Expected cost")).to_have_text(["60", "63", "68", "+8"])


def test_the_page_rounds_as_reports_and_printouts_do(visit):
    amounts = [
        0,
        1e-10,
        -3e-5,
        0.12345,
        1.0005,
        12.345,
        999.95,
        1234.5,
        -1234.5,
        2500.5,
        1e15 + 0.5,
        1e22,
        None,
    ]
    shares = [
        0,
        1e-10,
        5e-5,
        7e-5,
        0.00125,
        0.0125,
        0.1125,
        -0.0625,
        -1e-7,
        0.99125,
        0.99993,
        1,
        1.2345,
        25,
        None,
    ]
    gaps = [0, 1e-12, 5e-11, 9e-10, 2e-9, 1e-4, 0.015, 0.12341, 0.99999, 1, None]
    cases = {"amount": amounts, "signed": amounts, "percent": shares, "provenGap": gaps}
    shown = visit().evaluate(
        """async (cases) => {
            const format = await import("./static/js/format.js");
            return Object.entries(cases).map(([name, values]) => values.map(format[name]));
        }""",
        cases,
    )
    formats = wording.figure, wording.signed, wording.percent, wording.proven_gap
    assert shown == [list(map(show, values)) for show, values in zip(formats, cases.values(), strict=True)]


def test_todays_network_can_hold_a_site_that_a_plan_may_not(visit, service):
    document = depots() | {"name": "to be closed"}
    document["nodes"][0]["status"] = "forbidden"
    page = visit(f"#/instances/{service.client.add_instance(document).id}")
    expect(page.get_by_label("old", exact=True)).to_be_checked()
    press(page, "Price today's network")
    expect(figure(page, "Expected cost")).to_have_text("130")


def test_a_narrow_terminal_breaks_no_number(monkeypatch, capsys):
    monkeypatch.setenv("COLUMNS", "30")
    print_table(("Limit", "Expected cost", "Risk", "Objective"), [("2", *["4,504,297.05"] * 3)])
    assert capsys.readouterr().out.count("4,504,297.05") == 3
