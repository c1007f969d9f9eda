"""Putting a finished file in its place."""

import os
from pathlib import Path
from tempfile import TemporaryDirectory


def scratch_folder(parent: Path | None = None) -> "TemporaryDirectory[str]":
    return TemporaryDirectory(prefix=".hedgenet-partial-", dir=parent)


def move(finished: Path, place: Path) -> None:
    """In one step, that a power cut does not undo."""
    _sync(finished)
    finished.replace(place)
    _sync(place.parent)


def _sync(path: Path) -> None:
    descriptor = os.open(path, os.O_RDONLY)
    try:
        os.fsync(descriptor)
    finally:
        os.close(descriptor)
