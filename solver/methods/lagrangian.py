"""Raises a solve's lower bound by the Lagrangian relaxation: at the root with cuts, then by branching."""

import numpy as np

from solver.arrays import Floats
from solver.bounds.branching import Branching
from solver.bounds.cut_pool import CutFinder
from solver.bounds.guide import Guide
from solver.bounds.relaxation import Relaxation
from solver.methods.board import Board
from solver.methods.searcher import Searcher

STEPS_PER_ROUND = 50
ROUNDS_TO_GUIDE = 8
TILTING_ROUNDS = 25
MOST_ROOT_ROUNDS = 100
SEPARATION_SHARE = 0.5  # work on finding cuts for each unit on the relaxation


def bound_quickly(board: Board, work: int) -> None:
    relaxation, probability = _relaxation_for(board), board.instance.probability
    offset = _offset(board, probability)
    relaxation.ascend(board.objective - offset, min(500, work // (relaxation.work_per_step + 1)))
    board.raise_bound(offset + relaxation.value)


def _relaxation_for(board: Board) -> Relaxation:
    relaxation = Relaxation(board.lowering.problem, board.halt_search, board.tempered[1].price)
    relaxation.scale = board.avoidable
    return relaxation


def _offset(board: Board, weights: Floats) -> float:
    return board.lowering.decisions.offset + float(weights @ board.tempered[1].base_cost)


class LagrangianProver:
    """For one thread. It puts a `Guide` on the board."""

    def __init__(self, searcher: Searcher) -> None:
        board = self._board = searcher.board
        self._settle = lambda edges: searcher.submit(board.lowering.design_of(edges))
        self._relaxation = _relaxation_for(board)
        self._template = self._relaxation.fork()
        self._finder = CutFinder(board.problem, searcher.rng, board.halt_search)
        self._root_values: list[float] = []
        self._branching: Branching | None = None
        self._weights = board.problem.probability

    @property
    def work(self) -> int:
        return self._relaxation.work + self._finder.work

    @property
    def can_go_on(self) -> bool:
        return self._branching is None or self._branching.can_go_on

    @property
    def _offset(self) -> float:
        return _offset(self._board, self._weights)

    @property
    def _target(self) -> float:
        return float(self._board.objective - self._offset)

    def step(self) -> None:
        self._relaxation.scale = self._template.scale = self._board.avoidable
        if self._branching is None:
            self._work_on_root()
        else:
            self._branching.branch(self._board.proving_cutoff - self._offset, self._target)
            self._board.raise_bound(self._offset + self._branching.bound)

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
        board.guide = Guide(
            self._template, relaxation.point, bound_if_built, relaxation.work_per_step, self._offset
        )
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
            costs = board.tempered[1].base_cost + self._relaxation.scenario_costs_over(
                self._target, STEPS_PER_ROUND
            )
        tilt = board.options.objective.weights(costs, board.problem.probability)
        self._weights = self._weights + (tilt - self._weights) / (rounds + 1)
        self._relaxation.reweight(self._weights)
        self._relaxation.pace(step=0.003)
