"""Reading requests: bodies within their limit, strict JSON, and faults with their pointers."""

import errno
import gzip
import sys
import zipfile
import zlib
from contextlib import ExitStack
from tempfile import SpooledTemporaryFile
from typing import IO, Any, NoReturn

from flask import Request, request
from gunicorn.http.errors import ParseException
from marshmallow import EXCLUDE, RAISE, Schema, ValidationError
from webargs.flaskparser import FlaskParser
from werkzeug.exceptions import RequestTimeout, ServiceUnavailable, UnsupportedMediaType

from service.api.admission import admission
from service.api.context import context
from solver.formats.errors import Faults, InputError, UnreadableError
from solver.formats.json_text import parse_json
from solver.formats.schema_faults import schema_faults

_CHUNK = 2**18
# Peak memory while a body is checked and stored, for each of its bytes.
_JSON_COST, _TABLE_COST = 32, 64
_ARCHIVE_START = b"PK\x03\x04"
_MOST_LISTED_BYTES = 2**22  # even listing a larger archive may take much memory


class SlowClientError(OSError):
    """Raised by the server's sockets."""


def read_body() -> bytes:
    """The request's body, gunzipped if need be. It waits on disk until there is memory to work on it."""
    encoding = (request.content_encoding or "identity").strip().lower()
    if encoding not in ("identity", "gzip", "x-gzip"):
        raise UnsupportedMediaType("Content-Encoding must be gzip, or absent.")
    context().settings.limits.check_bytes(request.content_length or 0)
    try:
        with ExitStack() as files:
            body = _spool(request.stream, files, "bytes or more")
            if body.tell() < (request.content_length or 0):
                raise EOFError
            if encoding != "identity":
                body.seek(0)
                body = _spool(gzip.GzipFile(fileobj=body, mode="rb"), files, "bytes or more after gunzip")
            admission().admit(_memory_for(body))
            body.seek(0)
            return body.read()
    except SlowClientError:
        raise RequestTimeout("The body came too slowly (HEDGENET_CLIENT_TIMEOUT_SECONDS).") from None
    except ParseException as error:  # its text would quote the client's trailers
        raise UnreadableError(f"the body is not valid chunked data ({type(error).__name__})") from None
    except (OSError, EOFError, zlib.error) as error:
        if getattr(error, "errno", None) in (errno.ENOSPC, errno.EDQUOT, errno.EFBIG):
            raise ServiceUnavailable("The API's disk is full. Try again later.", retry_after=10) from None
        other_cause = "" if encoding == "identity" else f" or is not valid {encoding} data"
        raise UnreadableError(f"the body is cut short{other_cause}") from error


def _spool(stream: IO[bytes] | gzip.GzipFile, files: ExitStack, what: str) -> IO[bytes]:
    spooled = files.enter_context(SpooledTemporaryFile(_CHUNK))  # noqa: SIM115
    while chunk := stream.read(_CHUNK):
        context().settings.limits.check_bytes(spooled.tell() + len(chunk), what)
        spooled.write(chunk)
    return spooled


def _memory_for(body: IO[bytes]) -> int:
    size = body.tell()
    body.seek(0)
    if body.read(64).lstrip().startswith(b"{"):
        return _JSON_COST * size
    body.seek(0)
    if size > _MOST_LISTED_BYTES:
        return sys.maxsize
    return _TABLE_COST * max(size, _unpacked_size(body) if _ARCHIVE_START in body.read() else 0)


def _unpacked_size(body: IO[bytes]) -> int:
    """Of a workbook or zip, alone or last in a form. Any other could hold anything."""
    try:
        with zipfile.ZipFile(body) as archive:
            return sum(member.file_size for member in archive.infolist())
    except (zipfile.BadZipFile, OSError, ValueError, NotImplementedError):
        return sys.maxsize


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
