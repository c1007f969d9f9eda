"""Real instances, judged by the independent checker that lies beside them."""

import json
import subprocess
import sys

import pytest

from solver.formats.files import read_instance
from solver.model.options import Options
from solver.solve import solve
from tests.benchmark_files import BENCH, needs_bench

pytestmark = needs_bench


@pytest.mark.parametrize(
    ("name", "risk_weight"),
    [
        ("paper/ft-1.json", 1),
        ("canad/r10.9.dow", 0),
        ("netdes/network-30-10-L-01.json", 1),
        ("stochastic/r04.7-0.2-16.json", 0),
    ],
)
def test_the_checker_accepts_the_solution(name, risk_weight, tmp_path):
    solution = solve(
        read_instance(BENCH / name).instance, Options(risk_weight=risk_weight, iterations=3, time_limit=120)
    )
    (tmp_path / "solution.json").write_text(json.dumps(solution.to_document()))
    command = [
        sys.executable,
        BENCH.parent / "tools" / "check_solution.py",
        BENCH / name,
        tmp_path / "solution.json",
    ]
    assert subprocess.run(command, capture_output=True, text=True).stdout == "ok\n"


@pytest.mark.parametrize(
    ("name", "optimum"), [("formats/r04.7.dow", 68291.67), ("netdes/network-10-10-L-01.json", 88557.3)]
)
def test_published_optima_are_proven(name, optimum):
    solution = solve(read_instance(BENCH / name).instance, Options(risk_weight=0, time_limit=120))
    assert (solution.status, solution.objective) == ("optimal", pytest.approx(optimum, rel=1e-4))


def test_an_infeasible_instance_is_reported_with_its_cause():
    solution = solve(read_instance(BENCH / "formats" / "r01.7.dow").instance)
    (scenario,) = solution.diagnosis.scenarios
    assert solution.status == "infeasible"
    assert scenario.shortfall == pytest.approx(95)
    assert scenario.bottlenecks
