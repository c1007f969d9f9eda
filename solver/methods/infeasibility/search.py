"""Looking for any design under some rules, by a MIP that takes in the demand only where its designs fail."""

import math
from contextlib import suppress
from dataclasses import dataclass, field
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Bools, Floats, Ints
from solver.bounds.separation import Separation
from solver.methods.searcher import Searcher
from solver.mip.choices import add_decisions, add_rules, exclude
from solver.mip.model import add_deliveries, charge_decisions, model_size
from solver.mip.program import Model, Program
from solver.network.decisions import Rules
from solver.network.lowering import Lowering
from solver.routing.pricing import Pricer
from solver.routing.router import HaltedError

FEW_FLOWS = 10_000  # variables, which the MIP takes in at once
MOST_FLOWS = 1_000_000
PATIENCE = 30  # rounds on cuts, before it takes in more flows than a few
CUTS_AT_A_TIME = 10
MOST_CHECKED = 3  # of the designs of one round
ROUNDING = 1e-7  # relative: how far a MIP's bound may stay below its optimum


class Question(NamedTuple):
    """Which decisions keep the rules and, with a `cost`, have the least of it?"""

    rules: Rules
    built: Bools | None = None  # [asset], forced in
    barred: Bools | None = None  # [asset], forced out
    cost: Floats | None = None  # [decision], only on those that a rule counts

    def cost_of(self, vector: Floats) -> float:
        return 0.0 if self.cost is None else float(self.cost @ vector)


@dataclass
class Outcome:
    vector: Floats | None = None  # the best decisions that the scenario LPs have accepted
    value: float = math.inf  # their cost
    bound: float = -math.inf  # proven: none cost less

    @property
    def is_impossible(self) -> bool:
        return self.vector is None and self.bound == math.inf

    @property
    def is_settled(self) -> bool:
        slack = 0 if self.vector is None else ROUNDING * abs(self.value)
        return self.bound >= self.value - slack

    def offer(self, vector: Floats, value: float) -> None:
        if value < self.value:
            self.vector, self.value = vector, value


@dataclass
class _Attempt:
    question: Question
    outcome: Outcome
    rounds: int = 0
    seen: set[bytes] = field(default_factory=set)
    refused: list[tuple[Bools, Floats]] = field(default_factory=list)  # which decisions, and their values


