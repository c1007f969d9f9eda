"""Solves each instance at risk weights 0 and 1, and has an independent checker recompute the solution."""

import json
import subprocess
import sys
import tempfile
from pathlib import Path

import click

from benchmarks.solver.harness import Case, cases_in, folder_argument, jobs_option, only_option, run_all
from solver.model.options import Options
from solver.solve import solve


def verdict(job: tuple[Case, float, float, Path]) -> tuple[bool, str]:
    case, risk_weight, seconds, checker = job
    solution = solve(case.read(), Options(risk_weight=risk_weight, time_limit=seconds))
    with tempfile.NamedTemporaryFile("w", suffix=".json") as file:
        json.dump(solution.to_document(), file)
        file.flush()
        done = subprocess.run([sys.executable, checker, case.path, file.name], capture_output=True, text=True)
    return done.returncode == 0, f"{case.name} at {risk_weight}: {(done.stdout + done.stderr).strip()}"


@click.command(help=__doc__)
@folder_argument
@click.argument("checker", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@only_option
@jobs_option
@click.option("--seconds", default=2.0)
def main(folder: Path, checker: Path, only: str | None, jobs: int, seconds: float) -> None:
    work = [(case, weight, seconds, checker) for case in cases_in(folder, only) for weight in (0, 1)]
    refused = [text for accepted, text in run_all(verdict, work, jobs) if not accepted]
    print(*refused, f"{len(work) - len(refused)} of {len(work)} solutions accepted.", sep="\n")
    sys.exit(bool(refused))


if __name__ == "__main__":
    main()
