"""One run on each instance: how good its design is, and how much of that is proven."""

import json
import resource
from functools import partial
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
    traced_solve,
)
from solver.model.options import Options

HEADER = "Instance", "First design", "Above best known", "Proven gap", "Ended at", "Memory"


def row_of(options: Options, keep: Path | None, cancel_after: float, case: Case) -> list[str]:
    solution, trace = traced_solve(case.read(), options, cancel_after=cancel_after)
    if keep:
        (keep / f"{case.name}.json").write_text(json.dumps(solution.to_document()))
    has_reference = case.best_known < inf and not options.risk_weight
    row = [
        case.name,
        f"{trace[0][0]:.1f} s" if trace else "none",
        percent(case.excess(solution.objective or inf)) if has_reference else "",
        percent(inf if solution.gap is None else 100 * solution.gap),
        f"{solution.seconds:.1f} s",
        f"{resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9:.1f} GB",
    ]
    click.echo("  ".join(row), err=True)
    return row


@click.command(help=f"{__doc__} Memory is the process's peak so far.")
@folder_argument
@only_option
@jobs_option
@click.option("--seconds", default=10.0)
@click.option("--cvar", default=0.0, help="A risk weight for CVaR at its default level.")
@click.option(
    "--keep", type=click.Path(file_okay=False, exists=True, path_type=Path), help="For the solutions."
)
@click.option("--cancel-after", default=inf, help="Seconds; the run should end soon after.")
def main(
    folder: Path,
    only: str | None,
    jobs: int,
    seconds: float,
    cvar: float,
    keep: Path | None,
    cancel_after: float,
) -> None:
    options = Options(risk_weight=cvar, risk_measure="cvar", time_limit=seconds)
    print_table(
        HEADER, list(run_all(partial(row_of, options, keep, cancel_after), cases_in(folder, only), jobs))
    )


if __name__ == "__main__":
    main()
