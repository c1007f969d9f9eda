"""Every scenario routed by the compiled simplex alone: good for guiding a search, never for reporting."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import kernel
from solver.network.arrays import Network, along
from solver.network.graph import set_design
from solver.network.problem import Problem
from solver.routing.basis import Basis, basis_at, clear
from solver.routing.shelf import Shelf, shelf_for_one
from solver.routing.simplex import Simplex, new_simplex, optimise, routing_cost


class Sketch(NamedTuple):
    costs: Floats  # [scenario]
    short: Floats  # [scenario], of what must be delivered
    load: Floats  # [scenario, edge]
    price: Floats  # [scenario, edge], the dual of its capacity; inf where that is 0


class Sketcher:
    """For one thread, and for any scenarios and capacities of one network."""

    def __init__(self, problem: Problem, halt: Ints, clock: Ints, may_give_up: bool = False) -> None:
        """`clock[0]` counts the work. One that `may_give_up` routes nothing in a jammed scenario."""
        self._simplex = new_simplex(problem, halt)._replace(work=clock)
        self._shelf = (
            shelf_for_one(problem, self._simplex) if may_give_up else Shelf(problem.network, self._simplex)
        )

    @property
    def drop_cost(self) -> Floats:
        """[commodity]: its penalty, or else a cost above that of any path."""
        return self._simplex.drop_cost

    def sketch(self, problem: Problem, design: Bools, by_scenario: bool = True) -> Sketch:
        """Without `by_scenario`, the loads and prices are the last scenario's alone."""
        return self._sketch(problem.network, design, by_scenario)

    def sketch_one(self, problem: Problem, scenario: int, capacity: Floats) -> Sketch:
        """One scenario, over the allowed edges at those capacities."""
        held, costs = capacity[None].copy(), scenario % len(problem.unit_cost)
        held.flags.writeable = False  # as in any problem, or the kernels would be compiled again
        alone = problem.network._replace(
            demand=problem.demand[scenario : scenario + 1],
            capacity=held,
            unit_cost=problem.unit_cost[costs : costs + 1],
        )
        return self._sketch(alone, problem.allowed & (capacity > 0), True)

    def _sketch(self, network: Network, design: Bools, by_scenario: bool) -> Sketch:
        count = len(network.demand)
        shape = count if by_scenario else 1, len(design)
        found = Sketch(np.zeros(count), np.full(count, np.inf), np.zeros(shape), np.zeros(shape))
        set_design(self._simplex.graph, design.copy())
        self._shelf.run(lambda stack: _route_each(network, self._simplex, stack, found))
        return found


@kernel
def _route_each(network: Network, simplex: Simplex, stack: Basis, found: Sketch) -> None:
    basis = basis_at(stack, 0)
    for scenario in range(len(found.costs)):
        if simplex.halt[0]:
            return
        clear(network, basis, scenario, simplex.drop_cost)
        optimise(network, simplex, basis, scenario)
        found.costs[scenario], found.short[scenario] = routing_cost(network, basis, scenario)
        row = along(len(found.load), scenario)
        for edge in range(len(basis.load)):
            found.load[row, edge] = max(basis.load[edge], 0.0)
            found.price[row, edge] = max(basis.price[edge], 0.0)
        simplex.work[0] += len(basis.load)
