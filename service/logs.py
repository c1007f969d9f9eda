"""Logs: one JSON object a line on standard error, with the request, run and caller at hand."""

import logging
from contextvars import ContextVar

from pythonjsonlogger.json import JsonFormatter

request_id: ContextVar[str | None] = ContextVar("request_id", default=None)
run_id: ContextVar[str | None] = ContextVar("run_id", default=None)
_caller: ContextVar[str | None] = ContextVar("caller", default=None)
_team: ContextVar[str | None] = ContextVar("team", default=None)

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


def name_caller(name: str | None, team: str | None) -> None:
    _caller.set(name)
    _team.set(team)


def _add_ids(record: logging.LogRecord) -> bool:
    for variable in (request_id, run_id, _caller, _team):
        if (value := variable.get()) is not None:
            vars(record).setdefault(variable.name, value)
    return True
