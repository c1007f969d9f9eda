"""Disk space held back beside an SQLite file. Deleting rows is a write too, and would fail on a full disk."""

import math
import os
import shutil
from contextlib import suppress
from pathlib import Path

_MB = 2**20
_MOST_MB = 32


class Reserve:
    """As large as the database, up to a limit: no deletion rewrites more than that."""

    def __init__(self, database_file: Path) -> None:
        self._folder = database_file.parent
        self._file = Path(f"{database_file}-reserve")
        self._stored = database_file, Path(f"{database_file}-wal")

    def disk_is_full(self) -> bool:
        return self._free_bytes() < _MB

    def release_if_needed(self) -> bool:
        """Says whether the disk is short of space."""
        if self._free_bytes() >= self._wanted_bytes():
            return False
        with suppress(OSError):
            self._file.unlink()
        return True

    def keep_up(self) -> None:
        """Grow with the database, but leave a disk that is short of space to whoever is making room."""
        wanted = self._wanted_bytes()
        if _size(self._file) < wanted and self._free_bytes() > 2 * wanted:
            self.refill()

    def refill(self) -> None:
        """As far as the disk allows: it takes at most half of what is free."""
        with suppress(OSError), self._file.open("ab") as file:
            size = min(self._wanted_bytes(), (self._free_bytes() + file.tell()) // 2)
            if size > file.tell() and hasattr(os, "posix_fallocate"):
                os.posix_fallocate(file.fileno(), 0, int(size))

    def _wanted_bytes(self) -> int:
        return _MB * min(2 + sum(map(_size, self._stored)) // _MB, _MOST_MB)

    def _free_bytes(self) -> float:
        try:
            return shutil.disk_usage(self._folder).free
        except OSError:  # opening the database then says what is wrong
            return math.inf


def _size(file: Path) -> int:
    try:
        return file.stat().st_size
    except OSError:
        return 0
