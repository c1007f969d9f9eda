import subprocess
import sys

from tests.conftest import migrated


def undescribed(node, path):
    if isinstance(node, dict):
        for name, field in node.get("properties", {}).items():
            if not field.get("description"):
                yield f"{path}/{name}"
        if "in" in node and not node.get("description"):
            yield f"{path}/{node['name']}"
    for key, inner in node.items() if isinstance(node, dict) else enumerate(node):
        if isinstance(inner, dict | list):
            yield from undescribed(inner, f"{path}/{key}")


def test_every_field_and_parameter_is_described(make_api):
    document = make_api().get("/openapi.json").json
    assert {"Instance", "RunRequest", "Run", "Solution"} <= set(document["components"]["schemas"])
    assert list(undescribed(document, "")) == []


def test_the_api_loads_no_solver(tmp_path):
    program = (
        "import sys; from service.api.app import create_app; from service.settings import Settings;"
        "create_app(Settings()); print(sorted({'numba', 'ortools', 'highspy'} & set(sys.modules)))"
    )
    assert subprocess.check_output([sys.executable, "-c", program], cwd=tmp_path, text=True) == "[]\n"


def test_a_database_restart_between_requests_goes_unnoticed(make_api, postgres):
    api = make_api(database_url=migrated(postgres.new_database()))
    assert api.get("/v1/runs").status_code == 200
    postgres.stop()
    postgres.start()
    assert api.get("/v1/runs").status_code == 200


def test_readiness_needs_the_right_schema(make_api, tmp_path):
    assert make_api().get("/readyz").status_code == 200
    unmigrated = make_api(database_url=f"sqlite:///{tmp_path}/empty.db")
    assert "hedgenet migrate" in unmigrated.get("/readyz").json["detail"]
    statuses = [unmigrated.get(path).status_code for path in ("/readyz", "/v1/runs", "/healthz")]
    assert statuses == [503, 503, 200]
