"""Solving MIPs in a child process, because only a kill stops HiGHS promptly."""

import math
import os
import pickle
import signal
import subprocess
import sys
import threading
import time
from collections.abc import Callable, Generator
from contextlib import closing, suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import Any, Self

from solver.arrays import Floats
from solver.mip.child import run_highs
from solver.mip.findings import Findings, MipResult
from solver.mip.program import Model

Message = tuple[str, Any]

_POLL_SECONDS = 0.01
_GRACE_SECONDS = 0.04  # for HiGHS to stop by itself, which saves starting another child
_MAX_INT = 2**31 - 1

# On a small model with a good design known, plain branching ends several times sooner than HiGHS's defaults.
_LEAN_MAX_DECISIONS = 50
_LEAN_SETTINGS = {
    "mip_allow_cut_separation_at_nodes": False,
    "mip_allow_restart": False,
    "mip_detect_symmetry": False,
    "mip_find_analytic_centre": False,
    "mip_heuristic_run_feasibility_jump": False,
    "mip_heuristic_run_rens": False,
    "mip_heuristic_run_rins": False,
    "mip_heuristic_run_root_reduced_cost": False,
    "mip_pscost_minreliable": 0,
}


class SolverDiedError(RuntimeError):
    """The process that runs HiGHS could not start, or ended without an answer."""


class MipSolver:
    """Solves one model at a time. Its child starts when it is needed, and dies with this process."""

    def __init__(self, most_entries_here: int = 0) -> None:
        """Models up to that size, which HiGHS drops at once when told, are solved without the child."""
        self._most_entries_here = most_entries_here
        self._child: subprocess.Popen[bytes] | None = None
        self._killed: list[subprocess.Popen[bytes]] = []

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        if self._child is not None:
            self._kill()
        while self._killed:
            _reap(self._killed.pop())

    def solve(
        self,
        model: Model,
        *,
        seconds: float,
        gap: float = 0.0,
        tolerance: float = 0.0,
        nodes: int | None = None,
        start: Floats | None = None,
        cutoff: float | None = None,
        seed: int = 0,
        threads: int = 1,
        on_design: Callable[[Floats], object] | None = None,
        on_bound: Callable[[float], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
    ) -> MipResult:
        """Search for designs whose cost in the model is at most `cutoff`.

        It ends within a relative `gap` or an absolute `tolerance` of the best. Callbacks run in this thread.
        """
        if seconds <= 0 or (should_stop and should_stop()):
            return MipResult((), -math.inf, False)
        deadline = time.monotonic() + seconds
        ceiling = math.inf if cutoff is None else float(cutoff)
        lean = model.decisions <= _LEAN_MAX_DECISIONS and (start is not None or cutoff is not None)
        options = {
            **(_LEAN_SETTINGS if lean else {}),
            "small_matrix_value": 1e-12,
            "mip_rel_gap": float(gap),
            "mip_abs_gap": tolerance / model.cost_unit,
            "mip_max_nodes": nodes or _MAX_INT,
            "objective_bound": (ceiling - model.offset) / model.cost_unit,
            "random_seed": int(seed) % _MAX_INT,
            "threads": int(threads),
            "parallel": "on" if threads > 1 else "off",
        }

        def must_end() -> bool:
            return time.monotonic() > deadline + _GRACE_SECONDS or bool(should_stop and should_stop())

        found = Findings(model, ceiling, on_design, on_bound)
        request = _request(model, start, deadline, options)
        if model.rows.matrix.nnz < self._most_entries_here:
            # Callbacks wait until HiGHS has returned: it cannot pass their errors on.
            messages: list[Message] = []
            finished = run_highs(request, lambda *message: messages.append(message), must_end)
            for kind, value in (*messages, ("done", finished)):
                found.take(kind, value)
        else:
            with closing(self._answers(request, must_end)) as answers:
                for kind, value in answers:
                    found.take(kind, value)
        return found.result

    def _answers(
        self, request: dict[str, Any], must_end: Callable[[], bool]
    ) -> Generator[Message, None, None]:
        """The child's messages. It is killed unless it gets to the last one."""
        try:
            child = self._living_child()
        except OSError as error:
            raise SolverDiedError(f"the MIP solver's process could not start: {error}") from error
        inbox: SimpleQueue[Message] = SimpleQueue()
        courier = threading.Thread(target=_exchange, args=(child, request, inbox), daemon=True)
        kind = ""
        try:
            courier.start()
            while kind not in ("done", "died") and not must_end():
                try:
                    kind, value = inbox.get(timeout=_POLL_SECONDS)
                except Empty:
                    continue
                yield kind, value
            with suppress(subprocess.TimeoutExpired):
                child.wait(1 if kind == "died" else 0)
        finally:
            code = child.returncode or -signal.SIGKILL
            if kind != "done":
                self._kill()
        if kind == "died":
            cause = "was killed, perhaps for lack of memory" if code < 0 else f"ended with exit code {code}"
            raise SolverDiedError(f"the MIP solver's process {cause} before it had an answer")
        courier.join(2 * _POLL_SECONDS)
        while not inbox.empty():
            yield inbox.get()

    def _living_child(self) -> subprocess.Popen[bytes]:
        if self._child is not None and self._child.poll() is not None:
            self._kill()
        if self._child is None:
            self._child = subprocess.Popen(
                [sys.executable, "-P", str(Path(__file__).with_name("child.py"))],
                stdin=subprocess.PIPE,
                stdout=subprocess.PIPE,
                env={**os.environ, "OPENBLAS_NUM_THREADS": "1"},
                process_group=0,  # out of reach of a terminal's Ctrl-C, even while it starts
            )
        return self._child

    def _kill(self) -> None:
        """A large process takes a while to go, so it is waited for later."""
        assert self._child is not None
        with suppress(ProcessLookupError):
            os.killpg(self._child.pid, signal.SIGKILL)  # with whatever a launcher script started
        while self._killed and self._killed[0].poll() is not None:
            _reap(self._killed.pop(0))
        self._killed.append(self._child)
        self._child = None


def _request(model: Model, start: Floats | None, deadline: float, options: dict[str, Any]) -> dict[str, Any]:
    matrix, row_lower, row_upper = model.rows
    return {
        "decisions": model.decisions,
        "whole": model.whole,
        "cost": model.cost,
        "upper": model.upper,
        "row_lower": row_lower,
        "row_upper": row_upper,
        "column_start": matrix.indptr,
        "row_index": matrix.indices,
        "values": matrix.data,
        "start": start,
        "deadline": deadline,
        "options": options,
    }


def _exchange(child: subprocess.Popen[bytes], request: dict[str, Any], inbox: SimpleQueue[Message]) -> None:
    """Send a request and pass on the answers. Both can block, so this has a thread of its own."""
    assert child.stdin is not None
    assert child.stdout is not None
    try:
        pickle.dump(request, child.stdin, protocol=5)
        child.stdin.flush()
        kind = ""
        while kind != "done":
            kind, value = pickle.load(child.stdout)
            inbox.put((kind, value))
    except (OSError, EOFError, ValueError, MemoryError, pickle.UnpicklingError):
        inbox.put(("died", None))


def _reap(child: subprocess.Popen[bytes]) -> None:
    child.wait()
    for pipe in filter(None, (child.stdin, child.stdout)):
        with suppress(OSError):
            pipe.close()
