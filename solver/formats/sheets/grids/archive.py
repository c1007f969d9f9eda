"""Zip files, workbooks among them, unpacked within the limits."""

import io
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import IO, Literal
from xml.etree import ElementTree

from solver.formats.errors import InputError, UnreadableError, shown
from solver.formats.limits import Limits

_MAX_MEMBERS = 2000
_ENTRY_MARK = b"PK\1\2"
_DAMAGED = (
    *(zipfile.BadZipFile, zlib.error, ElementTree.ParseError, EOFError, OSError),
    *(ValueError, LookupError, NotImplementedError, OverflowError),
)
_CHUNK = 2**16


@contextmanager
def undamaged(name: str) -> Iterator[None]:
    try:
        yield
    except InputError:
        raise
    except _DAMAGED:
        raise UnreadableError(f"{name}: is damaged, or is not what its extension says") from None


def open_zip(name: str, data: bytes, limits: Limits) -> zipfile.ZipFile:
    """No member gives more bytes than it states, so the stated sizes are what is checked."""
    if data.count(_ENTRY_MARK) > _MAX_MEMBERS:
        raise UnreadableError(f"{name}: holds more than {_MAX_MEMBERS:,} files")
    with undamaged(name):
        archive = zipfile.ZipFile(io.BytesIO(data))
    members = archive.infolist()
    limits.check_bytes(sum(member.file_size for member in members), f"bytes in {name} after unpacking")
    if refusal := _refusal(members):
        raise UnreadableError(f"{name}: {refusal}")
    return archive


def unzip(name: str, data: bytes, limits: Limits) -> dict[str, bytes]:
    with open_zip(name, data, limits) as archive, undamaged(name):
        members = [member for member in archive.infolist() if not member.filename.endswith("/")]
        return {member.filename.replace("\\", "/"): _read(archive, member) for member in members}


def elements(
    file: IO[bytes], *events: Literal["start", "end"]
) -> Iterator[tuple[str, str, ElementTree.Element]]:
    """The event, local name and element of each tag in an XML part. Clear an element once it is used."""
    parser: ElementTree.XMLPullParser[ElementTree.Element] = ElementTree.XMLPullParser(events or ("end",))
    while chunk := file.read(_CHUNK):
        if b"<!DOCTYPE" in chunk:
            raise ValueError("a workbook has no document type")
        parser.feed(chunk)
        for event, element in parser.read_events():  # type: ignore[misc]
            yield event, local_name(element.tag), element  # type: ignore[misc, union-attr]
    parser.close()


@lru_cache(maxsize=512)
def local_name(name: str) -> str:
    return name.rpartition("}")[2]


def attributes(element: ElementTree.Element) -> dict[str, str]:
    return {local_name(key): value for key, value in element.items()}


def _refusal(members: list[zipfile.ZipInfo]) -> str | None:
    seen = set()
    for member in members:
        if member.flag_bits & 1:
            return "is protected by a password"
        # Python unpacks the other methods with no bound on memory.
        if member.compress_type not in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
            return "uses an unusual compression method; zip it again with the standard one"
        if member.filename in seen:
            return f"holds {shown(member.filename)} twice"
        seen.add(member.filename)
    return None


def _read(archive: zipfile.ZipFile, member: zipfile.ZipInfo) -> bytes:
    with archive.open(member) as file:
        return file.read(member.file_size + 1)  # bounded, even if the stated size is false
