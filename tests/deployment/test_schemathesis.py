"""Generated requests against a real service of our own, checked against its OpenAPI document."""

import subprocess
import sys
from pathlib import Path

from tests.samples import tiny

CHECKS = (
    "not_a_server_error",
    "status_code_conformance",
    "content_type_conformance",
    "response_headers_conformance",
    "response_schema_conformance",
)

# Reads get real ids, so that their full answers are checked too; deletes must not take those away.
CONFIG = """
[[operations]]
include-method = ["GET", "POST"]
parameters = {{ "path.instance_id" = "{0.instance_id}", "path.run_id" = "{0.id}", "path.network_id" = "{0.network_id}" }}
"""  # noqa: E501


def test_no_answer_is_a_500_or_departs_from_the_document(deploy, on_servers, tmp_path):
    service = deploy(**on_servers, api_keys="key")
    worker = service.start_worker()
    service.start_api()
    run = service.wait_for_end(service.client.submit(tiny(), tags=["seed"]).id)
    worker.stop()
    (tmp_path / "schemathesis.toml").write_text(CONFIG.format(run))
    command = [
        Path(sys.executable).with_name("schemathesis"),
        "run",
        f"{service.url}/openapi.json",
        "--header=Authorization: Bearer key",
        f"--checks={','.join(CHECKS)}",
        "--phases=coverage,fuzzing",
        "--max-examples=15",
        "--seed=1",
        "--generation-database=none",
        "--suppress-health-check=all",
    ]

    result = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True, timeout=900)

    print(result.stdout[-6000:])
    assert result.returncode == 0, result.stderr
    statuses = {record.get("status") for part in service.parts for record in part.records()}
    assert {200, 202, 404, 422} <= statuses
