"""What happens around every request: its id, its log line, its metric and the common headers."""

import logging
import re
import time
import uuid
from contextlib import ExitStack

from flask import Response, current_app, g, request

from service import logs
from service.api.admission import admission
from service.api.context import context
from service.api.latency import METHODS, OTHER_METHOD, UNKNOWN_ROUTE
from service.store import teams

_REQUEST_ID = re.compile(r"[\w.-]{1,128}", re.ASCII)
_POLLED_ROUTES = ("/healthz", "/readyz", "/metrics", "/v1/runs/<run_id>")
_DEFAULT_HEADERS = {
    "Cache-Control": "private, no-cache",
    "Content-Security-Policy": "default-src 'none'; frame-ancestors 'none'",
    "Referrer-Policy": "no-referrer",
    "X-Content-Type-Options": "nosniff",
}

log = logging.getLogger("service.api.requests")


def begin_request() -> None:
    g.began = time.perf_counter()
    g.held = ExitStack()  # what the request gives back when it ends
    given = request.headers.get("X-Request-Id", "")
    logs.request_id.set(given if _REQUEST_ID.fullmatch(given) else uuid.uuid4().hex)
    logs.run_id.set((request.view_args or {}).get("run_id"))


def make_way() -> None:
    """After the guard, so that a stranger holds nothing. A request with a body is admitted once it is in."""
    if not (request.url_rule and request.path.startswith("/v1/")):
        return
    if request.method == "DELETE":
        g.held.enter_context(context().database.making_room())
    if request.url_rule.rule in _POLLED_ROUTES:
        return  # a poll may wait, and must then see what changes
    g.held.enter_context(context().database.one_moment())
    if request.method in ("GET", "HEAD"):
        admission().admit()


def end_request(response: Response) -> Response:
    response.headers["X-Request-Id"] = logs.request_id.get() or ""
    for name, value in _DEFAULT_HEADERS.items():
        response.headers.setdefault(name, value)
    if request.method in ("GET", "HEAD") and response.status_code == 200 and request.path.startswith("/v1/"):
        _answer_conditionally(response)
    _record(response.status_code)
    return response


def forget_request(_: BaseException | None) -> None:
    g.pop("held", ExitStack()).close()
    logs.request_id.set(None)
    logs.run_id.set(None)
    logs.name_caller(None, None)
    teams.caller.set(teams.ANYONE)


def _answer_conditionally(response: Response) -> None:
    if response.is_sequence:
        response.add_etag()
        if request.if_none_match.contains_weak(response.get_etag()[0] or ""):
            response.status_code = 304


def _record(status: int) -> None:
    seconds = time.perf_counter() - g.began
    route = request.url_rule.rule if request.url_rule else UNKNOWN_ROUTE
    method = request.method if request.method in METHODS else OTHER_METHOD
    current_app.extensions["hedgenet.metrics"].latency.observe(method, route, status, seconds)
    # Neither headers nor the query string are logged: a key could be in them.
    facts = {"method": method, "path": request.path, "status": status, "ms": round(1000 * seconds, 1)}
    is_routine = status in (200, 304) and method == "GET" and route in _POLLED_ROUTES
    is_traced = "X-Request-Id" in request.headers
    log.log(logging.DEBUG if is_routine and not is_traced else logging.INFO, "request", extra=facts)
