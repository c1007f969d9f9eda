"""What the solver's benchmarks share: instances with references, traced runs, and Markdown tables."""

import csv
import multiprocessing
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeVar

import click

from solver.formats.files import read_instance
from solver.grasp.elite import Elite
from solver.instance import Instance
from solver.options import Options
from solver.solution import Progress, Solution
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
    best_known: float

    def read(self) -> Instance:
        return read_instance(self.path).instance

    def excess(self, objective: float) -> float:
        """Percent above the best known."""
        return 100 * (objective / self.best_known - 1)


def cases_in(folder: Path, only: str | None) -> list[Case]:
    """The rows of `reference.csv` (group, name, best_known), each with its file `group/name.*`."""
    with (folder / "reference.csv").open(newline="") as file:
        rows = list(csv.DictReader(file))
    paths = {(path.parent.name, path.stem): path for path in folder.glob("*/*")}
    return [
        Case(row["group"], row["name"], paths[row["group"], row["name"]], float(row["best_known"]))
        for row in rows
        if only is None or {row["group"], row["name"]} & set(only.split(","))
    ]


def traced_solve(
    instance: Instance, options: Options, memory: Sequence[Elite] = (), until: float = -1.0
) -> tuple[Solution, Trace]:
    """A solve and its improvements. It is stopped once its objective is down to `until`."""
    trace: Trace = []

    def record(progress: Progress) -> None:
        if progress.improved and progress.solution.objective is not None:
            trace.append((progress.solution.seconds, progress.solution.objective))

    return solve(instance, options, memory, record, lambda: bool(trace) and trace[-1][1] <= until), trace


def value_at(trace: Trace, seconds: float) -> float:
    return min((value for when, value in trace if when <= seconds), default=float("inf"))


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
    return "none" if value == float("inf") else f"{round(value, 2) + 0.0:.2f}%"
