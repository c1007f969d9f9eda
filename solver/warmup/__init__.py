"""Compiles every kernel, or loads it from the cache, so that no solve spends its own time on that."""

import threading
from collections.abc import Callable
from functools import cache

from solver import kernel_cache
from solver.warmup.parts import PARTS
from solver.warmup.processes import compile_on_every_core

_lock = threading.Lock()


def warm_up(say: Callable[[str], object] = lambda news: None) -> None:
    """Takes a minute the first time in an installation, and tells `say` how far it is; later, a second."""
    with _lock:
        if not _load.cache_info().currsize and kernel_cache.is_cold():
            with kernel_cache.compiling():
                if kernel_cache.is_cold():
                    compile_on_every_core(say)
        _load()


@cache
def _load() -> None:
    """Whatever the other processes did not compile is compiled here."""
    for part in PARTS.values():
        part.run()
