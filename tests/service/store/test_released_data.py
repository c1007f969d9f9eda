"""Dumps of databases that the code of commit 29374b1 wrote, beside what its API answered. All synthetic.

Each has a solve, an evaluation, a what-if, a cancelled run and a queued one, on the bakery example.
"""

import json
import sqlite3
from contextlib import closing
from pathlib import Path

import psycopg
import pytest

from service.api.app import create_app
from service.settings import Settings
from service.store import attempts, instances
from solver.solve import solve
from tests.conftest import migrated
from tests.samples import tiny

RELEASED = Path(__file__).with_name("released")


@pytest.fixture(params=["sqlite", "postgresql"])
def upgraded(request, tmp_path):
    """A client of the migrated database, with a key from before; and the release's answers."""
    dump = (RELEASED / f"{request.param}.sql").read_text(encoding="utf-8")
    if request.param == "sqlite":
        url = f"sqlite:///{tmp_path}/hedgenet.db"
        with closing(sqlite3.connect(tmp_path / "hedgenet.db")) as connection:
            connection.executescript(dump)
    else:
        url = request.getfixturevalue("postgres").new_database()
        with psycopg.connect(url) as connection:
            connection.execute(dump)
    app = create_app(Settings(data_dir=tmp_path, database_url=migrated(url), api_keys=("old",)))
    api = app.test_client()
    api.environ_base["HTTP_AUTHORIZATION"] = "Bearer old"
    yield api, json.loads((RELEASED / f"{request.param}.json").read_bytes())
    app.extensions["hedgenet"].database.close()


def as_released(found, released):
    """What was found, without the fields that were added since."""
    if isinstance(released, dict):
        return {name: as_released(found[name], inner) for name, inner in released.items()}
    if isinstance(released, list):
        return [as_released(*pair) for pair in zip(found, released, strict=True)]
    return found


def test_every_answer_of_the_release_still_holds(upgraded):
    api, answers = upgraded
    assert {path.rpartition("/")[2] for path in answers} >= {
        "solution",
        "result",
        "flows",
        "events",
        "memory",
    }
    for path, released in answers.items():
        assert as_released(api.get(path).json, released) == released, path
    for run in answers["/v1/runs"]["items"]:
        if run["status"] == "succeeded":
            assert api.get(f"/v1/runs/{run['id']}/export").status_code == 200


def test_work_carries_on_where_the_release_left_it(upgraded):
    api, answers = upgraded
    queued, *_, evaluation, first = answers["/v1/runs"]["items"]
    stored = api.post("/v1/instances", json=tiny())
    assert (stored.status_code, stored.json["id"]) == (200, first["instance_id"])
    for path, key, body, run in (
        ("runs", "order-17", {"risk_weight": 2, "tags": first["tags"]}, first),
        ("evaluate", "order-18", {"design": evaluation["parameters"]["design"]}, evaluation),
    ):
        repeat = {"path": f"{stored.location}/{path}", "headers": {"Idempotency-Key": key}}
        assert api.post(**repeat, json=body).json["id"] == run["id"]
        assert api.post(**repeat, json=body | {"time_limit": 1}).status_code == 422
    assert api.post(f"{stored.location}/runs").json["queue_position"] == 2

    with api.application.extensions["hedgenet"].database.write() as session:
        given = attempts.claim_next(session, 60)
    solution = solve(instances.unpack(given.packed_instance), given.options, given.memory)

    assert given.attempt.run_id == queued["id"]
    assert solution.resumed >= 1
    assert solution.objective == pytest.approx(given.memory[0].objective) == first["progress"]["objective"]
