"""The API under gunicorn."""

import gc
import logging
import os
import resource
from contextlib import suppress
from typing import Any

from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from service.api.admission import share_one_heap
from service.api.app import create_app
from service.api.connections import Worker
from service.settings import Settings

_CONNECTIONS = 1000  # per process
_FILES_EACH = 4  # its socket, its spooled body before and after gunzip, and one to spare
_KEEP_ALIVE_SECONDS = 75  # load balancers reuse an idle connection for 60
_MEMORY_FOLDER = "/dev/shm"


class _RootLogger(Logger):  # type: ignore[misc]
    """Hands gunicorn's messages to our JSON log."""

    def setup(self, cfg: Any) -> None:
        self.loglevel = logging.root.level
        self.error_log.propagate = True


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, settings: Settings, options: dict[str, Any]) -> None:
        self.settings, self._options = settings, options
        self._app = create_app(settings)  # before the fork: the processes share its limiter and metrics
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return self._app


def serve_api(settings: Settings, address: str) -> None:
    """Serve on `host:port` until a signal says to stop."""
    connections = _raise_file_limit(_FILES_EACH * _CONNECTIONS) // _FILES_EACH
    options = {
        "bind": address,
        "workers": settings.api_processes,
        "worker_class": Worker,
        "worker_connections": connections,
        "threads": connections,
        "keepalive": _KEEP_ALIVE_SECONDS,
        "sendfile": False,  # it would bypass the socket's allowance
        "timeout": 120,
        "graceful_timeout": 5,
        # Each new process makes a file there, also when the disk is full or TMPDIR has been cleaned away.
        "worker_tmp_dir": _MEMORY_FOLDER if os.access(_MEMORY_FOLDER, os.W_OK) else None,
        "logger_class": _RootLogger,
        "control_socket_disable": True,
    }
    share_one_heap()
    server = _Server(settings, options)
    gc.freeze()  # or each full collection walks every imported module, and stalls requests meanwhile
    server.run()


def _raise_file_limit(wanted: int) -> int:
    """How many of the wanted files a process may then open."""
    soft, hard = resource.getrlimit(resource.RLIMIT_NOFILE)
    if not 0 <= soft < wanted:
        return wanted
    with suppress(ValueError, OSError):
        resource.setrlimit(resource.RLIMIT_NOFILE, (hard if 0 <= hard < wanted else wanted, hard))
    return resource.getrlimit(resource.RLIMIT_NOFILE)[0]
