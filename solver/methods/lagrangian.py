"""Raises a solve's lower bound by the Lagrangian relaxation: at the root with cuts, then by branching."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.branching import Branching
from solver.bounds.cut_pool import CutFinder
from solver.bounds.groups import grouped, merged
from solver.bounds.guide import Guide
from solver.bounds.joining import gains_by_joining, joined
from solver.bounds.potentials import by_streams
from solver.bounds.relaxation import Relaxation
from solver.methods.best_bound import LAGRANGIAN
from solver.methods.board import Board
from solver.methods.searcher import Searcher

STEPS_PER_ROUND = 50
ROUNDS_TO_GUIDE = 8
TILTING_ROUNDS = 25
MOST_ROOT_ROUNDS = 100
SEPARATION_SHARE = 0.5  # work on finding cuts for each unit on the relaxation
QUICK_SIZE = 200_000  # edges × commodities × scenarios; a larger relaxation starts on merged scenarios
MOST_FIRST_GROUPS = 16
SLIGHT_PENALTIES = 0.05  # of the objective
REFINEMENT = 3.5
LEVEL = 0.005  # the share of the gap that three rounds must close, or the groups split
LARGEST_SIZE = 25_000_000  # multipliers; scenarios stay merged beyond


def bound_quickly(board: Board, work: int, objective: float) -> None:
    """`objective` is about that of some design."""
    count = board.problem.num_scenarios
    relaxation = _relaxation_for(board, np.zeros(count, int) if _starts_merged(board) else np.arange(count))
    offset = board.lowering.decisions.offset
    relaxation.ascend(objective - offset, min(500, work // (relaxation.work_per_step + 1)))
    board.raise_bound(offset + relaxation.value, LAGRANGIAN)


def _starts_merged(board: Board) -> bool:
    problem = board.problem
    return len(problem.unit_cost) == 1 and problem.num_edges * problem.demand.size > QUICK_SIZE


def _joins(board: Board) -> bool:
    """Tokens lower the penalties that are paid for other reasons, so these must be slight."""
    problem, best = board.problem, board.best
    if best is None or board.scale.has_huge_prices or not gains_by_joining(problem):
        return False
    penalty = np.where(np.isfinite(problem.unmet_penalty), problem.unmet_penalty, 0)
    is_slight = problem.probability @ best.unmet @ penalty < SLIGHT_PENALTIES * board.objective
    return bool(is_slight and len(by_streams(problem)[1]))


def _relaxation_for(board: Board, group: Ints, joins: bool = False) -> Relaxation:
    ceilings = board.tempered[1]
    problem, ceiling = replace(board.lowering.problem, base_cost=ceilings.base_cost), ceilings.price
    problem = joined(problem) if joins else problem
    if group.max() + 1 < len(group):
        problem, ceiling = merged(problem, group), np.full(group.max() + 1, ceiling.min())
    relaxation = Relaxation(problem, board.halt_search, ceiling, joins)
    relaxation.scale = board.avoidable
    return relaxation


def _traits(board: Board) -> Floats:
    """[scenario, trait]: how each loads the best design, and what the risk term makes it count for."""
    best, probability = board.best, board.problem.probability
    assert best is not None
    loads = best.routing.loads(board.problem)
    spread = np.sqrt(probability @ ((loads - probability @ loads) ** 2).sum(axis=1))
    tilt = board.options.objective.weights(best.costs, probability) / np.maximum(probability, 1e-300)
    return np.column_stack([loads[:, loads.any(axis=0)], spread * tilt])


class LagrangianProver:
    """For one thread. It puts a `Guide` on the board."""

    def __init__(self, searcher: Searcher) -> None:
        board = self._board = searcher.board
        problem, self._offset = board.problem, board.lowering.decisions.offset
        self._settle = lambda edges: searcher.settle(board.lowering.design_of(edges)) - self._offset
        self._group = np.arange(problem.num_scenarios)  # [scenario], the relaxation's that stands for it
        if _starts_merged(board):
            self._traits = _traits(board)
            count = QUICK_SIZE // (problem.num_edges * problem.num_commodities)
            self._group = self._groups(min(count, MOST_FIRST_GROUPS))
        self._joins = _joins(board)
        self._relaxation = _relaxation_for(board, self._group, self._joins)
        self._template: Relaxation | None = self._relaxation.fork()  # while it is quick enough to guide
        self._finder = CutFinder(problem, searcher.rng, board.halt_search)
        self._root_values: list[float] = []  # since the last refinement
        self._rounds = 0
        self._branching: Branching | None = None

    @property
    def work(self) -> int:
        return self._relaxation.work + self._finder.work

    @property
    def can_go_on(self) -> bool:
        return self._branching is None or self._branching.can_go_on

    @property
    def _target(self) -> float:
        return float(self._board.objective - self._offset)

    def step(self) -> None:
        self._relaxation.scale = self._board.avoidable
        if self._branching is None:
            self._work_on_root()
        else:
            self._branching.branch(self._board.proving_cutoff - self._offset, self._target)
            self._board.raise_bound(self._offset + self._branching.bound, LAGRANGIAN)

    def _work_on_root(self) -> None:
        board, relaxation, values = self._board, self._relaxation, self._root_values
        is_tilting = board.options.risk_weight > 0 and relaxation.problem.num_scenarios > 1
        is_tilting = is_tilting and len(values) < TILTING_ROUNDS
        if is_tilting:
            self._tilt()
        if board.has_many_commodities:  # many multipliers need a long memory of subgradients
            relaxation.pace(blend=max(0.002, 0.1 * 0.85 ** len(values)))
            relaxation.scale_by_scenario()
        else:
            relaxation.pace(blend=max(0.01, 0.1 * 0.96 ** len(values)))
        for _ in range(5):
            relaxation.ascend(self._target, STEPS_PER_ROUND // 5)
            board.raise_bound(self._offset + relaxation.value, LAGRANGIAN)
        values.append(relaxation.value)
        self._rounds += 1
        if self._rounds > 2:
            self._add_cuts()
        has_slowed = len(values) > 3 and values[-1] < 1.01 * values[-2] and board.has_many_commodities
        if self._template and (board.guide or has_slowed or self._rounds >= ROUNDS_TO_GUIDE):
            self._guide(self._template)
        gap, problem = self._target - values[-1], board.problem
        if len(values) < ROUNDS_TO_GUIDE:
            return
        if relaxation.problem.num_scenarios < problem.num_scenarios:
            if values[-1] - values[-4] <= LEVEL * gap:
                self._refine()
        elif len(values) == MOST_ROOT_ROUNDS or (
            values[-1] - values[-ROUNDS_TO_GUIDE] <= 0.01 * gap and not is_tilting
        ):
            self._branching = Branching(
                relaxation,
                self._finder,
                problem.allowed,
                problem.required,
                self._settle,
                board.options.objective,
            )

    def _add_cuts(self) -> None:
        relaxation = self._relaxation
        share = SEPARATION_SHARE / (1 if relaxation.cuts or self._rounds < ROUNDS_TO_GUIDE else 10)
        work = int(share * STEPS_PER_ROUND * relaxation.work_per_step)
        relaxation.add_cuts(self._finder.violated_by(relaxation.usage, work))

    def _guide(self, template: Relaxation) -> None:
        relaxation, template.scale = self._relaxation, self._board.avoidable
        bound_if_built = relaxation.value + np.maximum(relaxation.reduced_cost, 0)
        self._board.guide = Guide(
            template, relaxation.point, bound_if_built, relaxation.work_per_step, self._offset
        )

    def _groups(self, count: int) -> Ints:
        """Each scenario by itself, once that is nearly as quick or no group has two that differ."""
        probability = self._board.problem.probability
        if 1.5 * count < len(probability):
            group = grouped(self._traits, probability, count)
            if group.max() + 1 >= count:
                return group
        return np.arange(len(probability))

    def _refine(self) -> None:
        coarse, group = self._relaxation, self._groups(int(REFINEMENT * (self._group.max() + 1) + 0.5))
        if (group.max() + 1) * coarse.problem.num_commodities * coarse.problem.num_nodes > LARGEST_SIZE:
            return
        self._relaxation = _relaxation_for(self._board, group, self._joins)
        self._relaxation.refine(coarse, self._group[np.unique(group, return_index=True)[1]])
        self._group, self._root_values, self._template = group, [], None

    def _tilt(self) -> None:
        """Bound the risk term by weighing dear scenarios more: the best design's, then the relaxation's own.

        The running mean of tilts tends to the one that gives the highest bound.
        """
        board, relaxation, rounds = self._board, self._relaxation, len(self._root_values)
        problem = relaxation.problem
        assert board.best is not None
        if rounds > 2:
            costs = relaxation.scenario_costs_over(self._target, STEPS_PER_ROUND // 2)
        elif problem.num_scenarios < len(self._group):
            costs = (
                np.bincount(self._group, board.problem.probability * board.best.costs) / problem.probability
            )
        else:
            costs = board.best.costs
        relaxation.tilt(board.options.objective, costs, 1 / (rounds + 1))
