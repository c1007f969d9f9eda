"""A row of the table, and a stopwatch."""

import time
from collections.abc import Callable
from dataclasses import dataclass


@dataclass(frozen=True)
class Row:
    what: str
    target: str
    measured: str
    met: bool

    def __str__(self) -> str:
        return f"| {self.what} | {self.target} | {self.measured}{'' if self.met else ' (missed)'} |"


def within(what: str, target: float, seconds: float, note: str = "") -> Row:
    return Row(what, f"{target:g} s", f"{seconds:.2f} s{note}", seconds <= target)


def timed(action: Callable[[], object]) -> float:
    began = time.perf_counter()
    action()
    return time.perf_counter() - began
