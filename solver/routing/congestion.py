"""First paths for scenarios so congested that the compiled simplex would take long."""

from functools import reduce

import highspy
import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.network.problem import Problem
from solver.routing.balancing import Balancer
from solver.routing.columns import Columns, Seed, cheaper_columns
from solver.routing.simplex import SHORT, Simplex

SWEEPS = 40
ROUNDS = 10
MANY_FULL_EDGES = 200  # from there on, an interior point method is the quicker start
PRIMAL = 4  # HiGHS's number for that simplex method


class CongestedSeeds:
    """Balanced flows over the design in `simplex.graph`, finished by an LP that stays warm as paths join."""

    def __init__(self, problem: Problem, simplex: Simplex) -> None:
        self._simplex, edges = simplex, np.flatnonzero(np.isfinite(problem.capacity).any(axis=0))
        self._balancer = Balancer(problem, edges, simplex.drop_cost, simplex.halt, simplex.work)
        self._unit_price = float(np.median(simplex.drop_cost)) / 4 or 1.0  # until a scenario has told

    def seed(self, problem: Problem, scenarios: Ints) -> Seed:
        seeds = [self._seed(problem, scenario) for scenario in scenarios.tolist()]
        blocks = [seed.columns._replace(block=seed.columns.block + at) for at, seed in enumerate(seeds)]
        return Seed(
            reduce(Columns.joined, blocks),
            np.concatenate([seed.amount for seed in seeds]),
            np.concatenate([seed.price for seed in seeds]),
            np.concatenate([seed.delivered for seed in seeds]),
        )

    def _seed(self, problem: Problem, scenario: int) -> Seed:
        simplex, demand, money = self._simplex, problem.demand[scenario], self._unit_price
        capacity, goods = np.minimum(problem.capacity_in(scenario), 2 * demand.sum()), np.arange(len(demand))
        closed, unit = np.where(capacity > 0, 0.0, np.inf), demand.mean() or 1.0
        toll = np.where(simplex.graph.built, closed, np.inf)
        self._balancer.balance(problem, scenario, capacity, toll, money, SWEEPS)
        columns, highs = self._balancer.columns(problem, scenario), _program(demand / unit, capacity / unit)
        is_large = np.count_nonzero(toll[toll < np.inf]) > MANY_FULL_EDGES
        for turn in range(2 * ROUNDS if is_large else 0):
            # The paths that come and go as the flows settle are those that the LP would ask for.
            self._balancer.balance(problem, scenario, capacity, toll, money, SWEEPS // 4)
            latest = self._balancer.columns(problem, scenario)
            columns = latest if turn < ROUNDS else _distinct(columns.joined(latest))
        for paths in (Columns(goods, goods, simplex.drop_cost, 0 * goods, goods[:0]), columns):
            _add(highs, problem, paths, money)
        highs.setOptionValue("solver", "ipm" if is_large else "simplex")
        for asked in (highs.cbSimplexInterrupt, highs.cbIpmInterrupt) if is_large else ():
            asked.subscribe(lambda event: event.interrupt(bool(simplex.halt[0])))
        while _solves(highs) and not simplex.halt[0]:
            solution = highs.getSolution()
            worth, rent = np.split(money * np.array(solution.row_dual), [len(goods)])
            price, limit = closed + np.maximum(-rent, 0), np.where(demand > 0, worth - 1e-7 * money, 0)
            found = cheaper_columns(
                problem.network, simplex, np.array([scenario]), price[None], limit[None], True
            )[0]
            if not len(found.cost):
                unmet, amount = np.split(unit * np.array(solution.col_value), [len(goods)])
                basic = np.flatnonzero(np.abs(solution.col_dual[len(goods) :]) < 1e-9)
                delivered = (unmet <= SHORT * demand)[np.isinf(problem.unmet_penalty)].all()
                self._unit_price = (
                    float(amount @ columns.cost + unmet @ simplex.drop_cost) / (demand.sum() or 1) or money
                )
                return Seed(columns.picked(basic), amount[basic], price[None], np.array([delivered]))
            columns = columns.joined(found)
            _add(highs, problem, found, money)
            highs.setOptionValue("solver", "simplex")
            highs.setOptionValue("simplex_strategy", PRIMAL)
        return Seed(columns, np.zeros(len(columns.cost)), closed[None], np.zeros(1, bool))


def _distinct(paths: Columns) -> Columns:
    """Nearly: two that are wrongly taken for one only leave a path to be found again."""
    path = np.repeat(np.arange(len(paths.cost)), paths.length)
    key = np.c_[paths.commodity, np.bincount(path, np.sqrt(paths.arcs + 0.5), len(paths.cost))]
    return paths.picked(np.unique(key, axis=0, return_index=True)[1])


def _solves(highs: highspy.Highs) -> bool:
    highs.run()
    return bool(highs.getModelStatus() == highspy.HighsModelStatus.kOptimal)


def _program(demand: Floats, capacity: Floats) -> highspy.Highs:
    highs, count = highspy.Highs(), len(demand) + len(capacity)
    for name, value in {
        "output_flag": False,
        "threads": 1,
        "presolve": "off",
        "simplex_scale_strategy": 0,
    }.items():
        highs.setOptionValue(name, value)
    lower, starts = np.r_[demand, np.full(len(capacity), -np.inf)], np.zeros(count, np.int32)
    highs.addRows(count, lower, np.r_[demand, capacity], 0, starts, starts[:0], demand[:0])
    return highs


def _add(highs: highspy.Highs, problem: Problem, paths: Columns, unit_price: float) -> None:
    count, goods = len(paths.cost), problem.num_commodities
    rows = np.r_[paths.commodity, goods + paths.arcs // problem.ways]
    columns = np.r_[np.arange(count), np.repeat(np.arange(count), paths.length)]
    matrix = sparse.csc_array((np.ones(len(rows)), (rows, columns)), (goods + problem.num_edges, count))
    entries = matrix.nnz, matrix.indptr[:-1], matrix.indices, matrix.data
    highs.addCols(count, paths.cost / unit_price, np.zeros(count), np.full(count, np.inf), *entries)
