"""Zip files, workbooks among them, unpacked within the limits."""

import io
import zipfile
import zlib

from solver.formats.errors import UnreadableError, shown
from solver.formats.limits import Limits

_MAX_MEMBERS = 2000
_ENTRY_MARK = b"PK\1\2"
_DAMAGED = (zipfile.BadZipFile, zlib.error, EOFError, ValueError, NotImplementedError, OSError, OverflowError)


def unzip(name: str, data: bytes, limits: Limits) -> dict[str, bytes]:
    if data.count(_ENTRY_MARK) > _MAX_MEMBERS:
        raise UnreadableError(f"{name}: holds more than {_MAX_MEMBERS:,} files")
    try:
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            members = [member for member in archive.infolist() if not member.filename.endswith("/")]
            size = sum(member.file_size for member in members)
            if size <= limits.max_bytes and not (refusal := _refusal(members)):
                return {member.filename.replace("\\", "/"): _read(archive, member) for member in members}
    except _DAMAGED:
        raise UnreadableError(f"{name}: is damaged, or is not what its extension says") from None
    limits.check_bytes(size, f"bytes in {name} after unpacking")
    raise UnreadableError(f"{name}: {refusal}")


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
