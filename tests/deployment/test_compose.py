"""What can be checked of the compose file and the Dockerfile without a Docker engine."""

import json
import os
import re
import shutil
import subprocess
import sys
import tempfile
import tomllib
from dataclasses import fields
from functools import cache
from pathlib import Path

from sqlalchemy import make_url

from service.api.guard import check_exposure
from service.settings import Settings
from service.store.database import POOL_SIZE
from service.urls import escape_credentials
from tests.conftest import require, require_program
from tests.processes import Deployment, Part
from tests.samples import tiny
from tests.servers import Redis, wait_for

ROOT = Path(__file__).parents[2]
TOOLS = Path(sys.executable).parent
OPERATIONS = (ROOT / "docs" / "operations.md").read_text()
OURS = ("migrate", "api", "worker")


@cache
def compose_command():
    for command in ([ROOT / ".tools" / "bin" / "docker-compose"], ["docker", "compose"]):
        if (
            shutil.which(command[0])
            and subprocess.run([*command, "version"], capture_output=True).returncode == 0
        ):
            return command
    return None


def services(variables=None, override=None):
    """As Compose itself resolves them, with these variables in `.env`."""
    require(compose_command(), "Docker Compose")
    with tempfile.TemporaryDirectory() as folder:
        shutil.copy(ROOT / "docker-compose.yml", folder)
        if variables is not None:
            Path(folder, ".env").write_text("".join(f"{name}={text}\n" for name, text in variables.items()))
        if override is not None:
            Path(folder, "docker-compose.override.yml").write_text(override)
        environment = {name: os.environ[name] for name in ("PATH", "HOME") if name in os.environ}
        command = [*compose_command(), "config", "--format=json"]
        return json.loads(subprocess.check_output(command, cwd=folder, env=environment))["services"]


def test_the_compose_file_fits_the_compose_schema():
    command = [TOOLS / "check-jsonschema", "--builtin-schema=vendor.compose-spec", "docker-compose.yml"]
    subprocess.run(command, cwd=ROOT, check=True)


def test_every_setting_in_the_env_file_reaches_every_container():
    variables = {f"HEDGENET_{item.name.upper()}": f"own-{item.name}" for item in fields(Settings)}
    resolved = services(variables)
    assert [resolved[name]["environment"] for name in OURS] == [variables] * len(OURS)


def test_the_database_password_may_hold_what_a_url_cannot():
    resolved = services({"POSTGRES_PASSWORD": "'p@ss/w#rd:?'"})
    url = make_url(escape_credentials(resolved["api"]["environment"]["HEDGENET_DATABASE_URL"]))
    assert (url.host, url.password) == ("postgres", "p@ss/w#rd:?")
    assert resolved["postgres"]["environment"]["POSTGRES_PASSWORD"] == url.password


def test_every_container_has_a_memory_limit_and_rotates_its_log():
    resolved = services()
    for service in resolved.values():
        assert int(service["mem_limit"]) > 0
        assert set(service["logging"]["options"]) == {"max-size", "max-file"}
    assert int(resolved["worker"]["mem_limit"]) > Settings().max_memory_mb * 2**20
    assert int(resolved["api"]["mem_limit"]) > Settings().upload_memory_mb * 2**20
    assert int(services({"HEDGENET_WORKER_MEMORY_LIMIT": "3g"})["worker"]["mem_limit"]) == 3 * 2**30


def test_the_bundled_postgresql_has_connections_for_as_many_workers_as_the_page_says():
    def most_connections(variables=None):
        return int(services(variables)["postgres"]["command"][-1].removeprefix("max_connections="))

    page = " ".join(OPERATIONS.split())
    each_worker, each_api = map(
        int, re.search(r"Allow (\d+) .*? each worker and (\d+) for each API", page).groups()
    )
    workers = int(re.search(r"is enough for (\d+) workers", page)[1])
    assert each_api == 2 * POOL_SIZE  # one pool for reading, and one for writing
    checks = 2 * workers  # a health check opens a connection in each
    needed = workers * each_worker + checks + (Settings().api_processes + 1) * each_api  # and one command
    assert needed <= most_connections() - 3  # PostgreSQL keeps those for superusers
    assert most_connections({"POSTGRES_MAX_CONNECTIONS": 900}) == 900


