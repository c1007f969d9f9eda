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
from solver.formats.errors import Faults, InputError, UnreadableError, child, suggestion
from solver.formats.json_text import parse_json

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
            _collect(messages, "", schema, "" if location == "json" else f"in the {location}: ", faults)
        faults.raise_any()
        raise error


def _collect(messages: Any, pointer: str, schema: Schema | None, place: str, faults: Faults) -> None:
    if isinstance(messages, list):
        faults.add(pointer, f"{place}{messages[0]}")
        return
    known = schema.load_fields if schema else {}
    for key, inner in messages.items():
        if inner == ["Unknown field."]:
            faults.add(child(pointer, key), f"{place}unknown name{suggestion(str(key), known)}")
        else:
            inner_pointer = pointer if key == "_schema" else child(pointer, key)
            _collect(inner, inner_pointer, getattr(known.get(key), "schema", None), place, faults)
