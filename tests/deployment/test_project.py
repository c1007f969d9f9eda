"""What pyproject.toml declares, against the source, the pins and the docs."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

from click.testing import CliRunner
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name

from service.api.app import create_app
from service.cli.main import main
from service.settings import Settings

ROOT = Path(__file__).parents[2]
DECLARED = tomllib.loads((ROOT / "pyproject.toml").read_text())
PROJECT = DECLARED["project"]
PACKAGES = [name.rstrip("*") for name in DECLARED["tool"]["setuptools"]["packages"]["find"]["include"]]


def versions_by_name(lines):
    return {canonicalize_name(each.name): each.specifier for each in map(Requirement, lines)}


def imported_packages(file):
    for node in ast.walk(ast.parse(file.read_text())):
        if isinstance(node, ast.Import):
            yield from (alias.name.partition(".")[0] for alias in node.names)
        elif isinstance(node, ast.ImportFrom) and not node.level:
            yield node.module.partition(".")[0]


def test_every_dependency_has_a_lower_bound_and_a_pin_that_meets_it():
    pins = versions_by_name((ROOT / "constraints.txt").read_text().splitlines())
    for name, allowed in versions_by_name(PROJECT["dependencies"]).items():
        (pin,) = pins[name]
        assert ">=" in {bound.operator for bound in allowed}, name
        assert pin.version in allowed, name


def test_every_package_that_the_source_imports_is_declared():
    files = [file for package in PACKAGES for file in (ROOT / package).rglob("*.py")]
    imported = {name for file in files for name in imported_packages(file)}
    providers = packages_distributions()
    needed = {
        canonicalize_name(providers[name][0]) for name in imported - {*PACKAGES, *sys.stdlib_module_names}
    }
    assert "numba" in needed
    assert needed - versions_by_name(PROJECT["dependencies"]).keys() == set()


def test_the_command_the_api_and_the_docs_give_the_same_release(sqlite_url, tmp_path):
    app = create_app(Settings(data_dir=tmp_path, database_url=sqlite_url))
    described = app.test_client().get("/openapi.json").json["info"]["version"]
    app.extensions["hedgenet"].database.close()
    printed = CliRunner().invoke(main, ["--version"]).output.split()[-1]
    listed = re.findall(
        r"^\| (\d+\.\d+\.\d+) \|", (ROOT / "docs" / "installation.md").read_text(), re.MULTILINE
    )
    assert described == printed == listed[0] == PROJECT["version"]
    assert len(set(listed)) == len(listed)
