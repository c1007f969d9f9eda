"""The report in one file, and the workbook's charts."""

import io
import re
import zipfile
from html.parser import HTMLParser

import pytest

import hedgenet
from solver.formats.examples import example_document
from solver.formats.figures import change_sentences, figure_rows
from solver.formats.instance_tables import instance_tables
from solver.formats.report import to_report
from solver.formats.report.plan import Plan
from solver.formats.report.service import service_of
from solver.formats.table import to_workbook
from solver.model.options import OptionError
from tests.service.web import networks


class Report(HTMLParser):
    def __init__(self, content):
        super().__init__()
        self.tags, self.attributes, self.rows, self.text = set(), set(), [], ""
        self.is_in_cell = False
        self.feed(content.decode())
        self.rows = [" | ".join(cell.strip() for cell in row) for row in self.rows]

    def handle_starttag(self, tag, attributes):
        self.tags.add(tag)
        self.attributes.update(attributes)
        if tag == "tr":
            self.rows.append([])
        elif tag in ("td", "th"):
            self.rows[-1].append("")
            self.is_in_cell = True

    def handle_endtag(self, tag):
        self.is_in_cell &= tag not in ("td", "th")

    def handle_data(self, data):
        self.text += data
        if self.is_in_cell and data.strip():
            self.rows[-1][-1] += data


def depots():
    """Keeping `old` costs 50 + 2 × 10 × 4; a large `new` costs 5 + 20 + 10 + 2 × 10 × (1 + 0.5)."""
    sizes = [{"id": "small", "capacity": 4, "cost": 5}, {"id": "large", "capacity": 30, "cost": 10}]
    lane = {"target": "shop", "status": "available"}
    return {
        "name": "depots",
        "directed": True,
        "horizon": 2,
        "units": {"money": "EUR", "flow": "t"},
        "nodes": [
            {"id": "old", "x": 2.35, "y": 48.85, "fixed_cost": 50, "closing_cost": 5},
            {
                "id": "new",
                "x": 4.8,
                "y": 45.8,
                "fixed_cost": 20,
                "unit_cost": 0.5,
                "modules": sizes,
                "max_modules": 1,
            },
            {"id": "shop", "x": 5.4, "y": 43.3},
        ],
        "edges": [
            {"id": "far", "source": "old", "unit_cost": 4, **lane},
            {"id": "near", "source": "new", "unit_cost": 1, "distance": 310, **lane},
        ],
        "supplies": [{"id": name, "product": "goods", "node": name} for name in ("old", "new")],
        "commodities": [{"id": "order", "product": "goods", "destination": "shop", "demand": 10}],
        "scenarios": [{"id": "low", "demand": [8]}, {"id": "high", "demand": [12]}],
        "forecast": {"demand": {"spread": 0.1}},
    }


def network_of(document):
    return hedgenet.Network(**document)


def test_it_tells_the_decision_and_the_saving(tmp_path):
    network = network_of(depots())
    plan = hedgenet.solve(network, risk_weight=0)
    today, stress = hedgenet.evaluate(network, sites=["old"]), hedgenet.stress(network, plan, samples=20)
    plan.export(tmp_path / "plan.html", today, stress)
    report = Report((tmp_path / "plan.html").read_bytes())
    for sentence in (
        "Open new (large); close old.",
        "The expected cost is 65 EUR, which is 65 EUR (50%) less than for today's network.",
        "The largest part of that saving is in the cost of transport (60 EUR), "
        "and the other costs fall by 5 EUR.",
        "priced on 20 fresh draws",
        "This is the best design",
    ):
        assert sentence in report.text
    assert {
        "Open | new | large | 30 | 40% | 30",
        "Close | old |  | – | – | 5",
        "Transport |  | 20 | 80 | −60",
        "shop | new | 10 | 100% | 310 | 30 | 1.5",
    } <= set(report.rows)
    assert "polygon" in report.tags
    assert {value for name, value in report.attributes if name in ("href", "src")} == {"data:,"}


