import os
import subprocess
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]


def python(folder, decoys, *arguments):
    for name in decoys:
        (folder / name).write_text("raise SystemExit('the decoy ran')")
    environment = os.environ | {"PYTHONPATH": str(ROOT)}
    return subprocess.run(
        [sys.executable, *arguments], cwd=folder, env=environment, capture_output=True, text=True
    )


def test_the_error_names_the_file_that_hides_ours(tmp_path):
    ended = python(tmp_path, ["solver.py"], "-c", "import hedgenet")
    assert f"ImportError: {tmp_path / 'solver.py'} hides" in ended.stderr


def test_importing_needs_no_worker_and_loads_nothing_slow(tmp_path):
    program = "import sys, hedgenet; print({'numba', 'pandas', 'plotly'} & set(sys.modules))"
    assert python(tmp_path, ["worker.py"], "-c", program).stdout == "set()\n"


@pytest.mark.parametrize("module", ["hedgenet", "service.cli"])
def test_commands_pass_over_the_users_files(module, tmp_path):
    ended = python(tmp_path, ["solver.py", "worker.py"], "-m", module, "example", "bakery", "b.json")
    assert (ended.stderr, (tmp_path / "b.json").exists()) == ("", True)