def test_no_recipe_starts_the_service_with_fewer_workers_than_it_had():
    starts = re.findall(r"docker compose up[^`\n]*", OPERATIONS)
    assert len(starts) >= 3
    assert [each for each in starts if "--scale worker=" not in each] == []


def test_the_operations_pages_secret_file_is_mounted_where_its_variable_points():
    override = re.search(r"```yaml\n(.*?)```", OPERATIONS, re.DOTALL)[1]
    resolved = services(override=override)
    for name in OURS:
        (secret,) = resolved[name]["secrets"]
        assert resolved[name]["environment"]["HEDGENET_API_KEYS_FILE"] == secret["target"]


def test_the_dockerfile_passes_its_linter_and_copies_what_exists():
    subprocess.run([TOOLS / "hadolint", "Dockerfile"], cwd=ROOT, check=True)
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    copied = {name for line in lines if re.match("COPY [^-]", line) for name in line.split()[1:-1]}
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert all((ROOT / name).exists() for name in copied)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text())
    assert {
        name.rstrip("*") for name in project["tool"]["setuptools"]["packages"]["find"]["include"]
    } <= copied


def test_only_the_api_is_published_and_only_on_loopback():
    published = [
        (name, port["host_ip"], port["published"])
        for name, service in services().items()
        for port in service.get("ports", ())
    ]
    assert published == [("api", "127.0.0.1", "8000")]
    api = services()["api"]
    host = api["command"][api["command"].index("--host") + 1]
    check_exposure(Settings.from_environment(api["environment"]), host)


def test_its_own_commands_environment_and_health_checks_work_as_local_processes(postgres, tmp_path):
    require_program("redis-server")
    database = services()["postgres"]["environment"]
    postgres.new_database(database["POSTGRES_DB"])
    with Redis(services()["redis"]["command"]) as redis, Deployment(tmp_path) as local:
        # Only addresses change: each container's name and port becomes a port on loopback.
        kept = ("command", "environment", "healthcheck")
        text = json.dumps(
            {name: {key: own[key] for key in kept if key in own} for name, own in services().items()}
        )
        for theirs, ours in {
            "{POSTGRES_USER}:{POSTGRES_PASSWORD}@postgres:5432".format(**database): "hedgenet@127.0.0.1:5432",
            "//redis:6379": "//127.0.0.1:6379",
            "0.0.0.0": "127.0.0.1",
        }.items():
            assert theirs in text
            text = text.replace(theirs, ours)
        ports = {"5432": postgres.port, "6379": redis.port, "8000": local.port}
        translated = json.loads(re.sub("|".join(ports), lambda match: str(ports[match[0]]), text))

        def start(name, command):
            environment = local.environment(queue="") | translated[name].get("environment", {})
            environment["PATH"] = f"{TOOLS}:{environment['PATH']}"
            local.parts.append(Part(command, environment, tmp_path))
            return local.parts[-1].process

        def is_healthy(name):
            return start(name, translated[name]["healthcheck"]["test"][1:]).wait() == 0

        assert start("migrate", translated["migrate"]["command"]).wait() == 0
        assert [is_healthy("api"), is_healthy("worker")] == [False, False]
        for name in ("api", "worker"):
            start(name, translated[name]["command"])
        for name in ("postgres", "redis", "api", "worker"):
            wait_for(lambda name=name: is_healthy(name), f"{name} to be healthy", pause=0.5)
        assert local.wait_for_end(local.client.submit(tiny()).id).status == "succeeded"
        assert not (tmp_path / ".hedgenet").exists()  # nothing fell back on the embedded defaults
