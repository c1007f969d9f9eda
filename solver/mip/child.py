"""The script that runs HiGHS. It imports nothing from the solver, so that it starts fast.

It reads pickled requests from its input, and answers each with `(kind, value)` messages: "design" and
"bound" as they are found, then "done" with whether the search came to its end.
"""

import math
import os
import pickle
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


def main(parent: int) -> None:
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_exit_with, args=(parent,), daemon=True).start()
    with suppress(OSError):  # when memory runs out, Linux should take this process rather than the run
        Path("/proc/self/oom_score_adj").write_text("1000")
    answers = os.fdopen(os.dup(1), "wb")
    os.dup2(os.open(os.devnull, os.O_WRONLY), 1)  # HiGHS can print even when told not to

    def send(kind: str, value: Any) -> None:
        answers.write(pickle.dumps((kind, value)))
        answers.flush()

    with suppress(EOFError, pickle.UnpicklingError, BrokenPipeError, MemoryError):
        while True:
            send("done", _solve(pickle.load(sys.stdin.buffer), send))
    os._exit(0)


def _exit_with(parent: int) -> None:
    # Not PR_SET_PDEATHSIG, which fires when the thread that started this process ends.
    while os.getppid() == parent:
        time.sleep(0.05)
    os._exit(0)


def _load(request: dict[str, Any]) -> Any:
    highspy.Highs.resetGlobalScheduler(True)  # or the first request's thread count would stay
    highs = highspy.Highs()
    for name, value in {"output_flag": False, **request["options"]}.items():
        highs.setOptionValue(name, value)
    cost, values, binaries = request["cost"], request["values"], request["binaries"]
    status = highs.passModel(
        len(cost),
        len(request["row_lower"]),
        len(values),
        int(highspy.MatrixFormat.kColwise),
        int(highspy.ObjSense.kMinimize),
        request["offset"],
        cost,
        np.zeros(len(cost)),
        request["upper"],
        request["row_lower"],
        request["row_upper"],
        request["column_start"],
        request["row_index"],
        values,
        (np.arange(len(cost)) < binaries).astype(np.int32),
    )
    if status == highspy.HighsStatus.kError:
        return None
    # An idle integer column: a model with no free edge, or with nothing at all, is then a MIP like any other.
    highs.addVar(0, 0)
    highs.changeColIntegrality(len(cost), highspy.HighsVarType.kInteger)
    if request["start"] is not None:
        columns = np.append(np.arange(binaries), len(cost)).astype(np.int32)
        highs.setSolution(len(columns), columns, np.append(request["start"], 0.0))
    return highs


def _solve(request: dict[str, Any], send: Send) -> bool:
    highs = _load(request)
    if highs is None:
        return False
    cutoff = request["options"]["objective_bound"]
    best_bound = -math.inf

    def report_design(objective: float, values: Any) -> None:
        if objective <= cutoff:
            send("design", np.asarray(values[: request["binaries"]]) > 0.5)

    def report_bound(bound: float) -> None:
        nonlocal best_bound
        if best_bound < bound < math.inf:
            best_bound = bound
            send("bound", bound)

    highs.cbMipImprovingSolution += lambda event: report_design(
        event.data_out.objective_function_value, event.data_out.mip_solution
    )
    highs.cbMipInterrupt += lambda event: report_bound(event.data_out.mip_dual_bound)
    highs.setOptionValue("time_limit", max(request["deadline"] - time.monotonic(), 0.0))
    highs.run()

    status, info, statuses = highs.getModelStatus(), highs.getInfo(), highspy.HighsModelStatus
    if status in (statuses.kInfeasible, statuses.kUnboundedOrInfeasible):  # no cost is negative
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
    return bool(status == statuses.kOptimal)


if __name__ == "__main__":
    main(int(sys.argv[1]))
