"""A short run of ours beside long runs of a peer, in turns on the same machine.

PEER is a Python program that takes a file, seconds and a form, and prints a solution document.
"""

import json
import subprocess
import sys
from itertools import product
from math import inf
from pathlib import Path

import click

from benchmarks.solver.harness import (
    Case,
    cases_in,
    folder_argument,
    jobs_option,
    only_option,
    percent,
    print_table,
    run_all,
)
from solver.model.options import Options
from solver.solve import solve

FORMS = "weak", "strong"
PATIENCE = 2.5  # times its limit, after which a peer counts as having no design


def objective_of(job: tuple[Case, tuple[Path | None, str, float]]) -> float:
    case, (peer, form, seconds) = job
    if peer is None:
        return solve(case.read(), Options(risk_weight=0, time_limit=seconds)).objective or inf
    command = [sys.executable, str(peer), str(case.path), str(seconds), form]
    try:
        done = subprocess.run(command, stdout=subprocess.PIPE, check=True, timeout=PATIENCE * seconds)
    except subprocess.TimeoutExpired:
        return inf
    return float(json.loads(done.stdout)["objective"] or inf)


@click.command(help=__doc__)
@folder_argument
@click.argument("peer", type=click.Path(exists=True, dir_okay=False, path_type=Path))
@only_option
@jobs_option
@click.option("--seconds", default=10.0)
@click.option("--peer-seconds", default=60.0)
def main(folder: Path, peer: Path, only: str | None, jobs: int, seconds: float, peer_seconds: float) -> None:
    cases = cases_in(folder, only)
    runs: list[tuple[Path | None, str, float]] = [(None, "", seconds)]
    runs += [(peer, form, peer_seconds) for form in FORMS]
    found, rows = run_all(objective_of, product(cases, runs), jobs), []
    for case in cases:
        ours, *theirs = (next(found) for _ in runs)
        rows.append([case.name, f"{ours:,.2f}", *(percent(100 * (each / ours - 1)) for each in theirs)])
        click.echo("  ".join(rows[-1]), err=True)
    print_table(["Instance", "Ours", *(f"Peer above ours, {form}" for form in FORMS)], rows)


if __name__ == "__main__":
    main()
