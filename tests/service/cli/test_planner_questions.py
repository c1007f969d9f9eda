"""The commands on an instance with sites, modules, a budget, losses and a forecast."""

import csv
import json
import re
from pathlib import Path

import pytest
from click.testing import CliRunner

from service.cli.display import print_summary
from service.cli.main import main
from solver.formats.examples import example_document
from tests.service.cli.test_local_commands import in_scratch_folder, run, saved  # noqa: F401
from tests.solver.analysis.planner import forecast_document

DESIGN = ["--sites=E,W", "--design=Pa", '--modules={"nodes": {"W": {"L": 1}}}']


@pytest.fixture
def network(tmp_path):
    return saved(forecast_document(), tmp_path)


def rows(path):
    return list(csv.DictReader(Path(path).read_text("utf-8-sig").splitlines()))


def test_a_design_with_sites_and_modules_is_printed_exported_and_read_back(network):
    exports = ["--export=plan.json", "--export=out", "--export=map.geojson"]
    shown = run("evaluate", network, *DESIGN, "--risk-measure=cvar", *exports).stdout
    for text in (
        "Open, 2 sites: E, W",
        "Modules: 1 of L on W",
        "Handling",
        r"Peak load \(t\)",
        "After losing",
        "CVaR",
    ):
        assert re.search(text, shown)
    solution = json.loads(run("evaluate", network, "--design-from=plan.json", "--json").stdout)
    assert (solution["sites"], solution["modules"]["nodes"]) == (["E", "W"], {"W": {"L": 1}})
    costs = rows("out/costs.csv")
    assert [row["part"] for row in costs] == ["building", "transport", "handling", "supply", "unmet"]
    assert {row["unit"] for row in costs} == {"EUR"}
    total = solution["fixed_cost"] + solution["expected_routing_cost"]
    assert sum(float(row["expected_cost"]) for row in costs) == pytest.approx(total)
    assert [(row["site"], row["open"], row["capacity"]) for row in rows("out/sites.csv")][1] == (
        "W",
        "True",
        "12",
    )
    assert rows("out/modules.csv")[0].items() >= {("asset", "W"), ("module", "L"), ("count", "1")}
    assert any(row["survival_loss"] for row in rows("out/edge_use.csv"))
    features = {
        each["properties"]["id"]: each["properties"]
        for each in json.loads(Path("map.geojson").read_bytes())["features"]
    }
    assert (features["W"]["open"], features["Pa"]["status"], features["PE"]["status"]) == (
        True,
        "candidate",
        "available",
    )
    assert features["PE"]["peak_load"] > 0


def test_a_design_that_fails_is_told_why(network):
    shown = run("evaluate", network, "--sites=E").stdout
    assert "does not survive the loss of" in shown
    assert "After losing" in shown


def test_stress_gives_the_contracts_figures(network):
    result = json.loads(run("stress", network, *DESIGN, "--samples=20", "--json", "--export=out").stdout)
    assert result["expected_cost"]["low"] < result["expected_cost"]["mean"] < result["expected_cost"]["high"]
    assert {"figure": "service_level", "value": str(result["service_level"])} in rows("out/stress.csv")
    assert "95% interval" in run("stress", network, *DESIGN, "--samples=20", "--seed=1").stdout


@pytest.mark.parametrize(
    ("arguments", "text"),
    [
        (["explain", *DESIGN], r"(?s)L on W.*One more unit saves +Next step"),
        (["regret", *DESIGN], "Design: site E, site W, Pa, 1 of L on W"),
        (["frontier", "--rule=sites", "--risk-weight=0"], "Exactly +Uses"),
        (["frontier", "--risk-measure=cvar"], "risk weights 0 to 1 "),
        (
            ["what-if", *DESIGN, "--close=W", "--set", "rule", "budget", "max=500"],
            r"Cost \(EUR\) +Before the change",
        ),
        (["what-if", *DESIGN, "--open=E", "--scale-cost=2", "--drop-rule=budget"], "Closed: "),
    ],
)
def test_each_question_is_printed(network, arguments, text):
    assert re.search(text, run(arguments[0], network, *arguments[1:], "--export=out.xlsx").stdout)


def test_an_unavoidable_cost_is_printed_and_hides_no_gap(tmp_path, capsys):
    document = example_document("bakery")
    document["nodes"].append("island")
    far = {"id": "far", "origin": "mill", "destination": "island", "demand": 10, "unmet_penalty": 1e8}
    document["commodities"].append(far)
    solution = json.loads(run("solve", saved(document, tmp_path), "--risk-weight=0", "--json").stdout)
    floor = solution["unavoidable"]["cost"]
    print_summary(solution | {"lower_bound": (floor + solution["objective"]) / 2})
    shown = capsys.readouterr().out
    assert floor >= 1e9
    assert re.search(f"Unavoidable +{floor:,.2f}", shown)
    assert solution["unavoidable"]["summary"] in " ".join(shown.split())
    assert re.search("Gap in what can be avoided +50%", shown)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["evaluate", "--sites=X"], "--sites names unknown nodes: 'X'"),
        (["explain", '--modules={"nodes": {"W": {"L": 1}}}'], "--modules puts module 'L' on node 'W'"),
        (["stress", "--sites=E", "--samples=1"], "--samples must be"),
        (["frontier", "--rule=budgt"], 'did you mean "budget"'),
        (["frontier", "--limits=1"], "go with --rule"),
        (["frontier", "--risk-measure=cvar", "--risk-weights=2"], "--risk-weights each must be at most 1"),
        (["what-if", "--set", "site", "E", "capacity"], "must be like capacity=100"),
        (["what-if", "--set", "site", "E", "capacity=-1"], "/changes/update_nodes/0/capacity"),
    ],
)
def test_a_bad_request_gets_a_message(network, arguments, message):
    result = CliRunner().invoke(main, [arguments[0], str(network), *arguments[1:]], catch_exceptions=False)
    assert result.exit_code
    assert message in result.stderr
