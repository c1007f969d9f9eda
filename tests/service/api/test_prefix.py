import pytest

from tests.samples import tiny


@pytest.mark.parametrize("path", ["/v1/instances", "/tools/plan/v1/instances"])
def test_the_proxy_may_strip_the_prefix_or_not(make_api, path):
    answer = make_api(path_prefix="/tools/plan/").post(path, json=tiny())
    assert answer.location == f"/tools/plan/v1/instances/{answer.json['id']}"


@pytest.mark.parametrize("prefix", ["//elsewhere.example", "https://elsewhere.example", "/\\a", "/../a", "/"])
def test_a_forwarded_prefix_that_is_not_a_plain_path_is_ignored(make_api, prefix):
    api, headers = make_api(), {"X-Forwarded-Prefix": prefix}
    assert api.post("/v1/instances", json=tiny(), headers=headers).location.startswith("/v1/")
    assert "servers" not in api.get("/openapi.json", headers=headers).json
