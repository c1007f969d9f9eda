import os
import signal
import subprocess
import sys
import time
from pathlib import Path

import numpy as np
import pytest

from solver.mip.model import build_model
from solver.mip.process import MipSolver, SolverDiedError
from solver.model.options import Options
from solver.network.lowering import Lowering
from solver.solve import solve
from tests.solver.grasp.cases import small_instance
from tests.solver.known import two_routes

LONG = 600


def easy_model():
    return build_model(Lowering(small_instance([("a", 0, 1, 5, 1), ("b", 0, 1, 9, 1)], [(0, 1)], [[2]])))


def hard_model():
    """Tight capacities and high fixed costs on a complete graph: far from solved when any test ends."""
    rng, nodes = np.random.default_rng(0), 20
    pairs = list(zip(*np.triu_indices(nodes, 1), strict=True))
    edges = [(f"e{edge}", *ends, rng.uniform(500, 1500), rng.random()) for edge, ends in enumerate(pairs)]
    commodities = [rng.choice(nodes, 2, replace=False) for _ in range(nodes)]
    demand, capacity = rng.uniform(60, 100, (1, nodes)), rng.uniform(50, 80, (1, len(edges)))
    return build_model(Lowering(small_instance(edges, commodities, demand, capacity=capacity)))


def everything(model):
    return np.ones(model.decisions)


def assert_usable(mip):
    result = mip.solve(easy_model(), seconds=LONG)
    assert (result.designs[-1].tolist(), result.bound, result.finished) == (
        [True, False],
        pytest.approx(7),
        True,
    )


def is_running(pid):
    state = subprocess.run(["ps", "-o", "stat=", "-p", str(pid)], capture_output=True, text=True).stdout
    return state.strip()[:1] not in ("", "Z")


def wait_until_gone(pid):
    deadline = time.monotonic() + 60
    while is_running(pid):
        assert time.monotonic() < deadline
        time.sleep(0.02)


def test_one_quiet_child_serves_many_solves_and_ends_with_the_solver(capfd):
    with MipSolver() as mip:
        assert mip._child is None
        assert_usable(mip)
        pid = mip._child.pid
        os.kill(pid, signal.SIGINT)
        assert mip.solve(easy_model(), seconds=np.inf, threads=2, seed=2**53 - 1).finished
        assert_usable(mip)
        assert mip._child.pid == pid
        assert is_running(pid)
    assert not is_running(pid)
    assert capfd.readouterr() == ("", "")


def test_a_stop_keeps_what_was_streamed(mip):
    model, designs, bounds = hard_model(), [], []
    result = mip.solve(
        model,
        seconds=LONG,
        start=everything(model),
        on_design=designs.append,
        on_bound=bounds.append,
        should_stop=lambda: bool(designs) and len(bounds) > 1,
    )
    assert not result.finished
    assert np.array_equal(result.designs, designs)
    assert bounds == sorted(set(bounds))
    assert result.bound == bounds[-1]
    assert_usable(mip)


def test_the_deadline_holds_when_the_child_does_not_answer(mip):
    assert_usable(mip)
    pid = mip._child.pid
    os.kill(pid, signal.SIGSTOP)
    result = mip.solve(hard_model(), seconds=0.05)
    assert (result.designs, result.bound, result.finished) == ((), -np.inf, False)
    wait_until_gone(pid)
    assert_usable(mip)


def test_no_time_starts_no_child():
    with MipSolver() as mip:
        assert not mip.solve(easy_model(), seconds=0).finished
        assert not mip.solve(easy_model(), seconds=LONG, should_stop=lambda: True).finished
        assert mip._child is None


def test_a_child_started_through_a_launcher_script_answers(tmp_path, monkeypatch):
    launcher = tmp_path / "python"
    launcher.write_text(f'#!/bin/sh\n"{sys.executable}" "$@"\nexit $?\n')
    launcher.chmod(0o755)
    monkeypatch.setattr(sys, "executable", str(launcher))
    with MipSolver() as mip:
        assert_usable(mip)


@pytest.mark.parametrize(("program", "cause"), [("false", "exit code 1"), ("/nowhere", "could not start")])
def test_a_solve_whose_child_fails_is_an_error(program, cause, monkeypatch):
    monkeypatch.setattr(sys, "executable", program)
    with pytest.raises(SolverDiedError, match=cause):
        solve(two_routes(), Options(method="exact", time_limit=LONG))


def test_a_child_that_dies_is_an_error(mip):
    with pytest.raises(SolverDiedError, match="was killed"):
        mip.solve(hard_model(), seconds=LONG, on_bound=lambda _: mip._child and mip._child.kill())
    assert_usable(mip)
    mip._child.kill()
    mip._child.wait()
    assert_usable(mip)


def test_a_failing_callback_leaves_the_solver_usable(mip):
    with pytest.raises(ZeroDivisionError):
        mip.solve(hard_model(), seconds=LONG, on_bound=lambda _: 1 / 0)
    assert_usable(mip)


def test_a_busy_child_dies_with_its_killed_parent():
    script = (
        "from tests.solver.mip.test_process import *; mip = MipSolver();"
        "die = lambda _: (print(mip._child.pid, flush=True), os.kill(os.getpid(), signal.SIGKILL));"
        "mip.solve(hard_model(), seconds=LONG, on_bound=die)"
    )
    parent = subprocess.run(
        [sys.executable, "-c", script], stdout=subprocess.PIPE, cwd=Path(__file__).parents[3]
    )
    assert parent.returncode == -signal.SIGKILL
    wait_until_gone(int(parent.stdout))
