"""Where compiled code is kept: by the contents of its source, wherever that is installed."""

import fcntl
import hashlib
import os
import shutil
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import UserProvidedCacheLocator

_folders: dict[str, Path] = {}  # by module


class Locator(UserProvidedCacheLocator):  # type: ignore[misc]
    """numba's own notices a change to a function's file only, and not to the files of those it calls."""

    def __init__(self, function: Callable[..., Any], source: str) -> None:
        super().__init__(function, source)
        self._cache_path = str(_folder_of(function.__module__))

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "Locator":
        return cls(function, source)


def is_cold() -> bool:
    """Whether an imported module has none of its kernels compiled, in a place that other processes find."""
    return bool(_cold_folders())


def _cold_folders() -> list[Path]:
    roots = candidate_roots()
    return [folder for folder in _folders.values() if folder.parent in roots and not any(folder.iterdir())]


def candidate_roots() -> list[Path]:
    """Where a cache may be, the preferred place first."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    built_in = Path(__file__).parent / "__pycache__" / "kernels"
    return [*([Path(chosen)] if chosen else []), built_in, user_cache / "hedgenet"]


@contextmanager
def compiling() -> Iterator[None]:
    """One process at a time, so that workers which start together do not all compile the same."""
    with (min(_cold_folders() or _folders.values()).parent / "lock").open("a") as lock:
        with suppress(OSError):  # a file system without locks
            fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def writable_folder(name: str, roots: list[Path]) -> Path:
    """The folder of that name in the first root that takes writes, filled from another root if it is new."""
    folder = next((root / name for root in roots if _takes_writes(root / name)), None)
    folder = folder or Path(tempfile.mkdtemp(prefix="hedgenet-kernels-"))
    for root in roots:
        with suppress(OSError):
            if not any(folder.iterdir()):
                _copy_kernels(root / name, folder)
    return folder


def _takes_writes(folder: Path) -> bool:
    try:
        folder.mkdir(parents=True, exist_ok=True)
        tempfile.TemporaryFile(dir=folder).close()
    except OSError:
        return False
    return True


def _copy_kernels(source: Path, target: Path) -> None:
    """Each file appears whole, and an index after its code, since other processes may be reading."""
    for file in sorted(source.iterdir(), key=lambda file: file.suffix):
        partial = target / f"{file.name}.{os.getpid()}"
        shutil.copyfile(file, partial)
        partial.replace(target / file.name)


def _folder_of(module_name: str) -> Path:
    if module_name not in _folders:
        _folders[module_name] = writable_folder(_source_digest(module_name), candidate_roots())
    return _folders[module_name]


@cache
def _source_digest(module_name: str) -> str:
    """A hash of a module's name and source, and of the kernels, tuples and numbers that it imports."""
    module = sys.modules[module_name]
    digest = hashlib.sha256(module_name.encode() + Path(module.__file__ or "").read_bytes())
    homes = set()
    for name, value in vars(module).items():
        if numba.extending.is_jitted(value) or (isinstance(value, type) and issubclass(value, tuple)):
            homes.add(value.__module__)
        elif isinstance(value, int | float):
            digest.update(f"{name}={value}".encode())
    for home in sorted(homes - {module_name}):
        if home.startswith("solver."):
            digest.update(_source_digest(home).encode())
    return digest.hexdigest()[:16]
