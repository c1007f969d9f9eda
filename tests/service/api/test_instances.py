import gzip
import json

import pytest

from tests.samples import tiny
from tests.service.api.conftest import pointers, runs_path


def test_the_same_content_is_stored_once_and_served_back(api):
    first = api.post("/v1/instances", json=tiny())
    again = api.post("/v1/instances", data=json.dumps(tiny(flour=20.0), indent=2))
    assert (first.status_code, again.status_code) == (201, 200)
    assert first.json == again.json == api.get(first.location).json
    assert first.json["dimensions"] == {"nodes": 3, "edges": 3, "commodities": 1, "scenarios": 3}
    assert api.get(f"{first.location}/document").json == tiny()


def test_metadata_comes_back_exactly(api):
    document = tiny() | {"metadata": {"huge": 10**30 + 1, "text": "<b>é😀</b>", "tiny": 1e-300}}
    assert api.get(f"{api.post('/v1/instances', json=document).location}/document").json == document


def test_a_dry_run_stores_nothing(api):
    answer = api.post("/v1/instances?dry_run=true", json=tiny())
    assert (answer.status_code, answer.json["name"]) == (200, "bakery")
    assert api.get("/v1/instances").json == {"items": [], "next": None}


def test_pages_are_newest_first_and_forecasts_share_a_network(api):
    stored = [api.post("/v1/instances", json=tiny(flour)).json for flour in range(1, 5)]
    api.post("/v1/instances", json=tiny() | {"directed": True})
    query = {"limit": 2, "network_id": stored[0]["network_id"]}
    first = api.get("/v1/instances", query_string=query).json
    second = api.get("/v1/instances", query_string=query | {"cursor": first["next"]}).json
    assert first["items"] + second["items"] == stored[::-1]
    assert second["next"] is None


def test_every_fault_is_listed_and_nothing_is_stored(make_api):
    api, document = make_api(), tiny()
    document["edges"][0]["target"] = "nowhere"
    document["edges"][1]["capacity"] = float("nan")
    document["edges"][2]["capacty"] = 1
    answer = api.post("/v1/instances", data=json.dumps(document))
    assert pointers(answer) == ["/edges/0/target", "/edges/1/capacity", "/edges/2/capacty"]
    assert api.get("/v1/instances").json["items"] == []


@pytest.mark.parametrize(
    ("body", "encoding", "status"),
    [
        (gzip.compress(json.dumps(tiny()).encode()), "gzip", 201),
        (gzip.compress(json.dumps(tiny()).encode())[:-9], "gzip", 400),
        (b"{}", "gzip", 400),
        (b"{}", "br", 415),
        (b"", "identity", 400),
        (b'{"nodes": [', "identity", 400),
        (b"[]", "identity", 422),
    ],
    ids=["gzip", "cut gzip", "not gzip", "brotli", "empty", "cut json", "list"],
)
def test_bodies(make_api, body, encoding, status):
    answer = make_api().post("/v1/instances", data=body, headers={"Content-Encoding": encoding})
    assert answer.status_code == status


def test_an_instance_in_use_cannot_be_deleted(api):
    path = runs_path(api)
    instance, run = path.removesuffix("/runs"), api.post(path).location
    assert api.delete(instance).status_code == 409
    api.post(f"{run}/cancel")
    assert api.delete(instance).status_code == 204
    assert [api.get(instance).status_code, api.get(run).status_code, api.post(path).status_code] == [404] * 3


@pytest.mark.parametrize("path", ["/v1/instances/%00", "/v1/runs/%ff", "/v1/networks/x/memory", "/v1//runs"])
def test_odd_addresses_are_not_found(api, path):
    answer = api.get(path)
    assert (answer.status_code, answer.content_type) == (404, "application/problem+json")


def test_a_graph_is_told_by_its_content(make_api):
    body = b"graph [ node [ id 1 demand -2 ] node [ id 2 demand 2 ] edge [ source 1 target 2 weight 3 ] ]"
    stored = make_api().post("/v1/instances", data=body, content_type="application/octet-stream")
    assert stored.json["dimensions"] == {"nodes": 2, "edges": 1, "commodities": 1, "scenarios": 1}
