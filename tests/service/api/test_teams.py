import logging
import re

import pytest

from service import logs
from service.api import keyring
from service.store import attempts, keys
from service.store.teams import ROLES
from solver.model.solution import Solution
from tests.samples import elite, tiny
from tests.service.api.conftest import pointers, runs_path

# What a route needs to get past validation. A new one that needs more fails the walk until it is listed.
BODIES = {
    "create_instance": tiny() | {"directed": True},
    "create_key": {"name": "another"},
    "rename_run": {"name": "Base case"},
    "evaluate": {"design": ["road"]},
    "explain": {"design": ["road"]},
    "stress": {"design": ["road"]},
    "what_if": {"changes": {"scale_demand": [{"factor": 2}]}},
}
OPEN_TO_ALL = {"/healthz", "/readyz"}


def database_of(api):
    return api.application.extensions["hedgenet"].database


def member(api, team, role="planner", name=None):
    """A client with a new key."""
    with database_of(api).write() as session:
        _, secret = keys.add(session, name or f"{team} {role}", team, role)
    client = api.application.test_client()
    client.environ_base["HTTP_AUTHORIZATION"] = f"Bearer {secret}"
    return client


def solved(client):
    """The ids of a run that has ended with a design and left it in memory."""
    run = client.post(runs_path(client), json={"tags": ["q3"]}, headers={"Idempotency-Key": "first"}).json
    solution = Solution("feasible", None, 1.0, 100.0, design=("road",)).to_document()
    with database_of(client).write() as session:
        held = attempts.held_run(session, attempts.claim_next(session, 60).attempt)
        attempts.save(session, held, attempts.Checkpoint(solution=solution, elites={1.0: (elite("a", 100),)}))
        attempts.succeed(session, held)
    return {"run_id": run["id"], "instance_id": run["instance_id"], "network_id": run["network_id"]}


def operations(api):
    """Every one in the OpenAPI document, those that delete last."""
    paths = api.get("/openapi.json").json["paths"]
    found = [
        (method.upper(), path, operation["operationId"])
        for path, item in paths.items()
        for method, operation in item.items()
        if method != "parameters" and path not in OPEN_TO_ALL
    ]
    return sorted(found, key=lambda each: (each[0] == "DELETE", "instance_id" in each[1]))


def send(client, operation, ids):
    method, path, name = operation
    body = BODIES.get(name)
    if name == "compare":
        body = {"baseline_run_id": ids["run_id"]}
    return client.open(path.format(**ids), method=method, json=body)


def test_every_route_with_each_role(make_api):
    api = make_api()
    clients = {role: member(api, "north", role) for role in ROLES}
    member(api, "north", name="spare")
    ids = solved(clients["planner"]) | {"key_name": "spare"}
    for operation in operations(api):
        method, path, _ = operation
        allowed = ROLES[2 if path.startswith("/v1/keys") else 0 if method == "GET" else 1 :]
        assert send(api, operation, ids).status_code == 401, operation
        for role, client in clients.items():
            answer = send(client, operation, ids)
            assert answer.status_code < 500, (role, operation)
            assert (answer.status_code in (401, 403)) == (role not in allowed), (role, operation)
            if role == allowed[0]:
                assert answer.status_code != 404, (role, operation)


def test_every_route_answers_a_stranger_as_if_the_other_team_had_nothing(api):
    owner, stranger = member(api, "north", "admin"), member(api, "south", "admin")
    ids = solved(owner) | {"key_name": "north admin"}
    absent = {name: f"no-{name}" for name in ids}
    reads = [each for each in operations(api) if each[0] == "GET" and "{" in each[1]]
    before = [send(owner, operation, ids).status_code for operation in reads]

    for operation in operations(api):
        answer = send(stranger, operation, ids)
        if "{" in operation[1]:
            unknown = send(stranger, operation, absent)
            detail = re.sub(r"no-(\w+)", lambda match: ids[match[1]], unknown.json["detail"])
            assert (answer.status_code, answer.json["detail"]) == (404, detail), operation
        elif answer.is_json:
            assert answer.status_code in (200, 201), operation
            assert not any(value in answer.text for value in ids.values())
            assert '"north' not in answer.text

    assert [send(owner, operation, ids).status_code for operation in reads] == before
    for query in ("tag=q3", "status=succeeded", f"instance_id={ids['instance_id']}"):
        assert [len(client.get(f"/v1/runs?{query}").json["items"]) for client in (owner, stranger)] == [1, 0]


