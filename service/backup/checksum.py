"""A checksum after a backup's last page. SQLite ignores it, and would not notice damage inside a value."""

import hashlib
from pathlib import Path

_MARK = b"\nhedgenet backup sha256 "
_SIZE = len(_MARK) + 64


def append(file: Path) -> None:
    digest = _digest(file, file.stat().st_size)
    with file.open("ab") as stream:
        stream.write(_MARK + digest)


def stated(file: Path) -> bytes | None:
    """None for a file that `hedgenet backup` did not write."""
    with file.open("rb") as stream:
        stream.seek(max(file.stat().st_size - _SIZE, 0))
        end = stream.read()
    return end.removeprefix(_MARK) if end.startswith(_MARK) else None


def is_wrong(file: Path) -> bool:
    digest = stated(file)
    return digest is not None and digest != _digest(file, file.stat().st_size - _SIZE)


def _digest(file: Path, size: int) -> bytes:
    digest = hashlib.sha256()
    with file.open("rb") as stream:
        while chunk := stream.read(min(size - stream.tell(), 2**20)):
            digest.update(chunk)
    return digest.hexdigest().encode()
