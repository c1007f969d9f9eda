"""Time to price one design by paths, against the arc LP in the same GLOP."""

import time
from pathlib import Path

import click
import numpy as np
import scipy.sparse
from ortools.linear_solver.python import model_builder_helper as glop

from benchmarks.solver.harness import print_table
from solver.arrays import Bools
from solver.formats.files import read_instance
from solver.model.design import Design
from solver.model.instance import Instance
from solver.model.options import Options
from solver.routing.pricing import Pricer
from solver.solve import solve


def arc_lp(instance: Instance, design: Bools) -> tuple[float, float]:
    """The cost and the seconds of solving, for a directed instance of one scenario."""
    built, goods, nodes = np.flatnonzero(design), instance.num_commodities, np.eye(instance.num_nodes)
    incidence = scipy.sparse.csr_matrix(nodes[:, instance.source[built]] - nodes[:, instance.target[built]])
    balance = scipy.sparse.kron(scipy.sparse.eye(goods), incidence)
    load = scipy.sparse.kron(np.ones((1, goods)), scipy.sparse.eye(len(built)))
    supply = ((nodes[instance.origin] - nodes[instance.destination]) * instance.demand[0, :, None]).ravel()
    cost = np.broadcast_to(instance.unit_cost[0, built, 0], (len(built), goods)).T.flatten()
    model, solver = glop.ModelBuilderHelper(), glop.ModelSolverHelper("glop")
    model.fill_model_from_sparse_data(
        np.zeros(len(cost)),
        np.full(len(cost), np.inf),
        cost,
        np.r_[supply, np.full(len(built), -np.inf)],
        np.r_[supply, instance.capacity[0, built]],
        scipy.sparse.vstack([balance, load], format="csr"),
    )
    start = time.perf_counter()
    solver.solve(model)
    return solver.objective_value(), time.perf_counter() - start


@click.command(help=__doc__)
@click.argument("dow_file", type=click.Path(exists=True, dir_okay=False, path_type=Path))
def main(dow_file: Path) -> None:
    instance = read_instance(dow_file).instance
    design = instance.design_from(solve(instance, Options(iterations=2, time_limit=60)).design or ())
    start = time.perf_counter()
    pricing = Pricer(instance).price(Design.nearest(instance, instance.design_ids(design)))
    ours = time.perf_counter() - start
    cost, theirs = arc_lp(instance, design)
    if pricing is None or abs(pricing.costs[0] - cost) > 1e-6 * cost:
        raise click.ClickException("The two LPs disagree.")
    row = [instance.name, design.sum(), f"{ours:.3f} s", f"{theirs:.2f} s", f"{theirs / ours:.0f}×"]
    print_table(["Instance", "Edges built", "By paths", "Arc LP", "Ratio"], [row])


if __name__ == "__main__":
    main()
