import errno
import os
from pathlib import Path

import pytest
from click.testing import CliRunner

from service.cli.main import main
from solver.formats.writing import write_instance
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
