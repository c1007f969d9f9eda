"""What each technique of `hybrid` is worth: the same runs with one of them turned off."""

from collections.abc import Callable
from contextlib import AbstractContextManager, nullcontext
from functools import partial
from itertools import product
from pathlib import Path
from statistics import mean
from unittest.mock import patch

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
from solver.bounds.cut_pool import CutFinder
from solver.improve import local_search
from solver.methods import hybrid, lagrangian
from solver.methods.pace import Pace
from solver.methods.setting import Setting
from solver.model.options import Options
from solver.solve import solve
from solver.warmup import warm_up


def without(technique: str) -> AbstractContextManager[object]:
    others = {name: function for name, function in hybrid.TECHNIQUES.items() if name != technique}
    return patch.object(hybrid, "TECHNIQUES", others)


SWITCHES: dict[str, Callable[[], AbstractContextManager[object]]] = {
    "nothing": nullcontext,
    **{name: partial(without, name) for name in hybrid.TECHNIQUES},
    "reroute": lambda: patch.object(Setting, "is_map", False),  # the openings use it too
    "joining": lambda: patch.object(lagrangian, "gains_by_joining", lambda _: False),
    "representatives": lambda: patch.object(local_search, "MOST_SCENARIOS", 10**9),
    "cuts": lambda: patch.object(CutFinder, "violated_by", lambda *_: []),
    "branching": lambda: patch.object(Pace, "bound_share", 0.0),
}


def run(job: tuple[Case, int, str, float]) -> tuple[float, float]:
    """The objective and the bound."""
    case, seed, switch, seconds = job
    warm_up()
    with SWITCHES[switch]():
        solution = solve(case.read(), Options(risk_weight=0, time_limit=seconds, seed=seed))
    return solution.objective or float("inf"), solution.lower_bound or 0


@click.command(help=__doc__)
@folder_argument
@only_option
@jobs_option
@click.option("--off", default=",".join(list(SWITCHES)[1:]), help="Comma-separated techniques.")
@click.option("--seconds", default=10.0)
@click.option("--seeds", default=3)
def main(folder: Path, only: str | None, jobs: int, off: str, seconds: float, seeds: int) -> None:
    cases, switches = cases_in(folder, only), ["nothing", *off.split(",")]
    work = list(product(cases, range(seeds), switches, [seconds]))
    results = list(zip(work, run_all(run, work, jobs), strict=True))
    rated = {case: case.or_best_of(found[0] for job, found in results if job[0] == case) for case in cases}

    def cell(switch: str, among: list[Case], figure: int) -> str:
        chosen = ((job[0], found) for job, found in results if job[0] in among and job[2] == switch)
        return percent(mean(rated[case].excess(found[figure]) for case, found in chosen))

    print_table(
        ["Turned off", *(case.name for case in cases), "Mean", "Mean bound"],
        (
            [name, *(cell(name, [case], 0) for case in cases), cell(name, cases, 0), cell(name, cases, 1)]
            for name in switches
        ),
    )


if __name__ == "__main__":
    main()
