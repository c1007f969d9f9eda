"""The project as others install it, run from outside the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest

from tests.conftest import require_program
from tests.processes import QUICK, Deployment

ROOT = Path(__file__).parents[2]
PACKAGES = ("hedgenet", "solver", "service", "worker", "migrations")


def run(*command, **options):
    return subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True, **options).stdout


@pytest.fixture(scope="module")
def source(tmp_path_factory):
    """A repository with the working tree's packages, so that building leaves nothing in the checkout."""
    require_program("git")
    copy = tmp_path_factory.mktemp("source")
    for name in (*PACKAGES, "examples"):
        shutil.copytree(
            ROOT / name, copy / name, symlinks=True, ignore=shutil.ignore_patterns("__pycache__", ".*")
        )
    for name in ("pyproject.toml", "README.md", ".gitignore"):
        shutil.copy(ROOT / name, copy)
    identity = ("-c", "user.name=test", "-c", "user.email=test@example.invalid", "-c", "commit.gpgsign=false")
    for arguments in (["init", "-q"], ["add", "."], ["commit", "-qm", "Copy"]):
        run("git", *identity, *arguments, cwd=copy)
    return copy


@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_copy_serves_and_solves(source, route, tmp_path, monkeypatch):
    pip, home = (sys.executable, "-m", "pip", "--quiet"), tmp_path / "venv"
    requirement = f"git+{source.as_uri()}"
    if route == "wheel":
        run(*pip, "wheel", "--no-deps", "--wheel-dir", tmp_path, source)
        (requirement,) = tmp_path.glob("*.whl")
    venv.create(home, symlinks=True)
    run(*pip, "--python", home / "bin" / "python", "install", "--no-deps", requirement)
    (installed,) = home.glob("lib/*/site-packages")
    files = run("git", "ls-files", *PACKAGES, cwd=source).splitlines()
    assert [name for name in files if not (installed / name).exists()] == []
    assert not (installed / "examples").exists()

    # To stay quick, borrow the dependencies (this does not bring in the checkout) and do not compile.
    (installed / "dependencies.pth").write_text(sysconfig.get_path("purelib"))
    monkeypatch.setenv("NUMBA_DISABLE_JIT", "1")
    for decoy in ("solver.py", "worker.py"):
        (tmp_path / decoy).write_text("raise SystemExit('a file in the working folder was imported')")
    with Deployment(tmp_path, str(home / "bin" / "hedgenet"), **QUICK) as service:
        service.start_api("serve")
        submitted = service.run(
            "submit",
            installed / "solver/formats/bundled/bakery.json",
            "--url",
            service.url,
            "--time-limit=80",
            "--json",
        )
        assert submitted.returncode == 0, submitted.stderr + service.logs()
        assert json.loads(submitted.stdout)["status"] == "optimal", submitted.stdout
        assert service.http.get("/").is_success == (installed / "service" / "web").exists()
