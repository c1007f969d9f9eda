"""Joins an attempt's reports to the work of earlier attempts, so that a run never goes backwards."""

import math
from dataclasses import replace

from service.store.attempts import Assignment, Checkpoint
from service.store.events import Point
from service.store.merging import is_better, proven_by_both, reconciled, stopped_by
from service.store.models import SEARCHES, Document
from solver.model.elite import Elite
from solver.model.options import RANGES, Options
from solver.model.solution import Solution
from solver.rounding import ROUNDING
from worker.messages import Outcome

_BOUND_SPACING = 0.01  # of the time so far, between events for the bound: hours make about 1,000 of them
_SEED_SPACING = 1_000_003  # between a run's workers, whose seeds must not be those of the next runs


class Tally:
    def __init__(self, assignment: Assignment) -> None:
        self._options = assignment.options
        self._helper = assignment.attempt.helper
        self._earlier_seconds = assignment.seconds
        self._earlier_iterations: int = assignment.solution["iterations"] if assignment.solution else 0
        self._saved_iterations = self._earlier_iterations
        self._is_search = assignment.kind in SEARCHES
        self._best = assignment.solution
        best = self._best or {}
        self._last_point = Point("status", best.get("objective"), best.get("lower_bound"), assignment.seconds)
        self.unsaved = Checkpoint(distrusted=assignment.proofs.distrusted)

    def remaining_options(self) -> Options:
        iterations = self._options.iterations
        return replace(
            self._options,
            memory="resume",  # the store has chosen what to start from: with memory off, only the run's own
            seed=(self._options.seed + self._helper * _SEED_SPACING) % (int(RANGES["seed"].high) + 1),
            time_limit=max(self._options.time_limit - self._earlier_seconds, 0.0),
            iterations=None if iterations is None else max(iterations - self._earlier_iterations, 0),
        )

    def mark_saved(self) -> None:
        self._saved_iterations += self.unsaved.iterations
        self.unsaved = Checkpoint(distrusted=self.unsaved.distrusted)

    def add_report(self, solution: Solution, final: bool = False) -> None:
        document = self._best_with(solution)
        document["seconds"] = self.unsaved.seconds = self._earlier_seconds + solution.seconds
        document["iterations"] = self._earlier_iterations + solution.iterations
        document = stopped_by(document, solution.stop_reason if final else None)
        self.unsaved.resumed = solution.resumed
        self._remember(solution)
        if document["design"] is not None or final:
            self._best = self.unsaved.solution = document
            self.unsaved.iterations = document["iterations"] - self._saved_iterations
        self._add_point(document)

    def add_outcome(self, outcome: Outcome, complete: bool) -> None:
        if outcome.solution is not None:
            self.add_report(outcome.solution, final=complete)
        self.unsaved.distrusted = self.unsaved.distrusted.union(
            *(each.distrusted for each in outcome.also_remember)
        )
        for solution in outcome.also_remember:
            self._remember(solution)
            if solution.lower_bound and solution.distrusted == self.unsaved.distrusted:
                self.unsaved.bounds[solution.risk_weight] = solution.lower_bound
        if outcome.result is not None:
            self.add_partial(outcome.result["seconds"], outcome.result)
        if outcome.resumed is not None:
            self.unsaved.resumed = outcome.resumed
        self.unsaved.existing_network = outcome.existing_network

    def add_partial(self, seconds: float, result: Document | None) -> None:
        self.unsaved.seconds = self._earlier_seconds + seconds
        if result is not None:
            self.unsaved.result = result | {"seconds": self.unsaved.seconds}

    def _best_with(self, solution: Solution) -> Document:
        """The document of the better design, this solution's on a tie, with the better bound."""
        best, document = self._best, solution.to_document()
        if self._is_search:
            best, document, self.unsaved.distrusted = reconciled(
                best, self.unsaved.distrusted, document, solution.distrusted
            )
        to_beat = best["objective"] if best and best["risk_weight"] == solution.risk_weight else None
        found = math.inf if solution.objective is None else solution.objective
        if best and to_beat is not None and found > to_beat * (1 + ROUNDING):
            best, document = document, dict(best)
        elif solution.flows is not None:
            self.unsaved.flows = solution.flows
        return proven_by_both(document, best, self._options.gap) if best and self._is_search else document

    def _remember(self, solution: Solution) -> None:
        elite = solution.elite
        is_new = bool(elite) or solution.flows is not None  # a report leaves both out when nothing changed
        if not is_new or solution.design is None or solution.objective is None:
            return
        best = Elite.from_document({**solution.to_document(), "paths": []})
        if all(member.choice != best.choice for member in elite):  # the next run must start from the best
            elite = (best, *elite)
        self.unsaved.elites[solution.risk_weight] = elite

    def _add_point(self, document: Document) -> None:
        last = self._last_point
        objective, bound, seconds = document["objective"], document["lower_bound"], document["seconds"]
        improved = is_better(objective, last.objective)
        moved = bound is not None and bound != last.lower_bound
        if improved or (moved and seconds - last.seconds >= max(0.1, _BOUND_SPACING * seconds)):
            self._last_point = Point("improvement" if improved else "bound", objective, bound, seconds)
            self.unsaved.points.append(self._last_point)