def test_teams_with_the_same_instance_and_idempotency_key_share_nothing(api):
    north, south = member(api, "north"), member(api, "south")
    ids = solved(north)
    instance, memory = f"/v1/instances/{ids['instance_id']}", f"/v1/networks/{ids['network_id']}/memory"

    stored = south.post("/v1/instances", json=tiny())
    assert (stored.status_code, stored.location) == (201, instance)
    assert south.get(memory).json["elite"] == []
    run = south.post(f"{instance}/runs", json={"seed": 1}, headers={"Idempotency-Key": "first"})
    assert (run.status_code, run.json["team"], run.json["submitted_by"]) == (202, "south", "south planner")
    assert south.post(f"{run.location}/compare", json={"baseline_run_id": ids["run_id"]}).status_code == 404
    assert south.get(f"{instance}/layout?run_id={ids['run_id']}").status_code == 404
    south.post(f"{instance}/what-if", json=BODIES["what_if"])
    with database_of(api).write() as session:
        solve, what_if = (attempts.claim_next(session, 60) for _ in range(2))
        assert (solve.memory, what_if.memory, what_if.parameters["elite"]) == ([], [], [])
        for assignment in (solve, what_if):
            attempts.succeed(session, attempts.held_run(session, assignment.attempt))

    assert [south.delete(path).status_code for path in (memory, instance)] == [204, 204]
    assert north.get(f"/v1/runs/{ids['run_id']}/solution").status_code == 200
    assert len(north.get(memory).json["elite"]) == 1


def test_keys_come_and_go_without_a_restart_and_the_service_stays_shut(make_api, monkeypatch):
    monkeypatch.setattr(keyring, "_TRUSTED_SECONDS", 0)
    api = make_api()
    unguarded = api.post(runs_path(api)).location
    admin = member(api, "default", "admin", "ada")
    assert api.get(unguarded).status_code == 401
    assert admin.get(unguarded, headers={"Host": "plan.example"}).json["submitted_by"] is None

    added = admin.post("/v1/keys", json={"name": "Jürgen", "role": "viewer"})
    as_added = {"Authorization": f"Bearer {added.json['key']}"}
    assert api.get("/v1/caller", headers=as_added).json == {
        "name": "Jürgen",
        "team": "default",
        "role": "viewer",
    }
    assert admin.post("/v1/keys", json={"name": "Jürgen"}).status_code == 409
    assert pointers(admin.post("/v1/keys", json={"name": "a/b", "role": "owner"})) == ["/name", "/role"]
    assert [key["name"] for key in admin.get("/v1/keys").json["items"]] == ["Jürgen", "ada"]
    with database_of(api).read() as session:
        assert added.json["key"] not in str([vars(key) for key in keys.in_use(session)])

    assert [admin.delete(f"/v1/keys/{name}").status_code for name in ("Jürgen", "ada")] == [204, 204]
    assert api.get("/v1/runs", headers=as_added).status_code == 401
    assert make_api().get("/v1/runs").status_code == 401


def test_configured_keys_are_planners_of_the_default_team(make_api):
    api = make_api(api_keys=("one", "two"))
    api.environ_base["HTTP_AUTHORIZATION"] = "Bearer two"
    run = api.post(runs_path(api))
    assert (run.json["team"], run.json["submitted_by"]) == ("default", "HEDGENET_API_KEYS[2]")
    assert member(api, "default", "viewer").get(run.location).status_code == 200
    assert api.get("/v1/keys").status_code == 403


def test_logs_name_the_caller(make_api, caplog):
    api = make_api()
    caplog.handler.addFilter(logs._add_ids)
    with caplog.at_level(logging.INFO):
        member(api, "north", "viewer", "vi").delete("/v1/runs/x")
        api.get("/v1/runs")
    named = [(each.status, vars(each).get("caller"), vars(each).get("team")) for each in caplog.records]
    assert named == [(403, "vi", "north"), (401, None, None)]


@pytest.mark.parametrize(("team", "depth"), [("default", 3), ("north", 1), ("east", 0)])
def test_only_the_default_team_sees_the_metrics_of_all(make_api, team, depth):
    api = make_api()
    for name in ("north", "south", "west"):
        client = member(api, name)
        client.post(runs_path(client))
    metrics = member(api, team, "viewer").get("/metrics").text
    assert f"hedgenet_queue_depth {depth}.0" in metrics
    assert ("hedgenet_http_request" in metrics) == (team == "default")


def test_each_team_has_its_own_limit_and_teams_take_turns(make_api, database_url):
    api = make_api(database_url=database_url, max_queued_runs=3)
    north, south = member(api, "north"), member(api, "south")
    assert [north.post(runs_path(north)).status_code for _ in range(4)] == [202, 202, 202, 429]
    assert [south.post(runs_path(south)).json["queue_position"] for _ in range(2)] == [2, 4]
    assert [run["queue_position"] for run in north.get("/v1/runs").json["items"]] == [5, 3, 1]
