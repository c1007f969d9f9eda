"""Runs a folder of instances against its references, and beside HiGHS on request."""

import json
import time
from dataclasses import asdict
from pathlib import Path

import click

from benchmarks.solver.harness import (
    Case,
    cases_in,
    folder_argument,
    jobs_option,
    only_option,
    run_all,
    traced_solve,
)
from benchmarks.solver.quality_report import HIGHS_FORMS, Run, plot_convergence, print_report
from solver.mip.model import build_model
from solver.mip.process import MipSolver
from solver.model.objective import Objective
from solver.model.options import Options
from solver.routing.pricing import Pricer


def run_hybrid(case: Case, seed: int, seconds: float) -> Run:
    solution, trace = traced_solve(
        case.read(), Options(risk_weight=0, time_limit=seconds, seed=seed, memory="off")
    )
    proven = solution.status == "optimal"
    return Run(case.name, "hybrid", seed, trace, solution.lower_bound or 0.0, solution.seconds, proven)


def run_highs(case: Case, form: str, seconds: float) -> Run:
    """The textbook extensive form on HiGHS's defaults. Building it and pricing its designs are not timed."""
    instance, found = case.read(), []
    pricer = Pricer(instance)
    model = build_model(pricer.lowering, strong=form == "strong", merge=not pricer.lowering.is_plain)
    with MipSolver() as mip:
        start = time.monotonic()
        result = mip.solve(
            model,
            seconds=seconds,
            gap=1e-4,
            on_design=lambda design: found.append((time.monotonic() - start, design)),
        )
        took = time.monotonic() - start
    trace = [
        (when, pricing.value(Objective()))
        for when, design in found
        if (pricing := pricer.price(pricer.lowering.decisions.design_of(design)))
    ]
    return Run(case.name, form, 0, trace, max(result.bound, 0.0), took, result.finished)


def run_one(job: tuple[Case, str, int, float]) -> Run:
    case, solver, seed, seconds = job
    return run_hybrid(case, seed, seconds) if solver == "hybrid" else run_highs(case, solver, seconds)


@click.command(help=__doc__)
@folder_argument
@only_option
@jobs_option
@click.option("--seconds", default=60.0, help="The time limit of our runs.")
@click.option("--early", default=10.0, help="When to read our runs too, and set them against HiGHS.")
@click.option("--seeds", default=3)
@click.option("--highs", multiple=True, type=click.Choice(HIGHS_FORMS), help="Run HiGHS on this formulation.")
@click.option("--highs-seconds", default=60.0)
@click.option(
    "--log",
    type=click.Path(path_type=Path),
    help="Runs are added here, and those it holds are not run again.",
)
@click.option("--plot", type=click.Path(path_type=Path), help="Where to write the convergence plot.")
def main(
    folder: Path,
    only: str | None,
    jobs: int,
    seconds: float,
    early: float,
    seeds: int,
    highs: tuple[str, ...],
    highs_seconds: float,
    log: Path | None,
    plot: Path | None,
) -> None:
    cases = cases_in(folder, only)
    runs = [Run(**json.loads(line)) for line in log.read_text().splitlines()] if log and log.exists() else []
    done = {(run.name, run.solver, run.seed) for run in runs}
    solvers = [("hybrid", seed, seconds) for seed in range(seeds)] + [
        (form, 0, highs_seconds) for form in highs
    ]
    work = [(case, *solver) for case in cases for solver in solvers if (case.name, *solver[:2]) not in done]
    for number, run in enumerate(run_all(run_one, work, jobs), 1):
        click.echo(f"{number}/{len(work)} {run.name} {run.solver}", err=True)
        runs.append(run)
        if log:
            with log.open("a") as file:
                print(json.dumps(asdict(run)), file=file)
    cases = [
        case.or_best_of(value for run in runs if run.name == case.name for _, value in run.trace)
        for case in cases
    ]
    print_report(cases, runs, min(early, seconds), seconds)
    if plot:
        plot_convergence(cases, runs, seconds, highs_seconds, plot)


if __name__ == "__main__":
    main()
