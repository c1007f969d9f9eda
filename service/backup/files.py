"""Putting a finished file in its place."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory, mkdtemp

SIDE_FILES = ("-wal", "-shm", "-journal")  # what SQLite adds to the name of a database


def scratch_folder(parent: Path | None = None) -> "TemporaryDirectory[str]":
    return TemporaryDirectory(prefix=".hedgenet-partial-", dir=parent)


def move(finished: Path, place: Path) -> None:
    """In one step, that a power cut does not undo."""
    _sync(finished)
    finished.replace(place)
    _sync(place.parent)


def set_aside(database_file: Path) -> Path:
    """Move it into a new folder beside it, with its log, which SQLite would play into the next such file."""
    folder = Path(mkdtemp(prefix="damaged-", dir=database_file.parent))
    for ending in (*SIDE_FILES, ""):
        if (file := Path(f"{database_file}{ending}")).exists():
            move(file, folder / file.name)
    return folder


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
