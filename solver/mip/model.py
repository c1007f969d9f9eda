"""The extensive form: one MIP that chooses a design and routes every scenario."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.mip.flows import Charges, add_flows, shipments_of
from solver.mip.program import Program, Rows
from solver.network.problem import Problem

# In the model's cost unit. Over a wider range, rounding inside HiGHS can lift a bound above the optimum.
# Dearer columns are cut down to the largest cost, which can only weaken a bound.
_TYPICAL_COST = 2.0**7
_DEAR_COST = 2.0**18
_LARGEST_COST = 2.0**32


@dataclass(frozen=True, eq=False)
class Model:
    """Minimise `fixed_cost + cost_unit * cost @ x`. The first columns, binary, build the `free` edges."""

    built: Bools  # [edge], those that every design has
    free: Ints
    fixed_cost: float  # of the built edges
    cost_unit: float
    cost: Floats  # [column]
    upper: Floats  # [column]; the lower limits are 0
    rows: Rows

    def design_with(self, chosen: Bools) -> Bools:
        """The design that builds the chosen ones among the free edges."""
        design = self.built.copy()
        design[self.free] = chosen
        return design


def model_size(problem: Problem, strong: bool, merge: bool = True) -> int:
    """The number of flow variables that `build_model` would make."""
    arcs = int(problem.allowed.sum()) * problem.ways
    return len(shipments_of(problem, merge and not strong).leader) * arcs


def build_model(
    problem: Problem,
    *,
    risk_weight: float = 0.0,
    strong: bool = False,
    excluded: Sequence[Bools] = (),
    merge: bool = True,
    known_bound: float = 0.0,
) -> Model:
    """The choice among all designs but the `excluded` ones.

    It minimises `fixed cost + mean + min(risk_weight, 1) · E[max(z - mean, 0)]`, at most the true objective.
    `strong` ties each commodity's flow to each edge; without it, `merge` joins commodities by origin.
    `known_bound`, a lower bound on the objective, keeps the model exact where huge costs are unavoidable.
    """
    built, optional = problem.required, problem.optional
    edges, free = np.flatnonzero(built | optional), np.flatnonzero(optional)
    program = Program()
    switch = np.full(problem.num_edges, -1)
    switch[free] = program.add_columns(np.ones(len(free)))
    shipments = shipments_of(problem, merge and not strong)
    charges = add_flows(program, problem, shipments, edges, switch[edges], strong)
    within = [design[free] for design in excluded if np.array_equal(design & ~optional, built)]
    _exclude(program, np.array(within, bool).reshape(len(within), len(free)))

    chance = problem.probability[charges.scenario]
    unit = _cost_unit(charges.cost[chance > 0], problem.fixed_cost[free], known_bound)
    charges = charges._replace(cost=_in_units(np.where(chance > 0, charges.cost, 0), unit))
    # A column may stray below 0 by the solver's tolerance, which on a very dear one would earn real money.
    stretch = np.maximum(charges.cost / _DEAR_COST, 1)
    program.stretch(charges.column, stretch)
    charges = charges._replace(cost=charges.cost / stretch)
    at_risk = risk_weight > 0 and np.count_nonzero(problem.probability) > 1
    excess = _add_excess(program, charges, problem.probability) if at_risk else None
    cost = np.zeros(len(program.upper))
    cost[: len(free)] = _in_units(problem.fixed_cost[free], unit)
    cost[charges.column] = chance * charges.cost
    if excess is not None:
        cost[excess] = min(risk_weight, 1) * problem.probability * _TYPICAL_COST
    return Model(
        built, free, float(problem.fixed_cost[built].sum()), unit, cost, program.upper, program.rows()
    )


def _cost_unit(routing: Floats, fixed: Floats, known_bound: float) -> float:
    """A power of two that puts the lower costs well above the MIP solver's tolerances."""

    def lower_quartile(costs: Floats) -> float:
        return float(np.quantile(costs[costs > 0], 0.25, method="lower")) if costs.any() else 0.0

    low_fixed = lower_quartile(fixed)
    typical = min(lower_quartile(routing) or low_fixed, low_fixed or np.inf)
    # Where routing is all but free, the costs that matter must still stay far below the largest.
    unit = max(typical / _TYPICAL_COST, max(low_fixed, known_bound) / 2**20, 1e-300)
    return float(2 ** np.round(np.log2(unit))) if typical else 1.0


def _in_units(costs: Floats, unit: float) -> Floats:
    return np.minimum(costs, _LARGEST_COST * unit) / unit


def _add_excess(program: Program, charges: Charges, probability: Floats) -> Ints:
    """Columns no less than each scenario's cost above the mean, in typical costs."""
    zero, unlimited = np.zeros(len(probability)), np.full(len(probability), np.inf)
    total, excess, mean = (program.add_columns(upper) for upper in (unlimited, unlimited, np.inf))
    totals = program.add_rows(zero, zero)
    program.put(totals[charges.scenario], charges.column, charges.cost / _TYPICAL_COST)
    program.put(totals, total, -1)
    program.put(program.add_rows(0, 0), np.append(total, mean), np.append(probability, -1))
    floors = program.add_rows(zero, unlimited)
    for columns, sign in ((excess, 1), (total, -1), (mean, 1)):
        program.put(floors, columns, sign)
    return excess


def _exclude(program: Program, designs: Bools) -> None:
    """Make at least one free edge differ from each of `designs`, [design, free edge]."""
    rows = program.add_rows(1 - designs.sum(axis=1), np.inf)
    program.put(rows[:, None], np.arange(designs.shape[1]), np.where(designs, -1, 1))
