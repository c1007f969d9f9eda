import json
import re
import shlex
from itertools import pairwise
from pathlib import Path

import pytest
from click.testing import CliRunner

from service.cli.display import print_summary
from service.cli.main import main
from solver.formats.examples import example_document
from tests.guide import guide_code
from tests.service.cli.test_local_commands import BAKERY, in_scratch_folder, run, saved  # noqa: F401

SEARCHING = ("solve", "regret", "frontier", "what-if")


def test_the_documented_commands():
    """As written, but for a shorter search."""
    commands = [shlex.split(line) for line in guide_code("sh").replace("\\\n", "").splitlines()]
    assert {command[1] for command in commands} >= {*SEARCHING, "evaluate", "explain", "stress", "compare"}
    for program, *arguments in commands:
        assert program == "hedgenet"
        searches = arguments[0] in SEARCHING or arguments[:2] == ["explain", "france.json"]
        run(*arguments, *["--time-limit=0.7"] * searches)
        written = [name for flag, name in pairwise(arguments) if flag == "--export"]
        assert all(Path(name).stat().st_size for name in written)
    plan = json.loads(Path("plan.json").read_bytes())
    again = json.loads(run("evaluate", "freight.xlsx", "--design-from=plan.json", "--json").stdout)
    assert again["objective"] == pytest.approx(plan["objective"])
    assert len(Path("edges.csv").read_bytes().splitlines()) == len(plan["design"]) + 1


def test_evaluate_prints_a_solution_document():
    solution = json.loads(run("evaluate", BAKERY, "--design=ferry", "--risk-weight=0", "--json").stdout)
    assert solution.keys() == json.loads(run("solve", BAKERY, "--json").stdout).keys()
    assert (solution["status"], solution["design"]) == ("feasible", ["road", "ferry"])
    assert solution["objective"] == pytest.approx(100 + 0.7 * 60 + 0.2 * 120 + 0.1 * 500)
    assert json.loads(run("evaluate", BAKERY, "--design=", "--json").stdout)["design"] == ["road"]


def test_a_what_if_prints_what_the_change_costs():
    shown = run("what-if", BAKERY, "--design=bridge", "--scale-demand=0.9", "--risk-weight=0").stdout
    assert re.search(r"Before the change +Design kept +Planned anew", shown)
    assert re.search(r"Objective +268.00 +263.20 +204.40", shown)


@pytest.mark.parametrize("ending", [("feasible", "time_limit"), ("optimal", "gap")])
def test_a_bound_of_zero_is_not_printed_as_a_proof(ending, capsys):
    solution = json.loads(run("solve", BAKERY, "--json").stdout)
    print_summary(solution | {"status": ending[0], "stop_reason": ending[1], "lower_bound": 0, "gap": 1})
    shown = capsys.readouterr().out
    assert "none proven" in shown
    assert not re.search("Optimal|Gap|requested gap", shown)


@pytest.mark.parametrize("demand", [20, 45])  # at 45, no design will do
@pytest.mark.parametrize("time_limit", [0, 60])
@pytest.mark.parametrize(
    "question",
    ["evaluate --design=ferry", "explain --design=ferry", "regret", "frontier", "what-if --forbid=road"],
)
def test_failures_and_unfinished_answers_are_shown_and_exported_as_text(
    question, time_limit, demand, tmp_path
):
    document = example_document("bakery")
    document["commodities"][0].update(demand=demand, unmet_penalty=None)
    document["scenarios"][2]["id"] = "=SUM(A1)[/b]\x1b"
    name, *flags = question.split()
    shown = run(name, saved(document, tmp_path), *flags, f"--time-limit={time_limit}", "--export=out").stdout
    assert "\x1b" not in shown
    assert ("Time ran out" in shown) == (time_limit == 0) or name == "what-if"
    cells = [line for path in Path("out").iterdir() for line in path.read_text().splitlines()]
    assert cells
    assert not any(line.startswith("=") or ",=" in line for line in cells)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (["evaluate", BAKERY], "--design or --design-from"),
        (["evaluate", BAKERY, "--design=canal"], "--design names unknown edges: 'canal'"),
        (["explain", BAKERY, "--design=ferry", "--risk-weight=-1"], "--risk-weight must be"),
        (["explain", BAKERY, "--design-from", BAKERY], "holds no design"),
        (["regret", BAKERY, "--start-design=canal"], "--start-design names unknown edges"),
        (["regret", BAKERY, "--export=map.geojson"], "needs nodes with coordinates"),
        (["frontier", BAKERY, "--risk-weights=1,x"], "must be numbers"),
        (["frontier", BAKERY, "--risk-weights=1,-1"], "--risk-weights each must be"),
        (["frontier", BAKERY, "--export=map.geojson"], "no single design"),
        (["what-if", BAKERY], "give the changes"),
        (["what-if", BAKERY, "--add-edge={"], "--add-edge takes a JSON object"),
        (["what-if", BAKERY, "--add-edge=7"], "/changes/add_edges/0"),
        (["what-if", BAKERY, "--scale-demand=nan"], "must be a finite number"),
        (["what-if", BAKERY, "--outage", "fery", "0.1"], 'did you mean "ferry"'),
        (["compare", "net.json", "net.json"], "net.json: /"),
    ],
)
def test_a_bad_request_gets_a_message(arguments, message, tmp_path):
    saved({"design": ["road"], "scenarios": 3}, tmp_path)
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code
    assert message in result.stderr
