"""Disk space held back beside an SQLite file. Deleting rows is a write too, and would fail on a full disk."""

import os
import shutil
from contextlib import suppress
from pathlib import Path

_RESERVE_BYTES = 32 * 2**20
_LEAST_FREE_BYTES = 2**20


class Reserve:
    def __init__(self, database_file: Path) -> None:
        self._folder = database_file.parent
        self._file = database_file.with_name(f"{database_file.name}-reserve")

    def disk_is_full(self) -> bool:
        return self._free_bytes() < _LEAST_FREE_BYTES

    def release_if_needed(self) -> bool:
        """Says whether the disk is short of space."""
        if self._free_bytes() >= _RESERVE_BYTES:
            return False
        with suppress(OSError):
            self._file.unlink()
        return True

    def refill(self) -> None:
        """As far as the disk allows: it takes at most half of what is free."""
        with suppress(OSError), self._file.open("ab") as file:
            size = min(_RESERVE_BYTES, (self._free_bytes() + file.tell()) // 2)
            if size > file.tell() and hasattr(os, "posix_fallocate"):
                os.posix_fallocate(file.fileno(), 0, size)

    def _free_bytes(self) -> int:
        try:
            return shutil.disk_usage(self._folder).free
        except OSError:  # opening the database then says what is wrong
            return _RESERVE_BYTES
