"""The script that runs HiGHS. It imports nothing from the solver, so that it starts fast.

It reads pickled requests from its input, and answers each with `(kind, value)` messages: "design" and
"bound" as they are found, then "work" in pivots and "done" with whether the search came to its end.
"""

import math
import os
import pickle
import select
import signal
import sys
import threading
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import highspy
import numpy as np

Send = Callable[[str, Any], None]


def main() -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with_the_solve, daemon=True).start()
    with suppress(OSError):  # when memory runs out, Linux should take this process rather than the run
        Path("/proc/self/oom_score_adj").write_text("1000")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS can print even when told not to

    def send(kind: str, value: Any) -> None:
        answers.write(pickle.dumps((kind, value)))
        answers.flush()

    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError):
        while True:
            request = pickle.load(sys.stdin.buffer)
            highspy.Highs.resetGlobalScheduler(True)  # or the first request's thread count would stay
            send("done", run_highs(request, send))
    os._exit(0)


def _exit_with_the_solve() -> None:
    # Not PR_SET_PDEATHSIG, which fires when the thread that started this process ends.
    # Nor the parent's id, since a launcher script may stand between: the pipe's writer is the solve itself.
    hang_up = select.poll()
    hang_up.register(sys.stdin.fileno(), select.POLLHUP)
    hang_up.poll()
    os._exit(0)


def _load(request: dict[str, Any]) -> Any:
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **request["options"]}.items():
        highs.setOptionValue(name, value)
    cost, values = request["cost"], request["values"]
    status = highs.passModel(
        len(cost),
        len(request["row_lower"]),
        len(values),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        0.0,
        cost,
        np.zeros(len(cost)),
        request["upper"],
        request["row_lower"],
        request["row_upper"],
        request["column_start"],
        request["row_index"],
        values,
        request["whole"].astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        raise RuntimeError("HiGHS refused the model")
    # An idle integer column: a model with no free edge, or with nothing at all, is then a MIP like any other.
    highs.addVar(0, 0)
    highs.changeColIntegrality(len(cost), highspy.HighsVarType.kInteger)
    if request["start"] is not None:
        columns = np.append(np.arange(request["decisions"]), len(cost)).astype(np.int32)
        highs.setSolution(len(columns), columns, np.append(request["start"], 0.0))
    return highs


def run_highs(request: dict[str, Any], send: Send, should_stop: Callable[[], bool] = bool) -> bool:
    """Returns whether the search came to its end."""
    highs = _load(request)
    cutoff = request["options"]["objective_bound"]
    best_bound = -math.inf

    def report_design(objective: float, values: Any) -> None:
        if objective <= cutoff:
            send("design", np.rint(values[: request["decisions"]]) + 0.0)

    def report_bound(bound: float) -> None:
        nonlocal best_bound
        if best_bound < bound < math.inf:
            best_bound = bound
            send("bound", bound)

    def look_up(event: Any) -> None:
        report_bound(event.data_out.mip_dual_bound)
        if should_stop():
            event.interrupt()

    highs.cbMipImprovingSolution += lambda event: report_design(
        event.data_out.objective_function_value, event.data_out.mip_solution
    )
    highs.cbMipInterrupt += look_up
    highs.setOptionValue("time_limit", max(request["deadline"] - time.monotonic(), 0.0))
    highs.run()

    status, info, statuses = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):  # the cost has a floor
        send("bound", math.inf)
        return True
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        report_design(info.objective_function_value, highs.getSolution().col_value)
    # With no node count, time ran out on the start design, before the search set its bound.
    if (
        status in (statuses.kOptimal, statuses.kTimeLimit, statuses.kSolutionLimit)
        and info.mip_node_count >= 0
    ):
        report_bound(info.mip_dual_bound)
    send("work", info.simplex_iteration_count)
    return bool(status == statuses.kOptimal)


if __name__ == "__main__":
    main()
