"""What can be checked of the compose file and the Dockerfile without a Docker engine."""

import json
import re
import subprocess
import sys
from pathlib import Path

import yaml

from service.api.guard import check_exposure
from service.settings import Settings
from tests.conftest import require_program
from tests.processes import Deployment, Part
from tests.samples import tiny
from tests.servers import Redis, wait_for

ROOT = Path(__file__).parents[2]
TOOLS = Path(sys.executable).parent


def services():
    """With each ${VARIABLE:-default} at its default."""
    text = re.sub(r"\$\{\w+:-(.*?)\}", r"\1", (ROOT / "docker-compose.yml").read_text())
    return yaml.safe_load(text)["services"]


def test_the_compose_file_fits_the_compose_schema():
    command = [TOOLS / "check-jsonschema", "--builtin-schema=vendor.compose-spec", "docker-compose.yml"]
    subprocess.run(command, cwd=ROOT, check=True)


def test_the_dockerfile_passes_its_linter_and_copies_what_exists():
    subprocess.run([TOOLS / "hadolint", "Dockerfile"], cwd=ROOT, check=True)
    lines = (ROOT / "Dockerfile").read_text().splitlines()
    copied = {name for line in lines if re.match("COPY [^-]", line) for name in line.split()[1:-1]}
    assert copied == set(re.findall(r"^!(.*)", (ROOT / ".dockerignore").read_text(), re.MULTILINE))
    assert all((ROOT / name).exists() for name in copied)


def test_only_the_api_is_published_and_only_on_loopback():
    published = {name: service["ports"] for name, service in services().items() if "ports" in service}
    assert published == {"api": ["127.0.0.1:8000:8000"]}
    api = services()["api"]
    host = api["command"][api["command"].index("--host") + 1]
    check_exposure(Settings.from_environment(api["environment"]), host)


def test_its_own_commands_environment_and_health_checks_work_as_local_processes(postgres, tmp_path):
    require_program("redis-server")
    database = services()["postgres"]["environment"]
    postgres.new_database(database["POSTGRES_DB"])
    with Redis(services()["redis"]["command"]) as redis, Deployment(tmp_path) as local:
        # Only addresses change: each container's name and port becomes a port on loopback.
        text = json.dumps(services())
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
