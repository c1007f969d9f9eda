import re

import pytest

from service.api.guard import check_exposure
from service.settings import Settings, SetupError

KEYS = ("first-key", "second-key")


def test_with_keys_every_route_needs_one_but_health_the_reference_and_the_page(make_api):
    api = make_api(api_keys=KEYS)
    open_routes = {
        rule.rule
        for rule in api.application.url_map.iter_rules()
        for method in rule.methods
        if api.open(re.sub("<.*?>", "x", rule.rule), method=method).status_code != 401
    }
    pages = {route for route in open_routes if route in ("/", "/docs") or route.startswith("/static/")}
    assert open_routes - pages == {"/healthz", "/readyz", "/openapi.json"}


@pytest.mark.parametrize(
    ("header", "status"),
    [
        ("Bearer first-key", 200),
        ("bearer second-key", 200),
        ("Bearer first-ke", 401),
        ("Bearer first-key,second-key", 401),
        ("Bearer ", 401),
        ("Bearer schlüssel", 401),
        ("Basic first-key", 401),
    ],
)
def test_keys(make_api, header, status):
    answer = make_api(api_keys=KEYS).get(
        "/v1/runs", headers={"Authorization": header, "Host": "plan.example"}
    )
    assert answer.status_code == status
    assert answer.headers.get("WWW-Authenticate") == (None if status == 200 else "Bearer")


@pytest.mark.parametrize(
    ("host", "origin", "status"),
    [
        ("127.0.0.1:8000", None, 200),
        ("[::1]:8000", "http://[::1]:8000", 200),
        ("LOCALHOST:8000", "http://localhost:8000", 200),
        ("plan.example", "https://plan.example", 200),
        ("localhost:8000", "https://plan.example", 200),
        ("other.example", None, 403),
        ("localhost.other.example", None, 403),
        ("other.example@localhost", None, 403),
        ("localhost:8000", "http://other.example", 403),
        ("localhost:8000", "http://localhost:9000", 403),
        ("localhost:8000", "null", 403),
        ("localhost:8000", "http://[", 403),
    ],
)
def test_without_keys_foreign_hosts_and_origins_are_refused(make_api, host, origin, status):
    headers = {"Host": host} | ({"Origin": origin} if origin else {})
    assert make_api(allowed_hosts=("plan.example",)).get("/v1/runs", headers=headers).status_code == status


def test_probes_answer_to_any_host(make_api):
    api, paths = make_api(), ("/healthz", "/readyz", "/", "/metrics")
    assert [api.get(path, headers={"Host": "api.internal"}).status_code for path in paths] == [
        200,
        200,
        403,
        403,
    ]


@pytest.mark.parametrize("host", ["0.0.0.0", "::", "", "plan.example"])
def test_listening_beyond_loopback_takes_keys_or_consent(host):
    with pytest.raises(SetupError, match="HEDGENET_API_KEYS"):
        check_exposure(Settings(), host)
    check_exposure(Settings(api_keys=KEYS), host)
    check_exposure(Settings(allow_no_keys=True), host)
