"""Every error, as an RFC 9457 problem document."""

import logging
import re
import uuid
from collections.abc import Sequence
from http import HTTPStatus

from flask import Flask, Response, jsonify, request
from psycopg.errors import UntranslatableCharacter
from sqlalchemy.exc import DataError, IntegrityError
from werkzeug.exceptions import HTTPException

from service import logs
from service.settings import limit_variable
from service.store.database import UNAVAILABLE, cause_of, outage_of
from service.store.errors import ConflictError, KeyReusedError, NotFoundError, QueueFullError
from solver.formats.errors import Fault, InputError, LimitError, UnreadableError
from solver.formats.sheets.report import TablesError
from solver.model.options import OptionError

MEDIA_TYPE = "application/problem+json"

log = logging.getLogger(__name__)


def problem_document(status: int, detail: str) -> dict[str, object]:
    return {
        "type": "about:blank",
        "title": HTTPStatus(status).phrase,
        "status": int(status),
        "detail": detail,
        "request_id": logs.request_id.get() or uuid.uuid4().hex,
    }


def problem(
    status: int, detail: str, faults: Sequence[Fault] = (), retry_after: int | None = None, **more: object
) -> Response:
    document = problem_document(status, detail) | more
    response = jsonify({**document, "errors": [vars(fault) for fault in faults]} if faults else document)
    response.status_code = status
    response.content_type = MEDIA_TYPE
    if retry_after is not None:
        response.headers["Retry-After"] = str(retry_after)
    return response


def register_problems(app: Flask) -> None:
    app.register_error_handler(Exception, _to_problem)


def _to_problem(error: Exception) -> Response:
    match error:
        case HTTPException():
            response = problem(error.code or 500, error.description or error.name)
            response.headers.extend(item for item in error.get_headers() if item[0] != "Content-Type")
            return response
        case InputError():
            return _input_problem(error)
        case OptionError():
            return _input_problem(InputError(Fault(f"/{name}", why) for name, why in error.faults.items()))
        case KeyReusedError():
            return problem(422, str(error), [Fault("", str(error))])
        case NotFoundError():
            return problem(404, str(error))
        case IntegrityError() if request.method == "DELETE":
            return problem(409, "A row of another program's table refers to this, so it was not deleted.")
        case ConflictError():
            return problem(409, str(error))
        case QueueFullError():
            return problem(429, str(error), retry_after=10)
        case DataError(orig=UntranslatableCharacter()):
            detail = "The database's encoding cannot hold this text. The operator can move it to UTF8."
            return problem(422, detail, [Fault("", detail)])
    if isinstance(error, UNAVAILABLE):
        log.warning("database unavailable", extra={"cause": cause_of(error)})
        return problem(503, f"{outage_of(error)} Try again shortly.", retry_after=2)
    log.error("unexpected error", exc_info=error)
    return problem(500, "The service met an unexpected error. Its log has the cause, under this request id.")


def _input_problem(error: InputError) -> Response:
    status, detail = 400 if isinstance(error, UnreadableError) else 422, str(error.faults[0])
    if isinstance(error, LimitError) and (limit := re.search(r"the limit (max_\w+)", detail)):
        status = 413 if limit[1] == "max_bytes" else 422
        detail += f" ({limit_variable(limit[1])})"
    elif len(error.faults) > 1:
        detail += f" (and {len(error.faults) - 1} more, under `errors`)"
    if isinstance(error, TablesError):
        return problem(status, detail, error.faults, doubts=[vars(doubt) for doubt in error.doubts])
    return problem(status, detail, error.faults)
