"""Reading requests: bodies within their limit, strict JSON, and faults with their pointers."""

import gzip
import io
import zlib
from collections.abc import Iterator
from typing import IO, Any, NoReturn

from flask import Request, request
from marshmallow import EXCLUDE, RAISE, Schema, ValidationError
from webargs.flaskparser import FlaskParser
from werkzeug.exceptions import UnsupportedMediaType

from service.api.context import context
from solver.formats.errors import Faults, InputError, UnreadableError
from solver.formats.json_text import parse_json
from solver.formats.schema_faults import schema_faults

_CHUNK = 2**20


def read_body() -> bytes:
    """The request's body, gunzipped if need be."""
    encoding = (request.content_encoding or "identity").strip().lower()
    if encoding not in ("identity", "gzip", "x-gzip"):
        raise UnsupportedMediaType("Content-Encoding must be gzip, or absent.")
    context().settings.limits.check_bytes(request.content_length or 0)
    try:
        body = b"".join(_chunks(request.stream, "bytes or more"))
        if encoding == "identity":
            return body
        for _ in _chunks(gzip.open(io.BytesIO(body)), "bytes or more after gunzip"):  # noqa: SIM115
            pass  # measure it first, keeping nothing
        return gzip.decompress(body)
    except (OSError, EOFError, zlib.error) as error:
        raise UnreadableError(f"the body is cut short or is not valid {encoding} data") from error


def _chunks(stream: IO[bytes] | gzip.GzipFile, what: str) -> Iterator[bytes]:
    limits, size = context().settings.limits, 0
    while chunk := stream.read(_CHUNK):
        size += len(chunk)
        limits.check_bytes(size, what)
        yield chunk


class StrictParser(FlaskParser):
    """Reads a body as JSON whatever its declared type, and refuses unknown fields and query parameters."""

    DEFAULT_UNKNOWN_BY_LOCATION = {"json": RAISE, "query": RAISE, "headers": EXCLUDE}  # noqa: RUF012

    def load_json(self, req: Request, schema: Schema) -> Any:
        body = read_body()
        document = parse_json(body, context().settings.limits) if body.strip() else {}
        if not isinstance(document, dict):
            raise InputError("the body must be a JSON object")
        return document

    def handle_error(self, error: ValidationError, req: Request, schema: Schema, **_: Any) -> NoReturn:
        faults = Faults()
        for location, messages in error.messages_dict.items():
            place = "" if location == "json" else f"in the {location}: "
            for pointer, cause in schema_faults(messages, schema):
                faults.add(pointer, place + cause)
        faults.raise_any()
        raise error
