"""Compiling the parts side by side. numba compiles on one core, so each core gets a process."""

import gc
import os
import subprocess
import sys
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from select import select
from typing import IO

from solver.warmup.parts import PARTS

MOST_PROCESSES = 4  # the longest chain of parts leaves no work for more


def compile_on_every_core(say: Callable[[str], object]) -> None:
    """Fills the cache as far as it can; the caller's own process meets any error again, and reports it."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1
    waiting, done = list(PARTS), list[str]()
    with suppress(OSError), ExitStack() as stack:
        idle = [_start(stack) for _ in range(min(cores, MOST_PROCESSES))]
        busy: dict[IO[str], IO[str]] = {}
        while waiting or busy:
            say(f"Compiling the solver, once: {len(done)} of {len(PARTS)} parts")
            for name in [name for name in waiting if PARTS[name].after in (None, *done)][: len(idle)]:
                orders, answers = idle.pop()
                print(name, file=orders, flush=True)
                busy[answers] = orders
                waiting.remove(name)
            answers = select(list(busy), [], [])[0][0]
            if (name := answers.readline().strip()) not in PARTS:
                return
            done.append(name)
            idle.append((busy.pop(answers), answers))


def serve() -> None:
    """Run the parts that the input names, until it ends."""
    gc.set_threshold(200_000, 50, 50)  # numba makes millions of objects, and few are garbage
    for name in sys.stdin:
        PARTS[name.strip()].run()
        print(name, end="", flush=True)


def _start(stack: ExitStack) -> tuple[IO[str], IO[str]]:
    # This very copy of the solver, wherever the caller found it.
    script = f"import sys; sys.path.insert(0, sys.argv[1]); from {__name__} import serve; serve()"
    process = subprocess.Popen(
        [sys.executable, "-P", "-c", script, str(Path(__file__).parents[2])],
        stdin=subprocess.PIPE,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
        text=True,
    )
    stack.enter_context(process)
    stack.callback(process.kill)
    assert process.stdin is not None
    assert process.stdout is not None
    return process.stdin, process.stdout
