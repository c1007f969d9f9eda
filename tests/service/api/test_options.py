"""Options and solutions are declared once; what cannot follow from that is kept in step here."""

import json
from pathlib import Path

import click
import pytest
from click.testing import CliRunner

from service.api.schemas.run_requests import RunRequestSchema
from service.api.schemas.solutions import SolutionSchema
from service.cli.flags import solve_options
from service.client import types
from solver.model.options import OPTIONS
from solver.model.solution import ScenarioCost, Solution
from tests.solver.formats.planner_documents import two_sites

LARGE = {"nodes": {"west": {"L": 1}}}


def test_the_client_and_the_docs_know_every_key():
    assert set(types.RunOptions.__annotations__) == set(RunRequestSchema().fields)
    assert set(types.Solution.__annotations__) == set(SolutionSchema().fields)
    page = (Path(__file__).parents[3] / "docs" / "api.md").read_text("utf-8")
    assert [name for name in OPTIONS if f"`{name}`" not in page] == []


def test_a_solution_fits_its_schema_with_or_without_a_design():
    costs = (ScenarioCost("dry", 1.0, 2.0, 0.0),)
    found = Solution("feasible", "gap", 1, 4, lower_bound=3, design=("WB",), scenarios=costs, modules=LARGE)
    document, empty = found.to_document(), Solution("unknown", None, 1).to_document()
    assert (document["gap"], document["sites"], document["modules"]) == (0.25, [], LARGE)
    assert (empty["design"], empty["sites"], empty["modules"]) == (None, None, None)
    released = {
        key: value for key, value in document.items() if key not in ("sites", "modules", "cvar_level")
    }
    assert [SolutionSchema().validate(each) for each in (document, empty, released)] == [{}] * 3


def test_sites_and_modules_stand_beside_a_start_design(make_api):
    api = make_api()
    runs = f"/v1/instances/{api.post('/v1/instances', json=two_sites()).json['id']}/runs"
    body = {"start_design": ["WB"], "sites": ["west"], "modules": LARGE, "risk_measure": "cvar", "workers": 2}
    options = api.post(runs, json=body).json["options"]
    assert (options["start_sites"], options["start_modules"], options["workers"]) == (["west"], LARGE, 2)
    for pointer, wrong in {
        "/sites": {"sites": ["moon"]},
        "/start_sites": {"start_sites": ["moon"]},
        "/modules": {"modules": LARGE},
        "/modules/nodes/west/L": {"modules": {"nodes": {"west": {"L": 0.5}}}},
        "/modules/nodes": {"modules": {"nodes": []}},
        "/risk_weight": {"risk_measure": "cvar", "risk_weight": 2},
    }.items():
        assert [fault["pointer"] for fault in api.post(runs, json=wrong).json["errors"]] == [pointer]


@pytest.mark.parametrize("from_file", [False, True])
def test_flags_give_all_three_parts_of_a_start_design(from_file, tmp_path):
    seen, plan = [], tmp_path / "plan.json"
    plan.write_text(json.dumps({"design": ["WB"], "sites": ["west"], "modules": LARGE}))
    by_flags = ["--start-design", "WB", "--sites", "west", "--start-modules", json.dumps(LARGE)]
    command = click.command(solve_options(lambda options: seen.append(options)))
    assert CliRunner().invoke(command, ["--design-from", str(plan)] if from_file else by_flags).exit_code == 0
    assert (seen[0].start_design, seen[0].start_sites, seen[0].start_modules) == (("WB",), ("west",), LARGE)
