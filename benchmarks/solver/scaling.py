"""How time and memory grow with an instance's size, and the work that more threads get done."""

import resource
import time
import timeit
import tracemalloc
from collections.abc import Callable
from functools import partial
from typing import get_args

import click
import numpy as np

from benchmarks.solver.harness import percent, print_table, traced_solve
from solver.generate import Kind, generate_instance
from solver.model.options import Options
from solver.routing.pricing import Pricer
from solver.solve import solve

BASE = {"nodes": 60, "edges": 150, "commodities": 20, "scenarios": 20}
LARGE = {"nodes": 200, "edges": 2000, "commodities": 200, "scenarios": 50}


def pricing_of(kind: Kind, size: dict[str, int]) -> tuple[Callable[[], object], int]:
    """The pricing of a first design, and its peak bytes with the instance included."""
    found = solve(generate_instance(kind, 0, **size), Options(iterations=1, time_limit=60))
    tracemalloc.start()
    instance = generate_instance(kind, 0, **size)
    tracemalloc.reset_peak()
    price = partial(Pricer(instance).price, found.design_on(instance))
    price()
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return price, peak


@click.group(help=__doc__)
def main() -> None:
    pass


@main.command(help="Pricing, with ten times the scenarios, commodities or edges.")
def tenfold() -> None:
    grown = ("scenarios", "commodities", "edges")
    sizes = [BASE, *(BASE | {name: 10 * BASE[name]} for name in grown)]
    pricings = [[pricing_of(kind, size) for kind in get_args(Kind)] for size in sizes]
    peak = np.array([sum(peak for _, peak in each) for each in pricings])
    # In turns, so that all sizes meet the same noise.
    turns = [[[timeit.timeit(price, number=1) for price, _ in each] for each in pricings] for _ in range(15)]
    seconds = np.min(turns, axis=0).sum(axis=1)
    rows = (
        [name, f"{seconds[row] / seconds[0]:.1f}×", f"{peak[row] / peak[0]:.1f}×"]
        for row, name in enumerate(grown, 1)
    )
    print_table(["Ten times the", "Time per pricing", "Memory"], rows)


@main.command(help="200 nodes, 2,000 edges, 200 commodities and 50 scenarios, in 120 s.")
def large() -> None:
    solution, trace = traced_solve(
        generate_instance("ft", 0, **LARGE), Options(risk_weight=0, time_limit=120)
    )
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss * 1024 / 1e9
    row = [
        f"{trace[0][0]:.1f} s",
        percent(100 * (solution.gap or 0)),
        f"{solution.seconds:.1f} s",
        f"{peak:.2f} GB",
    ]
    print_table(["First design", "Proven gap", "Ended at", "Peak memory"], [row])


@main.command(help="Processor seconds used in each second, on one thread and on two.")
def threads() -> None:
    instance, rows = generate_instance("ft", 0), []
    solve(instance, Options(time_limit=0))
    for count in (1, 2):
        start = time.process_time()
        solution = solve(instance, Options(risk_weight=0, time_limit=5, threads=count))
        rows.append([count, f"{(time.process_time() - start) / solution.seconds:.2f}", solution.iterations])
    print_table(["Threads", "Cores busy", "Iterations"], rows)


if __name__ == "__main__":
    main()