class DesignSearch:
    """Constraint generation. Each MIP is a relaxation, so its bound holds; only the scenario LPs accept.

    A design that fails gives feasibility cuts, and the flows of the scenarios and losses that it fails most.
    Both hold under any rules, so later questions start from them.
    """

    def __init__(self, searcher: Searcher, lowering: Lowering, with_demand: bool = True) -> None:
        self.searcher, self.lowering, self._with_demand = searcher, lowering, with_demand
        self.pricer = Pricer(lowering, searcher.board.halt_pricing)
        self._cuts: list[sparse.csr_array] = []  # rows that are at least 1
        self._cases: list[int] = []  # the scenarios are numbered first, then the lowering's cases

    @cached_property
    def flows_per_case(self) -> float:
        lowering = self.lowering
        return max(model_size(lowering) / (lowering.problem.num_scenarios + len(lowering.cases.loss)), 1)

    def find(self, question: Question, until: float = math.inf, known: Outcome | None = None) -> Outcome:
        """What is known by the time `until` on the board's clock, with what was `known` of the question."""
        attempt, board = _Attempt(question, known or Outcome()), self.searcher.board
        lower, upper = self.ranges(question)
        if _out_of_reach(question.rules, lower, upper).size:
            return Outcome(bound=math.inf)
        if not self._with_demand and not _out_of_reach(question.rules, lower, lower).size:
            return Outcome(lower, 0, 0)
        with suppress(HaltedError):
            if (lower == upper).all():
                if not self.pricer.carries(self.lowering.decisions.design_of(lower)):
                    return Outcome(bound=math.inf)
                return Outcome(lower, question.cost_of(lower), question.cost_of(lower))
            share = 1.0 if question.cost is None else 1 / 3  # a long round's designs may all fail
            while not attempt.outcome.is_settled and not board.stopped():
                if (seconds := min(until - board.seconds, board.seconds_left)) <= 0:
                    break
                is_finished, has_failed = self._solve(attempt, share * seconds)
                if not has_failed:
                    if is_finished or share == 1:
                        break
                    share = 1
        return attempt.outcome

    def moment(self, share: float, until: float) -> float:
        """When that share of the time from now `until` then is gone."""
        now = self.searcher.board.seconds
        return now + share * (until - now)

    def ranges(self, question: Question) -> tuple[Floats, Floats]:
        """The least and the most of each decision. More never hurts, so what no rule counts is all built."""
        lowering, decisions = self.lowering, self.lowering.decisions
        nothing = np.zeros(len(decisions.of_asset), bool)
        built, barred = (nothing if each is None else each for each in (question.built, question.barred))
        counted = decisions.asset[question.rules.matrix.indices]
        upper = np.where(np.isin(decisions.asset, counted), decisions.upper, lowering.largest)
        lower = np.where(np.isin(decisions.asset, counted), 0, upper)
        lower[decisions.of_asset[built]] = 1
        is_barred = barred[decisions.asset]
        return np.where(is_barred, 0.0, lower), np.where(is_barred, 0.0, upper)

    def program(self, question: Question) -> Program:
        """The decisions within their rules, and no demand."""
        program, (lower, upper) = Program(), self.ranges(question)
        add_decisions(program, upper, module_rules(self.lowering))
        add_rules(program, question.rules)
        raised = np.flatnonzero(lower)
        program.put(program.add_rows(lower[raised], np.inf), raised, 1)
        return program

    def _solve(self, attempt: _Attempt, seconds: float) -> tuple[bool, bool]:
        """One round. Returns whether the MIP came to its end, and whether its best decisions fail."""
        board, outcome = self.searcher.board, attempt.outcome
        attempt.rounds += 1
        began, model = board.seconds, self._model(attempt)
        result = self.searcher.mip.solve(
            model,
            seconds=seconds - (board.seconds - began),
            cutoff=None if outcome.vector is None else outcome.value,
            should_stop=board.stopped,
        )
        outcome.bound = max(outcome.bound, result.bound)
        has_failed = False
        for vector in result.designs[::-1][:MOST_CHECKED]:
            if outcome.is_settled or self._accepts(attempt, vector):
                break
            has_failed = True
        return result.finished, has_failed

    def _model(self, attempt: _Attempt) -> Model:
        lowering, question = self.lowering, attempt.question
        program, upper = self.program(question), lowering.decisions.upper
        if self._cuts:
            ones = np.ones(len(self._cuts))
            add_rules(program, Rules(sparse.vstack(self._cuts, format="csr"), ones, np.inf * ones, ()))
        for among, vector in attempt.refused:
            exclude(program, upper * among, [vector])
        cases, first = (
            np.array(self._cases[: self._most_cases(attempt)], np.int64),
            len(lowering.problem.demand),
        )
        add_deliveries(
            program, lowering, cases[cases < first], lowering.cases.picked(cases[cases >= first] - first)
        )
        return (
            program.model(len(upper)) if question.cost is None else charge_decisions(program, question.cost)
        )

    def _most_cases(self, attempt: _Attempt) -> int:
        return int((FEW_FLOWS if attempt.rounds < PATIENCE else MOST_FLOWS) // self.flows_per_case)

    def _accepts(self, attempt: _Attempt, vector: Floats) -> bool:
        """The exact check. What it refuses, the next MIP cannot propose more than once again."""
        question, rules, outcome = attempt.question, attempt.question.rules, attempt.outcome
        if (broken := _out_of_reach(rules, vector, vector)).size:
            # Within the MIP's tolerance. Decisions that the rule does not count cannot mend that.
            attempt.refused.append((rules.matrix[broken[:1]].toarray()[0] != 0, vector))
            return False
        design = self.lowering.decisions.design_of(vector)
        if self._with_demand and (self._is_cut_off(vector) or not self.pricer.carries(design)):
            if vector.tobytes() in attempt.seen:
                attempt.refused.append((np.ones(len(vector), bool), vector))
            attempt.seen.add(vector.tobytes())
            self._take_in_cases(vector, self._most_cases(attempt))
            return False
        outcome.offer(vector, question.cost_of(vector))
        if question.cost is None:
            outcome.bound = 0
        return True

    def _is_cut_off(self, vector: Floats) -> bool:
        cuts = self._separation.shortfall_cuts(vector, CUTS_AT_A_TIME)
        self._cuts += [sparse.csr_array(np.minimum(cut.saving / cut.constant, 1)[None]) for cut in cuts]
        return bool(cuts)

    def _take_in_cases(self, vector: Floats, most: int) -> None:
        """Those that fall shortest, and up to as many as it has, so that there are few rounds."""
        if (count := min(max(len(self._cases), 1), most - len(self._cases))) > 0:
            short = self.pricer.shortfalls(self.lowering.decisions.design_of(vector))
            short[self._cases] = 0
            self._cases += np.argsort(-short, kind="stable")[: min(count, np.count_nonzero(short))].tolist()

    @cached_property
    def _separation(self) -> Separation:
        searcher = self.searcher
        return Separation(self.lowering, self.lowering.costless, searcher.board.halt_pricing, searcher.clock)


def planners_rules(lowering: Lowering) -> Rules:
    """The instance's rules and then its single sources: those that a question may leave out."""
    return lowering.decisions.rules.picked(np.arange(_first_module_rule(lowering)))


def module_rules(lowering: Lowering) -> Rules:
    rules = lowering.decisions.rules
    return rules.picked(np.arange(_first_module_rule(lowering), len(rules.low)))


def _first_module_rule(lowering: Lowering) -> int:
    return len(lowering.instance.rules) + int(lowering.instance.nodes.single_source.sum())


def rules_out_of_reach(lowering: Lowering) -> Ints:
    """Those of `planners_rules` that no design keeps, as their sums alone show."""
    upper = lowering.decisions.upper
    return _out_of_reach(planners_rules(lowering), 0 * upper, upper)


def _out_of_reach(rules: Rules, lower: Floats, upper: Floats) -> Ints:
    """The rules that no decisions in that range keep. None may have a negative entry."""
    return np.flatnonzero((rules.matrix @ lower > rules.high) | (rules.matrix @ upper < rules.low))
