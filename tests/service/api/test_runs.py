from dataclasses import asdict, fields

import pytest

from service.api.schemas.run_requests import OptionsSchema, RunRequestSchema
from service.api.schemas.runs import RunSchema
from service.client import RunOptions
from solver.model.options import Options
from tests.samples import tiny
from tests.service.api.conftest import pointers, runs_path


def test_a_run_is_queued_with_the_defaults_filled_in(api):
    answer = api.post(runs_path(api), json={"seed": 3.0, "gap": None, "tags": ["a", "a"]})
    run = answer.json
    assert (answer.status_code, run["status"], run["tags"]) == (202, "queued", ["a"])
    assert run["options"] == asdict(Options(seed=3))
    assert api.get(answer.location).json == run
    assert [api.get(f"{answer.location}/{part}").status_code for part in ("solution", "flows")] == [409, 409]


def test_the_api_and_the_client_know_every_option():
    assert set(OptionsSchema().fields) == {field.name for field in fields(Options)}
    assert set(RunOptions.__annotations__) == set(RunRequestSchema().fields)


@pytest.mark.parametrize(
    ("body", "expected"),
    [
        ('{"risk_weight": -1, "seed": 1.5, "method": "best"}', ["/method", "/risk_weight", "/seed"]),
        ('{"time_limit": "5", "threads": true, "gap": 1e999}', ["/gap", "/threads", "/time_limit"]),
        ('{"time_limit": NaN}', ["/time_limit"]),
        ('{"seed": 1, "seed": 2}', ["/seed"]),
        ('{"start_design": ["road", "canal"]}', ["/start_design"]),
        ('{"start_design": "road", "tags": ["", 1]}', ["/start_design", "/tags/0", "/tags/1"]),
        ('{"tags": ["\\u0000"]}', ["/tags/0"]),
        ('{"a/b": 1}', ["/a~1b"]),
        ("[]", [""]),
    ],
)
def test_bad_options_are_refused_at_submission(make_api, body, expected):
    api = make_api()
    assert pointers(api.post(runs_path(api), data=body)) == expected
    assert api.get("/v1/runs").json["items"] == []


def test_a_misspelt_option_or_filter_gets_the_nearest_name(make_api):
    api = make_api()
    assert '"time_limit"' in api.post(runs_path(api), json={"timelimit": 1}).json["detail"]
    assert '"status"' in api.get("/v1/runs?staus=queued").json["detail"]


def test_an_idempotency_key_names_one_request(api):
    path, key = runs_path(api), {"Idempotency-Key": "order-17"}
    first = api.post(path, json={"risk_weight": 2}, headers=key)
    again = api.post(path, json={"risk_weight": 2.0, "seed": 0}, headers=key)
    assert (again.status_code, again.location) == (202, first.location)
    assert api.post(path, json={"risk_weight": 3}, headers=key).status_code == 422
    assert api.post(runs_path(api, tiny(flour=1)), json={"risk_weight": 2}, headers=key).status_code == 422
    assert len(api.get("/v1/runs").json["items"]) == 1


def test_lists_filter_by_status_instance_network_and_tag(api):
    documents = tiny(), tiny(flour=1), tiny() | {"directed": True}
    tags = ["q1", "100%"], ["q1"], ["100 percent"]
    first, second, third = (
        api.post(runs_path(api, document), json={"tags": labels}).json
        for document, labels in zip(documents, tags, strict=True)
    )
    api.post(f"/v1/runs/{second['id']}/cancel")
    for query, expected in [
        ({"status": "queued"}, [third, first]),
        ({"instance_id": second["instance_id"]}, [second]),
        ({"network_id": first["network_id"]}, [second, first]),
        ({"tag": "100%"}, [first]),
        ({"tag": "q1", "status": "cancelled"}, [second]),
        ({"kind": "other"}, []),
    ]:
        found = api.get("/v1/runs", query_string=query).json["items"]
        assert [run["id"] for run in found] == [run["id"] for run in expected]


def test_polls_are_conditional_and_hint_at_a_pace(api):
    run = api.post(runs_path(api)).location
    seen = {"If-None-Match": api.get(run).headers["ETag"]}
    unchanged = api.get(run, headers=seen)
    assert (unchanged.status_code, unchanged.data, unchanged.headers["Retry-After"]) == (304, b"", "1")
    api.post(f"{run}/cancel")
    changed = api.get(run, headers=seen)
    assert (changed.status_code, "Retry-After" in changed.headers) == (200, False)


def test_cancel_is_safe_to_repeat_and_frees_the_run_and_memory_for_deletion(api):
    queued = api.post(runs_path(api))
    run, memory = queued.location, f"/v1/networks/{queued.json['network_id']}/memory"
    assert [api.delete(run).status_code, api.delete(memory).status_code] == [409, 409]
    assert api.get(f"{run}/events").json["next"] == 1

    assert api.post(f"{run}/cancel").json == api.post(f"{run}/cancel").json
    later = api.get(f"{run}/events?after=1").json
    assert ([event["status"] for event in later["items"]], later["next"]) == (["cancelled"], None)
    assert [api.delete(run).status_code, api.delete(memory).status_code] == [204, 204]
    assert api.get(memory).json["elite"] == []


def test_a_run_is_named_on_submission_or_later_and_is_what_its_schema_says(api):
    path, key = runs_path(api), {"Idempotency-Key": "once"}
    run = api.post(path, json={"name": "Base <case>"}, headers=key)
    assert run.json["name"] == "Base <case>"
    assert set(run.json) == set(RunSchema().fields)
    assert api.patch(run.location, json={"name": "Zürich"}).json["name"] == "Zürich"
    assert api.post(path, json={"name": "Base <case>"}, headers=key).location == run.location
    assert [each["name"] for each in api.get("/v1/runs").json["items"]] == ["Zürich"]
    assert pointers(api.patch(run.location, json={"name": "", "seed": 1})) == ["/name", "/seed"]
    assert api.patch(run.location, json={"name": None}).json["name"] is None