@pytest.mark.parametrize("name", ["distribution", "backbone", "freight"])
def test_the_costs_to_serve_add_up_to_the_plans(name):
    network = network_of(example_document(name))
    document = network.document
    built = {"design": [each["id"] for each in document["edges"] if each.get("status") != "available"]}
    built["sites"] = [each["id"] for each in document["nodes"] if "fixed_cost" in each]
    sized = {"edges": {each["id"]: {"400G": 2} for each in document["edges"] if "modules" in each}}
    plan = hedgenet.evaluate(network, **built, modules=sized).plan
    service = service_of(Plan(plan.document, plan.flows, network.document, None))
    running = sum(plan.document["costs"][part] for part in ("transport", "handling", "supply"))
    assert running > 0
    assert sum(each.cost for each in service.customers) == pytest.approx(running)
    assert "priced as given" in Report(to_report(plan.document, plan.flows, network.document)).text


def test_names_stay_text():
    network = network_of(networks.hostile() | {"units": {"money": "<b>", "flow": "{{ 7 * 7 }}"}})
    plan = hedgenet.solve(network, risk_weight=0)
    report = Report(to_report(plan.document, plan.flows, network.document))
    assert not report.tags & {"img", "b", "a", "br", "script"}
    assert all(
        name in report.text for name in [*networks.HOSTILE, "<script>alert(1)</script>", "{{ 7 * 7 }}"]
    )


def test_what_fails_is_reported_as_failing(tmp_path):
    path, network = tmp_path / "plan.html", network_of(depots())
    closed = hedgenet.evaluate(network, sites=[])
    closed.export(path)
    assert "This design fails." in Report(path.read_bytes()).text
    hedgenet.solve(network, risk_weight=0).export(path, today=closed)
    assert "No saving can be given" in Report(path.read_bytes()).text
    network = network_of(depots() | {"rules": [{"id": "thrift", "sum": "cost", "nodes": "all", "max": 1}]})
    hedgenet.solve(network).export(path)
    assert re.search("No plan meets all that is asked.*thrift", Report(path.read_bytes()).text, re.DOTALL)


def test_a_workbook_of_results_has_charts_of_its_own_cells(tmp_path):
    def charts(content):
        with zipfile.ZipFile(io.BytesIO(content)) as book:
            return "".join(book.read(name).decode() for name in book.namelist() if "charts/chart" in name)

    hedgenet.solve(network_of(depots()), risk_weight=0).export(tmp_path / "plan.xlsx")
    drawn = charts((tmp_path / "plan.xlsx").read_bytes())
    assert all(cells in drawn for cells in ("figures!$B$3:$B$6", "scenarios!$A$2:$A$3", "sites!$A$2:$A$3"))
    assert not charts(to_workbook(instance_tables(depots())))


def test_a_solution_stored_by_the_first_release_is_reported():
    network = network_of(example_document("bakery"))
    plan = hedgenet.solve(network)
    later = (
        "sites",
        "modules",
        "costs",
        "units",
        "risk_measure",
        "cvar_level",
        "unavoidable",
        "closing_cost",
        "expected_cost",
    )
    old = {key: value for key, value in plan.document.items() if key not in later}
    rows = Report(to_report(old, plan.flows, network.document)).rows
    assert {"Sites, links and closing", "Routing cost", "Expected cost"} <= {
        row.split(" | ")[0] for row in rows
    }


def report_of(answer, tmp_path, **additions):
    answer.export(tmp_path / "report.html", **additions)
    return Report((tmp_path / "report.html").read_bytes())


def test_a_change_that_saves_on_average_and_adds_more_risk_is_no_saving(tmp_path):
    """`new` costs 100 in any scenario; `old` costs 72 or 108."""
    document = depots()
    document["nodes"][:2] = [{"id": "old", "fixed_cost": 0}, {"id": "new", "fixed_cost": 100}]
    document["edges"][0]["unit_cost"], document["edges"][1]["unit_cost"] = 4.5, 0
    answer = hedgenet.what_if(network_of(document), {"forbid_sites": ["new"]}, sites=["new"])
    text = report_of(answer, tmp_path).text
    assert "which is 10 EUR (10%) less than for the plan before the change." in text
    assert "But risk rises by 18 EUR, so the objective rises by 8 EUR." in text
    assert "Closed: new." in text
    assert "Saving" not in text


