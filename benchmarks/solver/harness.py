"""What the solver's benchmarks share: instances with references, traced runs, and Markdown tables."""

import csv
import multiprocessing
import os
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass, replace
from math import inf
from pathlib import Path
from typing import Any, TypeVar

import click

from solver.formats.files import read_instance
from solver.model.elite import Elite
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.solution import Progress, Solution
from solver.solve import solve
from solver.warmup import warm_up

Job, Result = TypeVar("Job"), TypeVar("Result")
Trace = list[tuple[float, float]]  # seconds, and the value from then on

folder_argument = click.argument("folder", type=click.Path(exists=True, file_okay=False, path_type=Path))
jobs_option = click.option("--jobs", default=1, help="Runs at a time; at most one for each core.")
only_option = click.option("--only", help="Comma-separated sets or instances.")


@dataclass(frozen=True)
class Case:
    group: str
    name: str
    path: Path
    best_known: float  # inf where there is no reference

    def read(self) -> Instance:
        return read_instance(self.path).instance

    def or_best_of(self, objectives: Iterable[float]) -> "Case":
        """Where there is no reference, the best of the runs stands in."""
        return self if self.best_known < inf else replace(self, best_known=min(objectives))

    def excess(self, objective: float) -> float:
        """Percent above the best known."""
        return 100 * (objective / self.best_known - 1)


def cases_in(folder: Path, only: str | None) -> list[Case]:
    """The files `group/name.*` that `reference.csv` lists (group, name, best_known); without it, all."""
    paths = {(path.parent.name, path.stem): path for path in sorted(folder.glob("*/*"))}
    references = dict.fromkeys(paths, inf)
    if (folder / "reference.csv").exists():
        with (folder / "reference.csv").open(newline="") as file:
            rows = csv.DictReader(file)
            references = {(row["group"], row["name"]): float(row["best_known"] or inf) for row in rows}
    wanted = set(only.split(",")) if only else set()
    if missing := sorted(
        key for key in references.keys() - paths.keys() if not wanted or wanted.intersection(key)
    ):
        raise click.UsageError(f"reference.csv lists {'/'.join(missing[0])}, which has no file in {folder}")
    if unknown := sorted(wanted.difference(*references)):
        raise click.UsageError(f"{folder} has no set or instance named {', '.join(unknown)}")
    if not references:
        raise click.UsageError(f"{folder} has no instances; each belongs in a folder named for its set")
    return [
        Case(*key, paths[key], best_known)
        for key, best_known in references.items()
        if not wanted or wanted.intersection(key)
    ]


def traced_solve(
    instance: Instance,
    options: Options,
    memory: Sequence[Elite] = (),
    until: float = -1.0,
    cancel_after: float = inf,
) -> tuple[Solution, Trace]:
    """A solve and its improvements. It is stopped once its objective is down to `until`."""
    trace: Trace = []
    began: list[float] = []

    def should_stop() -> bool:
        return time.monotonic() > began[0] + cancel_after or (bool(trace) and trace[-1][1] <= until)

    def record(progress: Progress) -> None:
        began[:] = began or [time.monotonic() - progress.solution.seconds]
        if progress.improved and progress.solution.objective is not None:
            trace.append((progress.solution.seconds, progress.solution.objective))

    return solve(instance, options, memory, record, should_stop), trace


def value_at(trace: Trace, seconds: float) -> float:
    return min((value for when, value in trace if when <= seconds), default=inf)


def run_all(function: Callable[[Job], Result], work: Iterable[Job], jobs: int) -> Iterator[Result]:
    os.environ["OPENBLAS_NUM_THREADS"] = "1"
    warm_up()
    with ProcessPoolExecutor(jobs, multiprocessing.get_context("spawn")) as pool:
        yield from pool.map(function, work)


def print_table(header: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    for cells in (header, ["---"] * len(header), *rows):
        print(f"| {' | '.join(map(str, cells))} |")
    print()


def percent(value: float) -> str:
    return "none" if value == inf else f"{round(value, 2) + 0.0:.2f}%"
