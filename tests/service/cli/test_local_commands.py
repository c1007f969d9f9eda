import json
import os
import signal
import subprocess
import sys

import pytest
from click.testing import CliRunner

from service.cli.main import SUBCOMMANDS, main
from solver.formats.examples import EXAMPLES, example_document
from solver.formats.files import read_instance

BAKERY = EXAMPLES / "bakery.json"


@pytest.fixture(autouse=True)
def in_scratch_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def run(*arguments, exit_code=0):
    result = CliRunner().invoke(main, list(map(str, arguments)), catch_exceptions=False)
    assert result.exit_code == exit_code, result.output
    return result


def saved(document, folder):
    (folder / "net.json").write_text(json.dumps(document))
    return "net.json"


@pytest.mark.parametrize("name", SUBCOMMANDS)
def test_each_subcommand_has_help(name):
    assert f"{name} [OPTIONS]" in run(name, "--help").stdout


def test_json_prints_only_the_solution():
    solution = json.loads(run("solve", BAKERY, "--risk-weight", 0, "--iterations", 2, "--json").stdout)
    assert solution["design"] == ["road", "ferry"]
    assert solution["objective"] == pytest.approx(100 + 0.7 * 60 + 0.2 * 120 + 0.1 * 500)


def test_a_summary_keeps_users_text_as_text(tmp_path):
    document = example_document("bakery")
    document["scenarios"][0]["id"] = "[red]a\x1b[2J:smile:"
    document["edges"][0]["id"] = "[/b]\nroad"
    summary = run("solve", saved(document, tmp_path), "--iterations", 2).stdout
    assert r"[red]a\x1b[2J:smile:" in summary
    assert r"[/b]\nroad" in summary


def test_an_infeasible_instance_is_explained(tmp_path):
    document = example_document("bakery")
    document["commodities"][0].update(demand=45, unmet_penalty=None)
    summary = run("solve", saved(document, tmp_path), "--export", "why.xlsx").stdout
    assert "Scenario storm falls short by at least 5.00" in summary
    assert "Full edges: bridge (capacity 40.00)" in summary


def test_exports(tmp_path):
    names = ("out.xlsx", "out.zip", "out.csv", "out", "out.geojson", "out.json")
    exports = [f"--export={name}" for name in names]
    result = run("solve", EXAMPLES / "freight.json", "--method=grasp", "--iterations=1", "--json", *exports)
    design = json.loads(result.stdout)["design"]
    assert {path.name for path in tmp_path.iterdir()} == set(names)
    assert (tmp_path / "out.csv").read_bytes() == (tmp_path / "out/design.csv").read_bytes()
    assert len((tmp_path / "out.csv").read_bytes().splitlines()) == len(design) + 1
    assert len(json.loads((tmp_path / "out.geojson").read_bytes())["features"]) == len(design) + 25


@pytest.mark.parametrize(
    ("arguments", "exit_code", "message"),
    [
        (("solve", "nowhere.json"), 2, "does not exist"),
        (("solve", "."), 1, "holds no .csv files"),
        (("solve", BAKERY, "--risk-weight", "nan"), 2, "--risk-weight must be a number from 0"),
        (("solve", BAKERY, "--start-design", 'road,"a,b"'), 2, "unknown edges: 'a,b'"),
        (("solve", BAKERY, "--export", "a.pdf"), 1, "cannot write a .pdf"),
        (("solve", BAKERY, "--export", "a.geojson"), 1, "needs nodes with coordinates"),
        (("solve", BAKERY, "--export", "no/a.xlsx"), 1, "No such folder"),
        (("solve", BAKERY, "--scenario-file", BAKERY), 1, "only a .dow file"),
        (("solve", BAKERY, "--encoding", "klingon"), 2, "not a known text encoding"),
        (("generate", "--edges", 1000), 2, "--edges must be from 19 to 190"),
        (("generate", "--scenarios", 10**9), 1, "max_scenarios"),
        (("convert", BAKERY, "a.csv"), 1, "name a folder"),
        (("convert", BAKERY, "a.dow"), 1, "cannot hold undirected"),
        (("convert", BAKERY, "no/a.json"), 1, "No such file"),
    ],
)
def test_mistakes_get_a_message(arguments, exit_code, message):
    assert message in run(*arguments, exit_code=exit_code).stderr


def test_each_fault_gets_a_line(tmp_path):
    document = example_document("bakery") | {"directed": 1, "\x1b": 2}
    lines = run("solve", saved(document, tmp_path), exit_code=1).stderr.splitlines()
    assert [line.split(":")[0] for line in lines[1:]] == ["  /directed", r"  /\x1b"]


def test_generate_and_convert():
    sizes = ("--kind", "vt", "--nodes", 5, "--scenarios", 2)
    run("generate", *sizes, "-o", "a.xlsx")
    run("convert", "a.xlsx", "a.json")
    assert read_instance("a.json").document["edges"] == json.loads(run("generate", *sizes).stdout)["edges"]


def test_template_and_example():
    run("convert", "--template", "template.xlsx")
    run("convert", "--example", "freight")
    assert read_instance("template.xlsx").instance.name == "bakery"
    assert read_instance("freight").document == example_document()


def test_ctrl_c_keeps_the_best_design():
    run("generate", "--kind", "ft", "-o", "a.json")
    command = [sys.executable, "-c", "from service.cli.main import main; main()", "solve", "a.json"]
    pipes = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True, "start_new_session": True}
    with subprocess.Popen([*command, "--time-limit=600", "--json"], **pipes) as process:
        try:
            assert "best" in process.stderr.readline()
            os.killpg(process.pid, signal.SIGINT)
            output, errors = process.communicate(timeout=120)
        finally:
            process.kill()
    solution = json.loads(output)
    assert (process.returncode, solution["status"], solution["stop_reason"]) == (0, "feasible", "cancelled")
    assert "Traceback" not in errors


@pytest.mark.parametrize("command", ["solve", "frontier"])
def test_compiling_is_announced_off_a_terminal_too(command, monkeypatch):
    monkeypatch.setattr("solver.warmup.warm_up", lambda say=str: say("Compiling the solver, once"))
    result = run(command, BAKERY, "--iterations", 1, "--json")
    assert result.stderr.startswith("Compiling the solver, once\n")
    assert json.loads(result.stdout)
