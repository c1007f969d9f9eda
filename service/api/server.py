"""The API under gunicorn."""

import gc
import logging
import os
import shutil
import tempfile
from typing import Any

from gunicorn.app.base import BaseApplication
from gunicorn.glogging import Logger

from service.settings import Settings

_THREADS = 8  # per process


class _RootLogger(Logger):  # type: ignore[misc]
    """Hands gunicorn's messages to our JSON log."""

    def setup(self, cfg: Any) -> None:
        self.loglevel = logging.root.level
        self.error_log.propagate = True


class _Server(BaseApplication):  # type: ignore[misc]
    def __init__(self, app: Any, options: dict[str, Any]) -> None:
        self._app, self._options = app, options
        super().__init__()

    def load_config(self) -> None:
        for name, value in self._options.items():
            self.cfg.set(name, value)

    def load(self) -> Any:
        return self._app


def serve_api(settings: Settings, address: str) -> None:
    """Serve on `host:port` until a signal says to stop."""
    metrics_dir = os.environ["PROMETHEUS_MULTIPROC_DIR"] = tempfile.mkdtemp(prefix="hedgenet-metrics-")
    master = os.getpid()
    try:
        from service.api.app import create_app  # late: prometheus_client reads that variable on import

        options = {
            "bind": address,
            "workers": settings.api_processes,
            "worker_class": "gthread",
            "threads": _THREADS,
            "timeout": 120,
            "graceful_timeout": 5,
            "logger_class": _RootLogger,
            "control_socket_disable": True,
        }
        app = create_app(settings)  # made before the fork: the processes share its limiter
        gc.freeze()  # or each full collection walks every imported module, and stalls requests meanwhile
        _Server(app, options).run()
    finally:
        if os.getpid() == master:  # the forked processes leave through here too
            shutil.rmtree(metrics_dir, ignore_errors=True)
