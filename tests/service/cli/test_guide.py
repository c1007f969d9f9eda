"""The planner's guide and the README's first job, as written."""

import json
import shlex
import shutil
from pathlib import Path

from click.testing import CliRunner

from service.cli.main import main
from tests.guide import ROOT, guide_code
from tests.service.cli.test_local_commands import BAKERY, in_scratch_folder, run  # noqa: F401
from tests.solver.formats.test_report import Report

SEARCHING = ("solve", "frontier", "what-if")


def commands_of(page):
    shutil.copytree(ROOT / "examples", "examples")
    lines = guide_code("sh", page).replace("\\\n", "").splitlines()
    return [shlex.split(line, comments=True)[1:] for line in lines if "hedgenet " in line]


def test_from_spreadsheets_to_a_report():
    reports = []
    for arguments in commands_of("docs/guide.md"):
        run(*arguments, *["--time-limit=1"] * (arguments[0] in SEARCHING))
        if "plan.html" in arguments:
            reports.append(Report(Path("plan.html").read_bytes()))
    today = json.loads(Path("today.json").read_bytes())["solution"]
    cost = f"{today['fixed_cost'] + today['expected_routing_cost']:,.0f}"
    for report in reports:  # the closing costs mark the same network as the one that is named
        assert next(row for row in report.rows if row.startswith("Expected cost")).split(" | ")[3] == cost
    assert ["1,000 fresh draws" in report.text for report in reports] == [True, False]


def test_the_readmes_first_command():
    run(*commands_of("README.md")[0], "--time-limit=1")
    assert "today's network" in Report(Path("plan.html").read_bytes()).text


def test_what_a_report_cannot_hold_is_refused():
    def refusal(*arguments):
        result = CliRunner().invoke(main, [str(each) for each in arguments])
        assert result.exit_code
        return result.output

    assert "--export FILE.html" in refusal("solve", BAKERY, "--stress=10")
    assert "forecast" in refusal("solve", BAKERY, "--stress=10", "--export=plan.html")
    assert "no single design" in refusal("frontier", BAKERY, "--export=plan.html")
    assert not Path("plan.html").exists()
