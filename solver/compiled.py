"""The decorators for compiled code, and where it is cached."""

import hashlib
import os
import sys
import tempfile
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba

Function = TypeVar("Function", bound=Callable[..., Any])


def kernel(function: Function) -> Function:
    """Compile a function that allocates nothing and returns no array.

    Reference counting is off: on tuples of arrays it costs more than a short function's own work.
    """
    return _compile(function, _nrt=False)


def allocating_kernel(function: Function) -> Function:
    """Compile a function that may create arrays."""
    return _compile(function, _nrt=True)


def inner(function: Function) -> Function:
    """A `kernel` that only compiled code may call; doing without Python's entry point halves compile time."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True)


def vector_kernel(function: Function) -> Function:
    """An `inner` function whose sums may be reordered, so that they run on vector instructions."""
    return _compile(function, _nrt=False, no_cpython_wrapper=True, fastmath={"reassoc", "nsz", "contract"})


def view(function: Function) -> Function:
    """A function that returns views of its arguments, which a `kernel` may do only when it is inlined."""
    return cast(Function, numba.njit(inline="always")(function))


def _compile(function: Function, **flags: Any) -> Function:
    # numba notices a change to a function's own file only, and not to the files of those it calls.
    usual = numba.config.CACHE_DIR
    numba.config.CACHE_DIR = str(_cache_root() / _source_digest(function.__module__))
    try:
        jit = numba.njit(cache=True, nogil=True, error_model="numpy", no_cfunc_wrapper=True, **flags)
        return cast(Function, jit(function))
    finally:
        numba.config.CACHE_DIR = usual


@cache
def _cache_root() -> Path:
    if chosen := os.environ.get("NUMBA_CACHE_DIR"):
        return Path(chosen)
    user_cache = Path(os.environ.get("XDG_CACHE_HOME") or os.path.expanduser("~/.cache"))  # noqa: PTH111
    for root in (Path(__file__).parent / "__pycache__" / "kernels", user_cache / "hedgenet"):
        try:
            root.mkdir(parents=True, exist_ok=True)
        except OSError:
            continue
        if os.access(root, os.W_OK):
            return root
    return Path(tempfile.mkdtemp(prefix="hedgenet-kernels-"))


@cache
def _source_digest(module_name: str) -> str:
    """A hash of a module's source and that of the solver modules it takes names from."""
    module = sys.modules[module_name]
    digest = hashlib.sha256(Path(module.__file__ or "").read_bytes())
    homes = {getattr(value, "__module__", None) or "" for value in vars(module).values()}
    for home in sorted(homes - {module_name}):
        if home.startswith("solver."):
            digest.update(_source_digest(home).encode())
    return digest.hexdigest()[:16]
