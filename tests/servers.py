"""Servers of our own, on loopback, which tests and benchmarks may stop and start."""

import os
import shutil
import signal
import socket
import subprocess
import tempfile
import time
import uuid
from pathlib import Path

import psycopg
import redis


def wait_for(condition, what, timeout=120, pause=0.03):
    """The first truthy value of `condition`."""
    deadline = time.monotonic() + timeout
    while not (value := condition()):
        if time.monotonic() > deadline:
            raise TimeoutError(f"waited {timeout} s for {what}")
        time.sleep(pause)
    return value


def free_port():
    with socket.create_server(("127.0.0.1", 0)) as trial:
        return trial.getsockname()[1]


def postgres_program(name):
    installed = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    return str(installed[-1]) if installed else shutil.which(name)


def daemon_program(name):
    return shutil.which(name) or shutil.which(name, path="/usr/sbin")


class Server:
    stop_signal = signal.SIGTERM

    def __init__(self):
        self.port = free_port()
        self.directory = Path(tempfile.mkdtemp(prefix="hedgenet-server-"))
        self.process = None
        self.as_user = {}

    def shed_root(self):
        if os.geteuid() == 0:
            self.as_user = {"user": "nobody"}
            shutil.chown(self.directory, "nobody")

    def answers(self):
        with socket.socket() as trial:
            return trial.connect_ex(("127.0.0.1", self.port)) == 0

    def __enter__(self):
        self.start()
        return self

    def __exit__(self, *_):
        self.stop()
        shutil.rmtree(self.directory)

    def start(self):
        if self.process is not None:
            return
        log = self.directory / "log"
        with log.open("a") as output:
            self.process = subprocess.Popen(
                self.command(), stdout=output, stderr=output, cwd=self.directory, **self.as_user
            )
        wait_for(lambda: self.process.poll() is not None or self.answers(), type(self).__name__)
        assert self.process.poll() is None, log.read_text()

    def stop(self):
        if self.process is not None:
            self.process.send_signal(signal.SIGCONT)
            self.process.send_signal(self.stop_signal)
            self.process.wait()
            self.process = None


class Postgres(Server):
    stop_signal = signal.SIGINT  # a fast shutdown: it drops its clients

    def __init__(self, durable=False):
        super().__init__()
        self.durable = durable
        self.shed_root()  # PostgreSQL refuses to run as root
        command = [postgres_program("initdb"), "-D", "data", "-U", "hedgenet", "-A", "trust", "-E", "UTF8"]
        subprocess.run(
            [*command, "--no-sync", "--no-locale"],
            check=True,
            capture_output=True,
            cwd=self.directory,
            **self.as_user,
        )

    @staticmethod
    def is_installed():
        return postgres_program("initdb") is not None

    def command(self):
        options = ["-p", str(self.port), "-h", "127.0.0.1", "-k", "", *([] if self.durable else ["-F"])]
        return [postgres_program("postgres"), "-D", "data", *options]

    def url(self, database="postgres"):
        return f"postgresql://hedgenet@127.0.0.1:{self.port}/{database}"

    def answers(self):
        try:
            psycopg.connect(self.url(), connect_timeout=5).close()
        except psycopg.OperationalError:
            return False
        return True

    def new_database(self, name=None, encoding="UTF8", template="template0", **defaults):
        name = name or f"test_{uuid.uuid4().hex}"
        with psycopg.connect(self.url(), autocommit=True) as connection:
            connection.execute(f"CREATE DATABASE {name} ENCODING {encoding} TEMPLATE {template}")
            for setting, value in defaults.items():
                connection.execute(f"ALTER DATABASE {name} SET {setting} = '{value}'")
        return self.url(name)


class Redis(Server):
    """It keeps nothing on disk, so it restarts empty."""

    def __init__(self, command=("redis-server",)):
        super().__init__()
        self._command = command

    @staticmethod
    def is_installed():
        return shutil.which("redis-server") is not None

    def command(self):
        return [*self._command, "--port", str(self.port), "--bind", "127.0.0.1", "--save", ""]

    def url(self):
        return f"redis://127.0.0.1:{self.port}/0"

    def answers(self):
        try:
            with redis.Redis.from_url(self.url()) as client:
                return client.ping()
        except redis.RedisError:
            return False


class PgBouncer(Server):
    """In transaction mode, with so few connections to PostgreSQL that its clients must share them."""

    def __init__(self, postgres):
        super().__init__()
        self.shed_root()
        self._postgres_port = postgres.port
        (self.directory / "users").write_text('"hedgenet" ""\n')
        (self.directory / "pgbouncer.ini").write_text(
            f"[databases]\n* = host=127.0.0.1 port={postgres.port}\n"
            f"[pgbouncer]\nlisten_addr = 127.0.0.1\nlisten_port = {self.port}\nunix_socket_dir =\n"
            "auth_type = trust\nauth_file = users\n"
            "pool_mode = transaction\ndefault_pool_size = 2\nserver_round_robin = 1\n"
        )

    def command(self):
        return [daemon_program("pgbouncer"), "pgbouncer.ini"]

    def url_for(self, database_url):
        return database_url.replace(f":{self._postgres_port}/", f":{self.port}/")


class Nginx(Server):
    def __init__(self, locations):
        super().__init__()
        self.url = f"http://127.0.0.1:{self.port}"
        kinds = ("client_body", "proxy", "fastcgi", "uwsgi", "scgi")
        (self.directory / "nginx.conf").write_text(
            "daemon off; master_process off; pid pid; events {} http { access_log off; "
            + "".join(f"{kind}_temp_path {kind}; " for kind in kinds)
            + f"server {{ listen 127.0.0.1:{self.port}; {locations} }} }}"
        )

    def command(self):
        return [daemon_program("nginx"), "-p", str(self.directory), "-c", "nginx.conf", "-e", "stderr"]
