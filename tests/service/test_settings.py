import re
from dataclasses import fields
from pathlib import Path

import pytest

from service.settings import Settings, SetupError, limit_variable
from solver.formats.limits import Limits


def test_variables_are_read_by_type_and_empty_ones_are_unset():
    settings = Settings.from_environment(
        {
            "HEDGENET_API_KEYS": " first-key, second-key ,",
            "HEDGENET_ALLOW_NO_KEYS": "True",
            "HEDGENET_LEASE_SECONDS": "1.5",
            "HEDGENET_MAX_EDGES": "7",
            "HEDGENET_MAX_THREADS": "",
        }
    )
    assert settings == Settings(
        api_keys=("first-key", "second-key"),
        allow_no_keys=True,
        lease_seconds=1.5,
        limits=Limits(max_edges=7),
    )
    assert "first-key" not in repr(settings)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("MAX_THREADS", "2.5"),
        ("MAX_BYTES", "10MB"),
        ("LEASE_SECONDS", "nan"),
        ("LEASE_SECONDS", "0"),
        ("ALLOW_NO_KEYS", "maybe"),
        ("API_KEYS", ","),
        ("LOG_LEVEL", "loud"),
        ("WEBHOOK_HOSTS", "localhost"),
    ],
)
def test_a_wrong_value_names_its_variable(name, text):
    with pytest.raises(SetupError, match=f"HEDGENET_{name}"):
        Settings.from_environment({f"HEDGENET_{name}": text})


def test_the_defaults_allow_a_takeover_within_a_minute():
    # One sweep finds the expired lease; should its message be lost, two more announce the run again.
    assert Settings().lease_seconds + 3 * Settings().sweep_seconds < 60


def test_the_operations_page_lists_every_setting():
    page = (Path(__file__).parents[2] / "docs" / "operations.md").read_text()
    variables = {f"HEDGENET_{item.name.upper()}" for item in fields(Settings) if item.name != "limits"}
    variables |= {limit_variable(item.name) for item in fields(Limits)}
    assert variables <= set(re.findall(r"^\| `(HEDGENET_\w+)`", page, re.MULTILINE))
