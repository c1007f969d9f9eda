"""A basis for every scenario, kept from one design to the next. On a large map a cold start is slow."""

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.network.graph import set_design
from solver.network.problem import Problem
from solver.routing.basis import Basis, clear
from solver.routing.columns import Seed, seed_columns
from solver.routing.shelf import Shelf
from solver.routing.simplex import new_simplex, optimise, routing_cost

FAR = 0.04  # the share of its edges that a design may lose before a cold start is quicker


class Standing:
    """For one thread. Like a `Sketcher`, it guides a search and seeds `Router`, and proves nothing."""

    def __init__(self, problem: Problem, halt: Ints, clock: Ints) -> None:
        self.problem, self._simplex = problem, new_simplex(problem, halt)._replace(work=clock)
        self._shelf = Shelf(problem.network, self._simplex, problem.num_scenarios)
        self._stack: Basis | None = None  # once it has been cleared

    def costs(self, design: Bools) -> Floats | None:
        """[scenario], with the base cost. None when the design seems infeasible."""
        return self._shelf.run(lambda stack: self._follow(stack, design))

    def seed(self, design: Bools, scenarios: Ints) -> Seed:
        if self._stack is None or (design != self._simplex.graph.built).any():
            self.costs(design)
        return seed_columns(self.problem.network, self._simplex, self._shelf.stack, scenarios, True)

    def _follow(self, stack: Basis, design: Bools) -> Floats | None:
        network, simplex, costs = self.problem.network, self._simplex, self.problem.base_cost.copy()
        bases = [Basis(*(array[scenario] for array in stack)) for scenario in range(len(costs))]
        is_far = (simplex.graph.built & ~design).sum() > FAR * design.sum()
        for scenario, basis in enumerate(bases if is_far or stack is not self._stack else ()):
            clear(network, basis, scenario, simplex.drop_cost)
        self._stack = stack
        set_design(simplex.graph, design.copy())
        is_solved = all(optimise(network, simplex, basis, at) for at, basis in enumerate(bases))
        cost, short = np.transpose([routing_cost(network, basis, at) for at, basis in enumerate(bases)])
        return costs + cost if is_solved and not short.any() else None
