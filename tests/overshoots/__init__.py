"""A lower bound above a known design fails the test in which it occurs, in whichever process."""

import json
import os
import tempfile
from pathlib import Path

import pytest

from tests.overshoots import sitecustomize


def pytest_configure(config):
    descriptor, path = tempfile.mkstemp(prefix="hedgenet-overshoots-")
    os.close(descriptor)
    config.add_cleanup(Path(path).unlink)
    patch = pytest.MonkeyPatch()
    patch.setenv(sitecustomize.VARIABLE, path)
    patch.setenv("PYTHONPATH", str(Path(__file__).parent), prepend=os.pathsep)
    config.add_cleanup(patch.undo)


def take_overshoots():
    """Those logged since the last call. A test that means to cause some calls this, and so passes."""
    with Path(os.environ[sitecustomize.VARIABLE]).open("r+") as file:
        found = [json.loads(line) for line in file]
        file.truncate(0)
    return found


@pytest.hookimpl(wrapper=True)
def _fail_on_overshoots():
    try:
        return (yield)
    finally:
        if found := take_overshoots():
            pytest.fail(f"a lower bound was above a known design: {found[:3]}", pytrace=False)


pytest_runtest_setup = pytest_runtest_call = pytest_runtest_teardown = _fail_on_overshoots
