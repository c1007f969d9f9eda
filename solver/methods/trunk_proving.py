"""Raises a solve's lower bound by the relaxation over levels: at the root with cuts, then by branching."""

from collections.abc import Iterator

from solver.arrays import Ints
from solver.bounds.trunks.branching import LevelBranching
from solver.bounds.trunks.cuts import LevelCutFinder
from solver.bounds.trunks.loading import first_potentials, groups_of, loading_of
from solver.bounds.trunks.relaxation import LevelRelaxation
from solver.methods.best_bound import TRUNKS
from solver.methods.searcher import Searcher

STEPS_PER_ROUND = 100
MOST_ROUNDS = 60
FLAT_ROUNDS = 3
FLAT = 0.01  # the share of the gap that those rounds must close
FLOWS_PAY = 0.1  # the share of the gap that flows must close to be worth their time in the tree
MOST_CELLS = 10_000_000  # edges × commodities, for flows


class TrunkProver:
    """For one thread, once there is a design. Under losses, cuts alone are often as strong as flows."""

    def __init__(self, searcher: Searcher) -> None:
        board = self._board = searcher.board
        assert board.trunks
        self._levels, self._problem, self._weights = board.trunks, searcher.problem, searcher.weights
        self._offset = board.lowering.decisions.offset + float(self._weights @ self._problem.base_cost)
        self._finder = LevelCutFinder(self._levels, searcher.rng)
        self._relaxations: list[LevelRelaxation] = []
        self._steps = self._prove()
        self.can_go_on = True

    @property
    def work(self) -> int:
        return self._finder.work + sum(relaxation.work for relaxation in self._relaxations)

    def step(self) -> None:
        bound = next(self._steps, None)
        self.can_go_on = bound is not None
        if bound is not None:
            self._board.raise_bound(self._offset + bound, TRUNKS)

    @property
    def _cutoff(self) -> float:
        return self._board.proving_cutoff - self._offset

    def _prove(self) -> Iterator[float]:
        problem = self._problem
        has_flows = problem.num_edges * problem.num_commodities <= MOST_CELLS
        if self._finder.knows_losses or not has_flows:
            yield from self._root([])
        if has_flows:
            yield from self._root(groups_of(problem, self._board.has_routing_costs))
        alone, with_flows = self._relaxations[0], self._relaxations[-1]
        flows_pay = with_flows.value - alone.value > FLOWS_PAY * (self._cutoff - alone.value)
        branching = LevelBranching(with_flows if flows_pay else alone, self._finder, self._levels.cost)
        while branching.can_go_on:
            branching.branch(self._cutoff)
            yield branching.bound

    def _root(self, groups: list[Ints]) -> Iterator[float]:
        levels, values = self._levels, []
        loading = loading_of(levels.lowering.room, self._problem, self._weights, groups)
        relaxation = LevelRelaxation(
            levels, loading, first_potentials(levels, loading), self._board.halt_search
        )
        self._relaxations.append(relaxation)
        for done in range(MOST_ROUNDS):
            relaxation.ascend(self._cutoff, STEPS_PER_ROUND, 0.005, max(0.01, 0.1 * 0.9**done))
            values.append(relaxation.value)
            yield relaxation.value
            if done > FLAT_ROUNDS and values[-1] - values[-1 - FLAT_ROUNDS] <= FLAT * (
                self._cutoff - values[-1]
            ):
                return
            relaxation.add_cuts(self._finder.violated_by(relaxation.usage))
