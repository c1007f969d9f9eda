"""Real `hedgenet` processes, for tests and benchmarks."""

import json
import os
import signal
import subprocess
import sys
import uuid
from contextlib import suppress
from functools import cache
from pathlib import Path

import httpx
import psutil

from service.client import Client
from tests.servers import free_port, wait_for

HEDGENET = str(Path(sys.executable).with_name("hedgenet"))
PATIENCE = 90  # seconds; enough on a busy machine, once the kernels are compiled

# Faults are noticed in seconds instead of half a minute, and a worker loads the solver only once.
QUICK = {"lease_seconds": 3, "sweep_seconds": 0.3, "api_processes": 1, "quick_lane": False}


@cache
def compile_kernels():
    subprocess.run([sys.executable, "-m", "solver.warmup"], check=True)


def is_running(process):
    with suppress(psutil.NoSuchProcess):
        return process.is_running() and process.status() != psutil.STATUS_ZOMBIE
    return False


class Part:
    """One command's process, and its log."""

    def __init__(self, command, environment, directory):
        self.log_path = directory / f"{uuid.uuid4().hex[:8]}.log"
        with self.log_path.open("w") as log:
            self.process = subprocess.Popen(
                command,
                env=environment,
                cwd=directory,
                stdin=subprocess.DEVNULL,
                stdout=log,
                stderr=log,
                start_new_session=True,
                preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL),  # ignored in background jobs
            )

    def log(self):
        return self.log_path.read_text()

    def records(self):
        return [json.loads(line) for line in self.log().split("\n")[:-1] if line.startswith("{")]

    def wait_for_log(self, text):
        wait_for(lambda: text in self.log() or self.process.poll() is not None, repr(text), timeout=PATIENCE)
        assert text in self.log(), self.log()
        return self

    def descendants(self):
        with suppress(psutil.NoSuchProcess):
            return psutil.Process(self.process.pid).children(recursive=True)
        return []

    def solve_process(self):
        """A worker's child."""
        worker = psutil.Process(self.process.pid)
        return wait_for(lambda: next(filter(is_running, worker.children()), None), "a solve process")

    def stop(self, by=signal.SIGTERM):
        self.process.send_signal(by)
        return self.process.wait(60)

    def kill(self):
        if self.process.poll() is None:
            family = self.descendants()
            self.stop(signal.SIGKILL)
            for member in family:
                with suppress(psutil.NoSuchProcess):
                    member.kill()


class Deployment:
    """Processes that share settings, which are given by their names in `Settings`."""

    def __init__(self, directory, program=HEDGENET, **settings):
        compile_kernels()
        self.directory, self.program = directory, program
        self.settings = {"queue": f"test-{uuid.uuid4().hex}", **settings}
        self.port = free_port()
        self.url = f"http://127.0.0.1:{self.port}"
        self.sign_in(self.settings.get("api_keys", "").partition(",")[0])
        self.parts = []

    def __enter__(self):
        return self

    def __exit__(self, *_):
        for part in self.parts:
            part.kill()
        self.client.close()
        self.http.close()

    def sign_in(self, key):
        self.client = Client(self.url, key)
        headers = {"Authorization": f"Bearer {key}"} if key else {}
        self.http = httpx.Client(base_url=self.url, headers=headers, timeout=60)

    def environment(self, **settings):
        inherited = {name: text for name, text in os.environ.items() if not name.startswith("HEDGENET_")}
        own = {f"HEDGENET_{name.upper()}": str(value) for name, value in (self.settings | settings).items()}
        return inherited | own | {"TMPDIR": str(self.directory)}

    def run(self, *arguments, **settings):
        return subprocess.run(
            [self.program, *map(str, arguments)],
            env=self.environment(**settings),
            cwd=self.directory,
            capture_output=True,
            text=True,
            timeout=PATIENCE,
        )

    def start(self, *arguments, **settings):
        self.parts.append(Part([self.program, *arguments], self.environment(**settings), self.directory))
        return self.parts[-1]

    def start_api(self, command="api", *arguments, **settings):
        part = self.start(command, f"--port={self.port}", *arguments, **settings)
        wait_for(lambda: part.process.poll() is not None or self.answers(), "the API")
        assert part.process.poll() is None, part.log()
        return part

    def start_worker(self, **settings):
        return self.start("worker", **settings)

    def answers(self):
        with suppress(httpx.TransportError):
            return self.http.get("/healthz").is_success
        return False

    def wait_until(self, run_id, condition, what="a run"):
        def reached():
            run = self.client.run(run_id)
            assert condition(run) or not run.ended, f"while waiting for {what}: {run}"
            return run if condition(run) else None

        return wait_for(reached, what, timeout=PATIENCE)

    def wait_for_design(self, run_id):
        return self.wait_until(run_id, lambda run: run.objective is not None, "a design")

    def wait_for_end(self, run_id):
        return self.client.wait(run_id, timeout=PATIENCE)

    def statuses(self, run_id):
        return [event["status"] for event in self.client.events(run_id) if event["type"] == "status"]

    def logs(self):
        return "\n".join(f"--- {part.process.args}\n{part.log()[-5000:]}" for part in self.parts)
