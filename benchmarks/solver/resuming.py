"""How much sooner a resumed run reaches a cold run's objective, after the demand forecast has moved."""

from dataclasses import replace
from functools import partial
from math import inf
from pathlib import Path
from statistics import median

import click
import numpy as np

from benchmarks.solver.harness import (
    Case,
    cases_in,
    folder_argument,
    jobs_option,
    only_option,
    print_table,
    run_all,
    traced_solve,
)
from solver.model.options import Options
from solver.solve import solve

OPTIONS = Options(risk_weight=0, time_limit=10)


def times_to_reach(seed: int, case: Case) -> tuple[float, float] | None:
    """When the cold and the resumed run first held the cold run's last objective, if it has one."""
    instance = case.read()
    memory = solve(instance, OPTIONS).elite
    factor = np.random.default_rng(seed).uniform(0.95, 1.05, instance.num_commodities)
    moved, options = replace(instance, demand=instance.demand * factor), replace(OPTIONS, seed=1)
    cold = traced_solve(moved, options)[1]
    if not cold:
        return None
    goal = cold[-1][1] * (1 + 1e-9)
    resumed = traced_solve(moved, options, memory, until=goal)[1]
    return cold[-1][0], next((when for when, value in resumed if value <= goal), inf)


@click.command(help=__doc__)
@folder_argument
@only_option
@jobs_option
@click.option("--seed", default=0, help="Of the change in demand.")
def main(folder: Path, only: str | None, jobs: int, seed: int) -> None:
    cases = cases_in(folder, only)
    found = {
        case.name: times
        for case, times in zip(cases, run_all(partial(times_to_reach, seed), cases, jobs), strict=True)
        if times
    }
    print_table(
        ["Instance", "Cold", "Resumed", "Sooner by"],
        (
            [name, f"{cold:.2f} s", f"{warm:.2f} s" if warm < inf else "not in 10 s", f"{cold / warm:.1f}×"]
            for name, (cold, warm) in found.items()
        ),
    )
    sooner = median(cold / warm for cold, warm in found.values())
    of_limit = median(OPTIONS.time_limit / warm for _, warm in found.values())
    print(f"Median: {sooner:.1f}× sooner than the cold run got there, {of_limit:.1f}× sooner than it ended.")
    print(
        f"No later than the cold run on {sum(warm <= cold for cold, warm in found.values())} of {len(found)}."
    )


if __name__ == "__main__":
    main()
