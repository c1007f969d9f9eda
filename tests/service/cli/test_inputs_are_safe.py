import errno
import os
import subprocess
from pathlib import Path

import pytest
from click.testing import CliRunner

import hedgenet
from service.cli.main import main
from solver.formats.errors import InputError
from solver.formats.writing import write_instance
from tests.processes import HEDGENET
from tests.samples import tiny


@pytest.fixture
def contents(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    for name in ("net.xlsx", "net.json", "plan.json", "tables"):
        write_instance(tiny(), Path(name))
    Path("link.xlsx").symlink_to("net.xlsx")
    os.link("net.json", "twin.json")
    return lambda: {path: path.read_bytes() for path in tmp_path.rglob("*") if path.is_file()}


@pytest.mark.parametrize(
    "line",
    [
        "solve net.xlsx --export net.xlsx",
        "solve net.xlsx --export plan.csv --export tables/../link.xlsx",
        "solve tables --export tables",
        "solve tables --export tables/design.csv",
        "solve tables --export tables/plan.xlsx",
        "convert net.json twin.json",
        "convert net.json net.dow --scenario-output net.json",
        "what-if net.json --save net.json",
        "compare plan.json net.json --export plan.json",
    ],
)
def test_no_command_writes_over_an_input(contents, line):
    before = contents()
    result = CliRunner().invoke(main, line.split())
    assert (result.exit_code, "would change the input" in result.stderr) == (1, True)
    assert contents() == before


@pytest.mark.parametrize(
    "line", ["solve net.json --export own", "example bakery own", "solve net.json --export tables"]
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig"])
def test_a_folder_keeps_files_that_no_export_of_that_kind_has_left(contents, line, encoding):
    Path("own").mkdir()
    for name in ("sites", "history"):
        Path("own", f"{name}.csv").write_text("site,capacity\nKassel,40\n", encoding)
    before = contents()
    result = CliRunner().invoke(main, line.split())
    assert (result.exit_code, "would replace" in result.stderr, result.stdout) == (1, True, "")
    assert contents() == before


def test_an_earlier_export_is_replaced_by_that_of_any_question(contents):
    for line in (
        "solve net.json --export out --export solved.json",
        "compare solved.json solved.json --export out",
        "what-if net.json --scale-demand 2 --export out",
        "compare solved.json solved.json --export other",
        "solve net.json --export other",
        "example distribution tables",
    ):
        assert CliRunner().invoke(main, line.split()).exit_code == 0, line


def test_one_output_does_not_replace_another(contents):
    result = CliRunner().invoke(main, "what-if net.json --scale-demand 2 --save w.json --export w.json")
    assert (result.exit_code, "two different outputs" in result.stderr) == (1, True)


def test_a_program_writes_no_result_over_the_file_that_it_read(contents):
    before, plan = contents(), hedgenet.solve("net.xlsx")
    changed = hedgenet.what_if(plan.network, {"scale_demand": [{"factor": 2}]}, plan)
    for result in (plan, changed, changed.plan):
        with pytest.raises(InputError, match="would change the input"):
            result.export("link.xlsx")
    assert contents() == before


def test_other_files_may_go_beside_the_tables(contents):
    assert CliRunner().invoke(main, ["convert", "tables", "tables/net.json"]).exit_code == 0


@pytest.mark.parametrize(("output", "good_writes"), [("net.xlsx", 0), ("net.json", 0), ("tables", 2)])
def test_a_failed_write_leaves_the_old_files_whole(contents, monkeypatch, output, good_writes):
    before, allowed = contents(), iter(range(good_writes))

    def fill_the_disk(descriptor):
        if next(allowed, None) is None:
            raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(os, "fsync", fill_the_disk)
    result = CliRunner().invoke(main, ["convert", "--example", output])
    assert (output in result.stderr, "No space left" in result.stderr) == (True, True)
    assert contents() == before


def test_a_replaced_file_keeps_its_link_and_mode(contents):
    Path("net.xlsx").chmod(0o600)
    before = Path("net.xlsx").read_bytes()
    write_instance(tiny() | {"name": "other"}, Path("link.xlsx"))
    assert Path("net.xlsx").read_bytes() != before
    assert (Path("link.xlsx").is_symlink(), Path("net.xlsx").stat().st_mode & 0o777) == (True, 0o600)


@pytest.mark.parametrize("flags", [[], ["--json"]])
def test_an_export_is_written_though_nobody_reads_the_printout(contents, flags):
    assert CliRunner().invoke(main, "solve net.json --export solved.json").exit_code == 0
    reading, writing = os.pipe()
    os.close(reading)
    command = [HEDGENET, "compare", "solved.json", "solved.json", "--export=same.json", *flags]
    subprocess.run(command, stdout=writing, check=True)
    os.close(writing)
    assert Path("same.json").exists()
