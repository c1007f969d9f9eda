"""Logs: one JSON object a line on standard error, with the ids of the request and run at hand."""

import logging
from contextvars import ContextVar

from pythonjsonlogger.json import JsonFormatter

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
run_id: ContextVar[str | None] = ContextVar("run_id", default=None)

# At INFO these narrate every message and request, and httpx prints webhook addresses, which can be secret.
_QUIET = ("alembic", "celery", "httpcore", "httpx", "kombu", "numba")


def configure_logging(level: str) -> None:
    handler = logging.StreamHandler()
    handler.addFilter(_add_ids)
    names = {"levelname": "level", "name": "logger"}
    handler.setFormatter(
        JsonFormatter(["levelname", "name", "process", "message"], rename_fields=names, timestamp="time")
    )
    logging.basicConfig(level=level.upper(), handlers=[handler], force=True)
    logging.captureWarnings(True)
    for name in _QUIET:
        logging.getLogger(name).setLevel(max(logging.WARNING, logging.root.level))


def _add_ids(record: logging.LogRecord) -> bool:
    for variable in (request_id, run_id):
        if (value := variable.get()) is not None:
            vars(record).setdefault(variable.name, value)
    return True
