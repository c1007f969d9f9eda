"""Seeded small instances that mix every field, solved by us and by a peer's MIP.

PEER is a folder with `peer.py`, whose `solve(document, seconds, form, cvar)` returns a solution document.
"""

import importlib
import sys
import time
from collections import Counter
from pathlib import Path

import click

from benchmarks.solver.harness import print_table
from solver.formats.document import load_document
from solver.model.options import Options
from solver.solve import solve
from solver.warmup import warm_up
from tests.solver.planner.documents import mixed_document

SIZES = ((4, 7, 3, 3), (5, 10, 3, 3), (6, 13, 4, 3), (7, 16, 5, 4))  # nodes, edges, commodities and scenarios
CVAR = 0.6, 0.7  # a weight and a level


@click.command(help=__doc__)
@click.argument("peer", type=click.Path(exists=True, file_okay=False, path_type=Path))
@click.option("--first", default=0)
@click.option("--count", default=300)
@click.option("--seconds", default=3.0)
def main(peer: Path, first: int, count: int, seconds: float) -> None:
    sys.path.append(str(peer))
    solve_by_peer, tally, slowest = (
        importlib.import_module("peer").solve,
        Counter[tuple[str, str]](),
        dict[str, float](),
    )
    warm_up()
    for seed in range(first, first + count):
        document = mixed_document(seed, *SIZES[seed % len(SIZES)])
        instance = load_document(document).instance
        for cvar in (None, CVAR):
            theirs, (weight, level) = solve_by_peer(document, 60, "strong", cvar), cvar or (0, 0.9)
            for method in ("hybrid", "exact"):
                options = Options(weight, seconds, method=method, risk_measure="cvar", cvar_level=level)
                start, ours = time.monotonic(), solve(instance, options)
                slowest[method] = max(slowest.get(method, 0), time.monotonic() - start)
                distance = abs((ours.objective or 0) - (theirs["objective"] or 0))
                agrees = ours.status == theirs["status"] and distance <= 2e-4 * (ours.objective or 0) + 1e-9
                tally[method, ours.status if agrees else "differs"] += 1
                if not agrees:
                    print(
                        seed, method, cvar, ours.status, ours.objective, theirs["status"], theirs["objective"]
                    )
    outcomes = "optimal", "infeasible", "differs"
    print_table(
        ["Method", *map(str.capitalize, outcomes), "Slowest"],
        (
            [method, *(tally[method, each] for each in outcomes), f"{most:.2f} s"]
            for method, most in slowest.items()
        ),
    )


if __name__ == "__main__":
    main()
