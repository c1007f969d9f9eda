"""An instance from a request's body: JSON, one file of any format, or a form with several."""

import io
import re
from collections.abc import Sequence

from flask import request
from werkzeug.exceptions import RequestEntityTooLarge
from werkzeug.formparser import FormDataParser

from service.api.bodies import read_body
from service.api.context import context
from solver.formats.errors import InputError, UnreadableError, shown
from solver.formats.files import Hints, Read, read_upload
from solver.formats.networks import network_format
from solver.formats.schema import InstanceSchema
from solver.formats.sheets.grids.workbook import XLS_START
from solver.formats.sheets.hinted import load_hinted_json
from solver.formats.sheets.hints import parse_settings
from solver.formats.table import MEDIA_TYPES

_MOST_PARTS = 100
_DOW_START = re.compile(rb"(?:[^\n{\[]*\n)?\s*\d+[ \t]+\d+[ \t]+\d+\s")  # a title, if any, and three counts
_ODS_MARK = b"mimetypeapplication/vnd.oasis.opendocument.spreadsheet"  # its first member, unpacked
_FILE = {"type": "string", "format": "binary"}
_FILES = {
    "type": "array",
    "items": _FILE,
    "description": "One .json, .dow or .zip file, a .dow with its scenario file, or any number of workbooks "
    "(.xlsx, .xls, .ods) and .csv files. "
    "Their names tell their formats; the form field's name is free.",
}

REQUEST_BODY = {
    "required": True,
    "content": {
        "application/json": {"schema": InstanceSchema},
        "multipart/form-data": {"schema": {"type": "object", "properties": {"files": _FILES}}},
        "application/octet-stream": {"schema": _FILE | {"description": "A workbook, zip or .dow file."}},
    },
}


def read_instance_body(
    filename: str | None = None,
    encoding: str | None = None,
    mapped: Sequence[str] = (),
    ignored: Sequence[str] = (),
    settings: Sequence[str] = (),
    **named_settings: object,
) -> Read:
    body, limits = read_body(), context().settings.limits
    hints = Hints(mapped, ignored, parse_settings(settings, **named_settings))
    if request.mimetype == "multipart/form-data":
        return read_upload(_form_files(body), limits, encoding, hints)
    if name := filename or _name_by_content(body):
        return read_upload({name: body}, limits, encoding, hints)
    return load_hinted_json(body, limits, encoding, hints)


def _name_by_content(body: bytes) -> str | None:
    """Clients label files carelessly (curl calls everything a form), so the content decides."""
    if request.mimetype == MEDIA_TYPES[".xlsx"]:
        return "upload.xlsx"
    if body.startswith(XLS_START):
        return "upload.xls"
    if body.startswith(_ODS_MARK, 30):
        return "upload.ods"
    if body.startswith(b"PK") or request.mimetype == MEDIA_TYPES[".zip"]:
        return "upload.xlsx" if _is_workbook(body) else "upload.zip"
    if suffix := network_format("", body):
        return f"upload{suffix}"
    return "upload.dow" if _DOW_START.match(body[:4096].replace(b"\0", b"")) else None


def _is_workbook(archive: bytes) -> bool:
    """Looks into the zip's directory, whose size stands 12 bytes into its end record, and unpacks nothing."""
    end = archive.rfind(b"PK\x05\x06")
    size = int.from_bytes(archive[end + 12 : end + 16], "little")
    return archive.find(b"[Content_Types].xml", max(end - size, 0), max(end, 0)) >= 0


def _form_files(body: bytes) -> dict[str, bytes]:
    parser = FormDataParser(lambda *_, **__: io.BytesIO(), silent=False, max_form_parts=_MOST_PARTS)
    try:
        _, form, parts = parser.parse(io.BytesIO(body), request.mimetype, len(body), request.mimetype_params)
    except RequestEntityTooLarge:
        raise InputError(f"the form has more than {_MOST_PARTS} parts") from None
    except (ValueError, LookupError) as error:
        raise UnreadableError(f"the body is not a valid multipart form: {error}") from None
    for name in form:
        raise InputError(f"the form's field {shown(name)} is not a file: each part needs a file name")
    files: dict[str, bytes] = {}
    for _, part in parts.items(multi=True):
        name, content = part.filename or "", part.read()
        if name in files:
            raise InputError(f"the form holds two files called {shown(name)}")
        if name or content:  # a browser sends an empty part for a file input that was left blank
            files[name] = content
    return files
