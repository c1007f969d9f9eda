"""What the service's processes share: how they are started, and how they learn to stop."""

import ctypes
import os
import signal
import sys
import threading
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

_PR_SET_PDEATHSIG = 1
_PARENT_VARIABLE = "_HEDGENET_PARENT"


def module_command(module: str, *arguments: str) -> list[str]:
    # -P keeps the working directory, which may hold a `solver.py` of the user's, off the import path.
    return [sys.executable, "-P", "-m", module, *arguments]


def child_environment() -> dict[str, str]:
    """The environment for a process that calls `end_with_parent`."""
    return {**os.environ, _PARENT_VARIABLE: str(os.getpid())}


def end_with_parent(by: signal.Signals) -> None:
    """On Linux, get this signal when the thread that started us ends, if it asked for that."""
    parent = os.environ.pop(_PARENT_VARIABLE, None)
    if parent is None or sys.platform != "linux":
        return
    ctypes.CDLL(None).prctl(_PR_SET_PDEATHSIG, int(by))
    if os.getppid() != int(parent):  # it ended while we were starting
        signal.raise_signal(by)


def stop_signal() -> threading.Event:
    """An event that SIGTERM, Ctrl-C and a closed terminal set."""
    stopping = threading.Event()

    def handle(*_: object) -> None:
        # The handler may interrupt a `wait` that holds the event's lock, so another thread sets it.
        threading.Thread(target=stopping.set).start()

    for number in _stop_signals():
        signal.signal(number, handle)
    return stopping


def _stop_signals() -> list[signal.Signals]:
    is_under_nohup = signal.getsignal(signal.SIGHUP) == signal.SIG_IGN
    return [signal.SIGTERM, signal.SIGINT, *[signal.SIGHUP] * (not is_under_nohup)]


@contextmanager
def unwind_when_stopped() -> Iterator[None]:
    """Let SIGTERM and a closed terminal act like Ctrl-C, so that unfinished files are removed."""
    usual = {number: signal.signal(number, signal.default_int_handler) for number in _stop_signals()}
    try:
        yield
    finally:
        for number, handler in usual.items():
            signal.signal(number, handler)


def give_way() -> None:
    """Lower this process's priority, so that an API or database on the same cores still answers promptly."""
    niceness = os.nice(5)
    # Where Linux shares the processor by session, a session's leader must lower the session's too.
    if os.getsid(0) == os.getpid():
        with suppress(OSError):
            Path("/proc/self/autogroup").write_text(str(niceness))
