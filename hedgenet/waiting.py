"""While work goes on: a line of progress, and an interrupt that only asks it to stop."""

import signal
import sys
import threading
from contextlib import suppress
from typing import Any, Self

from solver.model.solution import Progress
from solver.wording import amount, is_proof, proven_gap

QUIET_SECONDS = 1.0  # work that ends sooner shows nothing
_REDRAW_SECONDS = 0.25
_LOG_SECONDS = 5.0  # where a line cannot be redrawn


class Waiting:
    """Loads the solver on entry. Then the first interrupt sets `should_stop`; a second acts as usual."""

    def __init__(self, shows_progress: bool) -> None:
        self._line = "Loading the solver (the first run compiles it, for a minute or two)"
        self._steps = ""
        self._interrupted, self._ended = threading.Event(), threading.Event()
        self._display = threading.Thread(target=self._show if shows_progress else None, daemon=True)
        self._usual_handler: Any = None

    def __enter__(self) -> Self:
        self._display.start()
        try:
            from solver.warmup import warm_up

            warm_up(self._say)
        except BaseException:
            self.__exit__()
            raise
        with suppress(ValueError):  # only the main thread gets signals
            self._usual_handler = signal.signal(signal.SIGINT, self._interrupt)
        return self

    def __exit__(self, *_: object) -> None:
        self._restore_handler()
        self._ended.set()
        self._display.join()

    def should_stop(self) -> bool:
        return self._interrupted.is_set()

    def on_progress(self, progress: Progress) -> None:
        found = progress.solution
        best = "no plan yet" if found.objective is None else f"best objective {amount(found.objective)}"
        gap = f"  gap {proven_gap(found.gap)}" if is_proof(found.gap) else ""
        self._line = f"{found.seconds:.1f} s  {best}{gap}"

    def on_result(self, seconds: float, result: dict[str, Any] | None) -> None:
        self._steps = "{done:,} of {total:,} steps".format(**result["steps"]) if result else self._steps
        self._line = f"{seconds:.1f} s  {self._steps}"

    def _say(self, line: str) -> None:
        self._line = line

    def _interrupt(self, *_: object) -> None:
        self._interrupted.set()
        self._restore_handler()

    def _restore_handler(self) -> None:
        if self._usual_handler is not None:
            signal.signal(signal.SIGINT, self._usual_handler)

    def _show(self) -> None:
        in_notebook = type(sys.stdout).__module__.startswith("ipykernel")
        stream = sys.stdout if in_notebook else sys.stderr  # a notebook shows stderr as an error
        redraws = in_notebook or stream.isatty()
        width, pause = 0, QUIET_SECONDS
        while not self._ended.wait(pause):
            width, pause = max(width, len(self._line)), _REDRAW_SECONDS if redraws else _LOG_SECONDS
            print(
                f"\r{self._line:{width}}" if redraws else f"{self._line}\n", end="", file=stream, flush=True
            )
        if redraws and width:
            print(f"\r{'':{width}}\r", end="", file=stream, flush=True)
