"""A small real solve in a process of its own, to show that this machine can solve."""

import signal
import subprocess
import sys

from service.processes import child_environment, end_with_parent, give_way, module_command


def solving_fault(seconds: float) -> str | None:
    """Why runs would fail here, or None."""
    try:
        done = subprocess.run(
            module_command("worker.trial"),
            env=child_environment(),
            stdin=subprocess.DEVNULL,
            capture_output=True,
            text=True,
            timeout=seconds,
            check=False,
        )
    except subprocess.TimeoutExpired:
        return f"a trial solve did not end within {seconds:g} s (HEDGENET_STARTUP_SECONDS)"
    last_words = done.stderr.strip().rpartition("\n")[2] or f"exit status {done.returncode}"
    return f"a trial solve failed: {last_words}" if done.returncode else None


def _solve() -> None:
    end_with_parent(signal.SIGKILL)
    give_way()
    # Late, because the process that asks for the trial need not load the solver.
    from solver.formats.document import load_document
    from solver.formats.examples import example_document
    from solver.model.options import Options
    from solver.solve import solve

    instance = load_document(example_document("bakery")).instance
    for method in ("hybrid", "exact"):  # the compiled code, and HiGHS in its child process
        if (status := solve(instance, Options(method=method)).status) != "optimal":
            sys.exit(f"the method {method} ended with the status {status} on the bakery example")


if __name__ == "__main__":
    _solve()
