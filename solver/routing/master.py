"""The LP over given paths for a batch of scenarios, in OR-Tools' GLOP.

A variable is a share of one demand and a capacity row is a share of one capacity, so that GLOP's
tolerances are relative ones, whatever the units.
"""

from typing import NamedTuple

import numpy as np
import scipy.sparse
from ortools.linear_solver.python import model_builder_helper as glop

from solver.arrays import Floats, Ints
from solver.formats.errors import InputError
from solver.routing.columns import Columns

# Presolve is slower on LPs this small, and is kept for those that fail without it.
SETTINGS = (
    "use_preprocessing:false primal_feasibility_tolerance:1e-9 dual_feasibility_tolerance:1e-9",
    "use_dual_simplex:true",
    "use_preprocessing:false use_scaling:false change_status_to_imprecise:false",
)


class UnstableError(InputError):
    """An LP has no answer that can be trusted."""

    def __init__(self) -> None:
        super().__init__("a scenario LP is numerically unstable; bring the numbers closer in magnitude")


class Batch(NamedTuple):
    """One LP for each block; they are solved as one to share the cost of the call."""

    shift: int
    demand: Floats  # [block, commodity]
    capacity: Floats  # [block, edge]
    drop_cost: Floats  # [block, commodity], per unit
    drop_share: Floats  # [block, commodity], the most that may be left out
    with_costs: bool  # whether paths cost anything


class Optimum(NamedTuple):
    cost: Floats  # [block]
    amount: Floats  # [path]
    unmet: Floats  # [block, commodity]
    price: Floats  # [block, edge], per unit; inf where the capacity is 0


def solve_master(batch: Batch, columns: Columns) -> Optimum | None:
    """None when the paths cannot carry what must be delivered."""
    blocks, edges = batch.capacity.shape
    demands, paths = batch.demand.size, len(columns.cost)
    row = np.r_[columns.block * batch.demand.shape[1] + columns.commodity, np.arange(demands)]
    block, size = row // batch.demand.shape[1], batch.demand.ravel()[row]
    cost = size * np.r_[columns.cost * batch.with_costs, batch.drop_cost.ravel()]

    path_of_step = np.repeat(np.arange(paths), columns.length)
    cell = block[path_of_step] * edges + (columns.arcs >> batch.shift)
    capacity = batch.capacity.ravel()
    may_bind = (np.bincount(cell, size[path_of_step], capacity.size) > capacity)[cell]
    cells, capacity_row = np.unique(cell[may_bind], return_inverse=True)
    path_of_step = path_of_step[may_bind]
    matrix = scipy.sparse.csr_matrix(
        (
            np.r_[np.ones(len(row)), size[path_of_step] / capacity[cell[may_bind]]],
            (np.r_[row, demands + capacity_row], np.r_[np.arange(len(row)), path_of_step]),
        ),
        shape=(demands + len(cells), len(row)),
    )
    scale = _cost_scale(block, cost, paths, blocks)
    model = glop.ModelBuilderHelper()
    model.fill_model_from_sparse_data(
        np.zeros(len(row)),
        np.r_[np.full(paths, np.inf), np.where(batch.drop_share < 1, batch.drop_share, np.inf).ravel()],
        cost / scale[block],
        np.r_[np.ones(demands), np.full(len(cells), -np.inf)],
        np.ones(demands + len(cells)),
        matrix,
    )
    solved = _run_glop(model)
    if solved is None:
        return None
    share = np.where(solved[0] > 1e-12, solved[0], 0)
    price = np.where(capacity > 0, 0.0, np.inf)
    price[cells] = np.maximum(-solved[1][demands:], 0) * scale[cells // edges] / capacity[cells]
    amount = share * size
    return Optimum(
        cost=np.bincount(block, share * cost, blocks).astype(float),
        amount=amount[:paths],
        unmet=amount[paths:].reshape(batch.demand.shape),
        price=price.reshape(blocks, edges),
    )


def _cost_scale(block: Ints, cost: Floats, paths: int, blocks: int) -> Floats:
    """Each block's mean cost of a path, or else of a drop: a huge penalty must not drown the paths' costs."""
    by_path = np.bincount(block[:paths], cost[:paths], blocks) / np.maximum(
        np.bincount(block[:paths], minlength=blocks), 1
    )
    by_drop = cost[paths:].reshape(blocks, -1).mean(axis=1)
    return np.where(
        by_drop + by_path > 0, np.where(by_path > 0, np.maximum(by_path, 1e-9 * by_drop), by_drop), 1
    )


def _run_glop(model: glop.ModelBuilderHelper) -> tuple[Floats, Floats] | None:
    """The primal and dual values; None when infeasible."""
    for settings in SETTINGS:
        solver = glop.ModelSolverHelper("glop")
        solver.set_solver_specific_parameters(settings)
        solver.solve(model)
        if solver.status() == glop.SolveStatus.OPTIMAL:
            return solver.variable_values(), solver.dual_values()
        if solver.status() == glop.SolveStatus.INFEASIBLE:
            return None
    raise UnstableError
