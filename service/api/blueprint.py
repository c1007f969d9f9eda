"""The blueprint class of every resource, and what the OpenAPI document says of all routes alike."""

from collections.abc import Callable
from http import HTTPStatus
from typing import Any

import flask_smorest
from apispec import BasePlugin

from service.api.bodies import StrictParser
from service.api.guard import is_public
from service.api.problems import MEDIA_TYPE

View = Callable[..., Any]


def header(description: str, kind: str = "string") -> dict[str, Any]:
    return {"description": description, "schema": {"type": kind}}


LOCATION = {"Location": header("The address of the resource.")}
_RETRY = {"Retry-After": header("Seconds to wait before trying again.", "integer")}
_ETAG = {"ETag": header("Send this back as `If-None-Match`, and get 304 while nothing has changed.")}

_PROBLEMS = {
    400: "The body cannot be parsed.",
    401: "The service needs a key, and this request has no valid one.",
    403: "The key's role does not allow this; or there are no keys, and `Host` or `Origin` is foreign.",
    404: "There is no such resource.",
    408: "The body came too slowly.",
    413: "The body is past the size limit.",
    414: "The address is too long.",
    415: "The body has an encoding other than gzip.",
    422: "The request has faults, each listed under `errors`.",
    429: "The request rate or the queue is at its limit.",
    503: "The database is unavailable, or the service is busy.",
}
_PATH_PARAMETERS = {
    "instance_id": "The id of an instance.",
    "run_id": "The id of a run.",
    "key_name": "The name of a key.",
    "network_id": "The `network_id` of an instance or run.",
}


class Blueprint(flask_smorest.Blueprint):  # type: ignore[misc]
    ARGUMENTS_PARSER = StrictParser()

    def route(self, rule: str, **options: Any) -> Callable[[View], View]:
        """Also names the operation after its view, for generated clients."""
        register = super().route(rule, **options)
        return lambda view: register(self.doc(operationId=view.__name__)(view))

    def conflict(self, description: str) -> Callable[[View], View]:
        """Documents when a view answers 409."""
        documented: Callable[[View], View] = self.doc(responses={"409": _problem(409, description)})
        return documented


class CommonAnswers(BasePlugin):
    """Documents the answers that follow from a route's shape."""

    def path_helper(self, path: Any = None, operations: Any = None, parameters: Any = None, **_: Any) -> None:
        for parameter in parameters or ():
            parameter.setdefault("description", _PATH_PARAMETERS.get(parameter["name"], "An id."))

    def operation_helper(self, path: str | None = None, operations: Any = None, **_: Any) -> None:
        for method, operation in operations.items():
            responses = {str(int(status)): answer for status, answer in operation["responses"].items()}
            for status in _problem_statuses(path or "", operation):
                responses[str(status)] = _problem(status, _PROBLEMS[status])
            if method == "get" and (path or "").startswith("/v1/"):
                responses["200"]["headers"] = {**responses["200"].get("headers", {}), **_ETAG}
                responses["304"] = {"description": HTTPStatus.NOT_MODIFIED.phrase}
            operation["responses"] = dict(sorted(responses.items()))
            if is_public(path or ""):
                operation["security"] = []


def _problem_statuses(path: str, operation: dict[str, Any]) -> list[int]:
    statuses = [403] if is_public(path) else [401, 403, 429]
    if path.startswith("/v1/") or path == "/readyz":
        statuses.append(503)
    if "{" in path:
        statuses.append(404)
    if "{" in path or "parameters" in operation:
        statuses.append(414)
    if "requestBody" in operation:
        statuses += [400, 408, 413, 415]
    if "requestBody" in operation or "parameters" in operation:
        statuses.append(422)
    return statuses


def _problem(status: int, description: str) -> dict[str, Any]:
    content = {MEDIA_TYPE: {"schema": {"$ref": "#/components/schemas/Problem"}}}
    return {"description": description, "content": content, **({"headers": _RETRY} if status >= 429 else {})}
