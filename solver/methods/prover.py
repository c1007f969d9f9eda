"""Raises a solve's lower bound a slice of work at a time: first at the root with cuts, then by branching."""

from collections.abc import Callable

import numpy as np

from solver.bounds.branching import Branching
from solver.bounds.cut_pool import CutFinder
from solver.bounds.guide import Guide
from solver.bounds.relaxation import Relaxation
from solver.methods.board import Board
from solver.model.design import Design

STEPS_PER_ROUND = 50
ROUNDS_TO_GUIDE = 8
TILTING_ROUNDS = 25
MOST_ROOT_ROUNDS = 100
SEPARATION_SHARE = 0.5  # work on finding cuts for each unit on the relaxation


class Prover:
    """For one thread; any thread may read `guide`. `settle` prices a design and offers it to the board."""

    def __init__(self, board: Board, rng: np.random.Generator, settle: Callable[[Design], object]) -> None:
        self._board, self._settle = board, lambda edges: settle(board.lowering.design_of(edges))
        self._offset = board.lowering.decisions.offset
        self._relaxation = Relaxation(board.problem, board.halt_search)
        self._template = self._relaxation.fork()
        self._finder = CutFinder(board.problem, rng)
        self._root_values: list[float] = []
        self._branching: Branching | None = None
        self._weights = board.problem.probability
        self._history: list[tuple[int, float]] = []
        self.guide: Guide | None = None

    @property
    def work(self) -> int:
        return self._relaxation.work + self._finder.work

    @property
    def has_stalled(self) -> bool:
        """Whether the later half of all its work closed next to nothing of the gap."""
        bound = self._board.lower_bound
        earlier = max((then for work, then in self._history if 2 * work <= self.work), default=-np.inf)
        return not self._can_go_on or bound - earlier < 0.05 * (self._board.objective - bound)

    @property
    def _target(self) -> float:
        return float(self._board.objective - self._offset)

    @property
    def _can_go_on(self) -> bool:
        return self._branching is None or self._branching.can_go_on

    def advance(self, work: float) -> int:
        """Spend about `work`, and return what was spent."""
        board, start = self._board, self.work
        while self._can_go_on and self.work < start + work and not board.stopped():
            if self._branching is None:
                self._work_on_root()
            else:
                # A hair inside the gap, so that rounding cannot leave the proof short of it.
                cutoff = board.objective * (1 - 0.999 * board.options.gap - 1e-10)
                self._branching.branch(cutoff - self._offset, self._target)
                board.raise_bound(min(self._offset + self._branching.bound, board.objective))
        self._history.append((self.work, board.lower_bound))
        return self.work - start

    def _work_on_root(self) -> None:
        board, relaxation, values = self._board, self._relaxation, self._root_values
        is_tilting = board.options.risk_weight > 0 and board.problem.num_scenarios > 1
        is_tilting = is_tilting and len(values) < TILTING_ROUNDS
        if is_tilting:
            self._tilt()
        relaxation.pace(blend=max(0.01, 0.1 * 0.96 ** len(values)))
        for _ in range(5):
            relaxation.ascend(self._target, STEPS_PER_ROUND // 5)
            board.raise_bound(self._offset + relaxation.value)
        values.append(relaxation.value)
        if len(values) > 2:
            share = (
                SEPARATION_SHARE
                if relaxation.cuts or len(values) < ROUNDS_TO_GUIDE
                else SEPARATION_SHARE / 10
            )
            work = int(share * STEPS_PER_ROUND * relaxation.work_per_step)
            relaxation.add_cuts(self._finder.violated_by(relaxation.usage, work))
        if len(values) < ROUNDS_TO_GUIDE:
            return
        bound_if_built = relaxation.value + np.maximum(relaxation.reduced_cost, 0)
        self.guide = Guide(self._template, relaxation.point, bound_if_built, relaxation.work_per_step)
        is_flat = values[-1] - values[-ROUNDS_TO_GUIDE] <= 0.01 * (self._target - values[-1])
        if (is_flat and not is_tilting) or len(values) == MOST_ROOT_ROUNDS:
            problem = board.problem
            self._branching = Branching(
                relaxation, self._finder, problem.allowed, problem.required, self._settle
            )

    def _tilt(self) -> None:
        """Bound the risk term by weighing dear scenarios more: the best design's, then the relaxation's own.

        Any mean of tilts is valid, and the running mean tends to the one that gives the highest bound.
        """
        board, rounds = self._board, len(self._root_values)
        assert board.best is not None
        costs = board.best.costs
        if rounds > 2:
            costs = self._relaxation.scenario_costs_over(self._target, STEPS_PER_ROUND)
        tilt = board.options.objective.weights(costs, board.problem.probability)
        self._weights = self._weights + (tilt - self._weights) / (rounds + 1)
        self._relaxation.reweight(self._weights)
        self._relaxation.pace(step=0.003)
