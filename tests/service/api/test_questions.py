import pytest

from tests.samples import tiny
from tests.service.api.conftest import pointers

GROWTH = {"changes": {"scale_demand": [{"factor": 2}]}}
BODIES = {
    "evaluate": {"design": ["ferry"]},
    "explain": {"design": []},
    "regret": {},
    "frontier": {"risk_weights": [2, 0]},
    "what-if": GROWTH,
}


def instance_path(api):
    return api.post("/v1/instances", json=tiny()).location


def test_a_question_is_a_run_like_any_other(api):
    path = instance_path(api)
    for kind, body in BODIES.items():
        key = {"Idempotency-Key": kind}
        first, again = (
            api.post(f"{path}/{kind}", json=body | {"tags": [kind]}, headers=key) for _ in range(2)
        )
        assert (first.status_code, first.json["kind"], again.location) == (202, kind, first.location)
        assert api.post(f"{path}/{kind}", json=body, headers=key).status_code == 422
        assert [run["id"] for run in api.get(f"/v1/runs?tag={kind}&kind={kind}").json["items"]] == [
            first.json["id"]
        ]
        for in_use in (first.location, f"/v1/instances/{first.json['instance_id']}"):
            assert api.delete(in_use).status_code == 409
        assert [api.get(f"{first.location}/{part}").status_code for part in ("result", "export")] == [
            409,
            409,
        ]
        compared = api.post(f"{first.location}/compare", json={"baseline_run_id": first.json["id"]})
        assert compared.status_code == 409
        assert api.post(f"{first.location}/cancel").json["status"] == "cancelled"
        assert api.post(f"/v1/instances/ins_0/{kind}", json=body).status_code == 404


def test_keys_and_limits_hold_and_a_refused_what_if_stores_nothing(make_api):
    api = make_api(api_keys=("key",), max_queued_runs=1, max_time_limit=5)
    api.environ_base["HTTP_AUTHORIZATION"] = "Bearer key"
    path = instance_path(api)
    assert api.post(f"{path}/evaluate", json={"design": []}).json["options"]["time_limit"] == 5
    for kind, body in BODIES.items():
        assert api.post(f"{path}/{kind}", json=body, headers={"Authorization": ""}).status_code == 401
        assert api.post(f"{path}/{kind}", json=body).status_code == 429
        refused = body | {"time_limit": 6, "webhook_url": "ftp://localhost/"}
        assert pointers(api.post(f"{path}/{kind}", json=refused)) == ["/time_limit", "/webhook_url"]
    assert len(api.get("/v1/instances").json["items"]) == 1


@pytest.mark.parametrize(
    ("kind", "body", "expected"),
    [
        ("evaluate", {"seed": 1}, ["/design", "/seed"]),
        ("explain", {"design": ["canal"]}, ["/design"]),
        ("regret", {"design": [None]}, ["/design/0"]),
        ("frontier", {"risk_weights": [1, -1], "risk_weight": 1}, ["/risk_weight", "/risk_weights/1"]),
        ("evaluate", {"sites": ["sea"], "modules": {"edges": {"road": {"M": 1}}}}, ["/modules", "/sites"]),
        ("frontier", {"rule": "budget"}, ["/rule"]),
        ("frontier", {"limits": [1]}, ["/limits"]),
        ("frontier", {"rule": "sites", "risk_weights": [1]}, ["/risk_weights"]),
        ("frontier", {"risk_measure": "cvar", "risk_weights": [2]}, ["/risk_weights"]),
        ("stress", {"design": []}, ["/forecast"]),
        ("stress", {"design": [], "samples": 1, "gap": 0}, ["/gap", "/samples"]),
        ("what-if", {"changes": {}}, ["/changes"]),
        ("what-if", {"changes": {"forbid_edges": ["canal"]}}, ["/changes/forbid_edges/0"]),
    ],
)
def test_faults_have_their_pointers(make_api, kind, body, expected):
    api = make_api()
    assert pointers(api.post(f"{instance_path(api)}/{kind}", json=body)) == expected


def test_a_misspelt_name_inside_a_list_of_changes_gets_the_nearest(make_api):
    api = make_api()
    changes = {"scale_demand": [{"factor": 2, "senarios": ["storm"]}]}
    (fault,) = api.post(f"{instance_path(api)}/what-if", json={"changes": changes}).json["errors"]
    assert fault == {
        "pointer": "/changes/scale_demand/0/senarios",
        "detail": 'unknown name; did you mean "scenarios"?',
    }