def test_penalties_are_named_even_where_another_part_moves_most():
    def costs(fixed, unmet, transport):
        routing = {"transport": transport, "handling": 0, "supply": 0, "unmet": unmet}
        figures = {"fixed_cost": fixed, "closing_cost": 0, "expected_routing_cost": unmet + transport}
        return figures | {"costs": routing, "risk_weight": 0}

    rows = figure_rows(costs(50, 30, 10), costs(10, 5, 30))
    *_, composition = change_sentences(rows, "today", "{:g}".format)
    assert composition == (
        "The largest part of that saving is in the cost of sites and links (40). "
        "Penalties for unmet demand fall by 25, while the other costs rise by 20."
    )


def test_a_saving_that_is_all_avoided_penalties_says_so(tmp_path):
    """Today 5 of 10 are delivered, for 50 + 2 × 5 × 4, and the rest costs 2 × 5 × 100."""
    document = depots()
    document["nodes"][0]["capacity"], document["nodes"][1]["fixed_cost"] = 5, 100
    document["commodities"][0]["unmet_penalty"] = 100
    text = report_of(hedgenet.solve(network_of(document), risk_weight=0), tmp_path).text
    assert (
        "The expected cost is 145 EUR, which is 945 EUR (86.7%) less than for today's network. That saving "
        "is all in avoided penalties for unmet demand (1,000 EUR), while the other costs rise by 55 EUR."
    ) in text


@pytest.mark.parametrize("is_marked", [True, False])
def test_todays_network_pays_for_no_closing(tmp_path, is_marked):
    network = network_of(depots())
    today = hedgenet.evaluate(
        network, sites=["new"], modules={"nodes": {"new": {"large": 1}}}, today=is_marked
    )
    assert today.solution["expected_cost"] == pytest.approx(60 if is_marked else 65)
    report = report_of(hedgenet.solve(network), tmp_path, today=today)
    assert {"Closing |  | 5 | 0 | +5", "Expected cost |  | 65 | 60 | +5"} <= set(report.rows)
    assert "The plan is charged for closing old, though today's network does without." in report.text


def test_todays_network_holds_a_site_that_no_plan_may_keep(tmp_path):
    document = depots()
    document["nodes"][0]["status"] = "forbidden"
    assert (
        "Expected cost |  | 65 | 130 | −65" in report_of(hedgenet.solve(network_of(document)), tmp_path).rows
    )


def test_a_saving_that_cannot_be_given_is_not_left_out_in_silence(tmp_path):
    document = depots()
    document["nodes"][2]["single_source"] = True
    text = report_of(hedgenet.solve(network_of(document)), tmp_path).text
    assert "No saving can be given, since today's network has not been priced." in text


def test_a_budget_is_given_with_what_it_covers_and_what_the_plan_uses(tmp_path):
    document = depots() | {"rules": [{"id": "budget", "sum": "cost", "nodes": ["new"], "max": 40}]}
    hedgenet.solve(network_of(document), risk_weight=0).export(tmp_path / "plan.html")
    assert (
        "Rule “budget” covers new. The cost of those in use must be at most 40 EUR. "
        "In this plan it is 30 EUR."
    ) in Report((tmp_path / "plan.html").read_bytes()).text


def test_the_stress_test_of_another_design_is_refused(tmp_path):
    network = network_of(depots())
    other = hedgenet.stress(network, sites=["old"], samples=2)
    with pytest.raises(OptionError, match="a stress test of this plan's design"):
        hedgenet.solve(network).export(tmp_path / "plan.html", stress=other)


def test_a_customer_that_changes_its_single_source_is_named(tmp_path):
    document = depots()
    document["nodes"][2]["single_source"] = True
    network = network_of(document)
    today = hedgenet.evaluate(network, ["far"], sites=["old"], today=True)
    hedgenet.solve(network).export(tmp_path / "plan.html", today)
    assert "close old; serve shop from new." in Report((tmp_path / "plan.html").read_bytes()).text
