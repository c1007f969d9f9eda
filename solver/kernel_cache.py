"""Where compiled code is kept: by its source, wherever that is installed, and by what it was compiled for.

Every cache is read where it lies, and code that none can store stays in memory. So there are no temporary
files, which a killed process would leave behind.
"""

import fcntl
import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from contextvars import ContextVar
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, IndexDataCacheFile, UserProvidedCacheLocator
from numba.core.registry import cpu_target

_DAMAGE = (EOFError, pickle.UnpicklingError)  # what reading a truncated file raises

_may_compile = ContextVar("may_compile", default=True)


class NotCachedError(Exception):
    """A kernel that no cache holds was called under `only_loading`."""


class KernelCache(FunctionCache):  # type: ignore[misc]
    """numba's own needs one writable folder, and misses a change to the file of a function that is called."""

    def __init__(self, function: Callable[..., Any]) -> None:
        usual = numba.config.CACHE_LOCATOR_CLASSES
        numba.config.CACHE_LOCATOR_CLASSES = f"{__name__}.{_Locator.__name__}"
        try:
            super().__init__(function)
        finally:
            numba.config.CACHE_LOCATOR_CLASSES = usual
        self._cache_file = _KernelFiles(_source_digest(function.__module__), self._impl.filename_base)


class _Locator(UserProvidedCacheLocator):  # type: ignore[misc]
    """Only names a kernel's files: `_KernelFiles` chooses their folder."""

    @classmethod
    def from_function(cls, function: Callable[..., Any], source: str) -> "_Locator":
        return cls(function, source)

    def ensure_cache_path(self) -> None:
        pass


class _KernelFiles:
    """One kernel's code, loaded from the first cache that has it and saved to the first that takes it."""

    def __init__(self, digest: str, name: str) -> None:
        self._digest, self._name = digest, name

    def load(self, key: object) -> object:
        for folder in _target_folders():
            with suppress(OSError, *_DAMAGE):
                if (code := self._files_in(folder).load(key)) is not None:
                    return code
        if not _may_compile.get():
            raise NotCachedError(self._name)
        return None

    def save(self, key: object, code: object) -> None:
        for folder in _target_folders():
            with suppress(OSError):
                (folder / self._digest).mkdir(parents=True, exist_ok=True)
                files = self._files_in(folder)
                try:
                    files.save(key, code)
                except _DAMAGE:
                    files.flush()
                    files.save(key, code)
                return

    def _files_in(self, folder: Path) -> Any:
        return IndexDataCacheFile(str(folder / self._digest), self._name, source_stamp=self._digest)


@contextmanager
def only_loading() -> Iterator[None]:
    """Within this, a kernel that would have to be compiled raises `NotCachedError`."""
    token = _may_compile.set(False)
    try:
        yield
    finally:
        _may_compile.reset(token)


def writable_folder() -> Path | None:
    """Where newly compiled code goes, if anywhere."""
    for folder in _target_folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return None


@contextmanager
def locked(folder: Path) -> Iterator[None]:
    """One process at a time, so that workers which start together do not all compile the same."""
    with ExitStack() as stack:
        with suppress(OSError):  # a file system without locks, or another user's lock file
            fcntl.flock(stack.enter_context((folder / "lock").open("a")), fcntl.LOCK_EX)
        yield


def candidate_roots() -> list[Path]:
    """Where a cache may be, the preferred place first."""
    chosen = os.environ.get("NUMBA_CACHE_DIR")
    roots = [*([Path(chosen)] if chosen else []), Path(__file__).parent / "__pycache__" / "kernels"]
    with suppress(RuntimeError):  # a user without a home
        roots.append(Path(os.environ.get("XDG_CACHE_HOME") or Path.home() / ".cache") / "hedgenet")
    return roots


def _target_folders() -> list[Path]:
    return [root / _target_name() for root in candidate_roots()]


def _target_name() -> str:
    """Code for another Python, numba or processor lies apart, so that neither overwrites the other."""
    processor = cpu_target.target_context.codegen().magic_tuple()
    digest = hashlib.sha256(repr(processor).encode()).hexdigest()[:12]
    return f"{sys.implementation.cache_tag}{sys.abiflags}-numba-{numba.__version__}-{digest}"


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
