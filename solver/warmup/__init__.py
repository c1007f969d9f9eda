"""Compiles every kernel, or loads it from the cache, so that no solve spends its own time on that."""

import logging
import threading
from collections.abc import Callable
from functools import cache

from solver import kernel_cache
from solver.warmup.parts import PARTS, Part
from solver.warmup.processes import compile_on_every_core

log = logging.getLogger(__name__)
_lock = threading.Lock()


def warm_up(say: Callable[[str], object] = log.info) -> None:
    """Takes a minute the first time in an installation, and tells `say` how far it is; later, a second."""
    with _lock:
        if _load():
            return
        if (folder := kernel_cache.writable_folder()) is None:
            _compile_here(say, "Compiling the solver at every start, until NUMBA_CACHE_DIR is writable")
            return
        say("Compiling the solver, once")
        with kernel_cache.locked(folder):
            if not _load():  # another process may have compiled it meanwhile
                compile_on_every_core(say)
            if not _load():
                _compile_here(say, "Compiling the solver in one process")


def _load() -> bool:
    """False if the cache is cold. Loading is the test, so it does not matter why a kernel is missing."""
    try:
        with kernel_cache.only_loading():
            for part in PARTS.values():
                _run_once(part)
    except kernel_cache.NotCachedError:
        return False
    return True


def _compile_here(say: Callable[[str], object], news: str) -> None:
    for done, part in enumerate(PARTS.values()):
        say(f"{news}: {done} of {len(PARTS)} parts")
        _run_once(part)


@cache
def _run_once(part: Part) -> None:
    part.run()
