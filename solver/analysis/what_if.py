"""What if an assumption moves? Solves an instance from `changes.derive`, from its parent's designs."""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import replace
from itertools import compress

import numpy as np

from solver.analysis.compare import comparison, design_changes
from solver.analysis.costs import moved
from solver.analysis.differences import differences
from solver.analysis.evaluate import Evaluation
from solver.analysis.inquiry import Answer, Draft, Inquiry, seed, starting_from
from solver.analysis.requests import GivenDesign, checked_today, design_in
from solver.analysis.results import Document, certainty
from solver.model.design import Design
from solver.model.elite import Elite
from solver.model.instance import Instance
from solver.model.solution import Progress
from solver.model.today import as_it_stands, closing_only
from solver.routing.router import HaltedError
from solver.wording import amount


def what_if(
    inquiry: Inquiry,
    design: GivenDesign | None = None,
    parent_elite: Sequence[Elite] = (),
    parent: Instance | None = None,
    today: bool = False,
) -> Answer:
    """Solve the changed instance, and measure that against `design`, by default the parent's best.

    That design is priced after the change and, given the `parent`, before it. Where none is known, up to half
    of the time goes to solving the parent. A `design` that is run `today` is not charged for closing what it
    lacks, either before or after.
    """
    old = None if design is None else seed(design if isinstance(design, Design) else tuple(design))
    study = _Study(inquiry, old or next(iter(parent_elite), None), parent_elite, parent, today and bool(old))
    return inquiry.answer(study.work, study.describe)


class _Study:
    def __init__(
        self,
        inquiry: Inquiry,
        old: Elite | None,
        parent_elite: Sequence[Elite],
        parent: Instance | None,
        is_today: bool,
    ) -> None:
        self._is_today = is_today
        self._inquiry, self._parent_elite, self._parent = inquiry, parent_elite, parent
        self._changes = differences(parent, inquiry.instance) if parent else []
        self._before: Evaluation | None = None
        self._baseline: Evaluation | None = None
        self._solution = inquiry.nothing_yet()
        if parent and not is_today and (earlier := design_in(parent, inquiry.earlier.get("before") or {})):
            old = seed(earlier)
        self._lacks_old_design = old is None and parent is not None
        if old:
            self._measure_against(old)

    @property
    def _evaluations(self) -> list[Evaluation]:
        return [each for each in (self._before, self._baseline) if each]

    def work(self) -> None:
        inquiry = self._inquiry
        if self._parent and self._lacks_old_design:
            found = inquiry.solve(
                self._parent, inquiry.seconds_left / 2, inquiry.memory, **starting_from(None)
            )
            self._parent_elite, self._lacks_old_design = found.elite, found.status == "unknown"
            if design := found.design_on(self._parent):
                self._measure_against(seed(design))
        start = moved(self._baseline.design, inquiry.instance) if self._baseline else None
        with suppress(HaltedError):  # even with no time left, the solve prices what is remembered
            for evaluation in self._evaluations:
                evaluation.work()
        known = {elite.choice for elite in inquiry.memory}
        memory = [*inquiry.memory, *(elite for elite in self._parent_elite if elite.choice not in known)]
        memory = memory or ([seed(start)] if start else [])
        self._solution = inquiry.solve(
            inquiry.instance, inquiry.seconds_left, memory, self._take_progress, **starting_from(start)
        )
        inquiry.solves.append(self._solution)

    def describe(self) -> Draft:
        solution, anew = self._solution, self._solution.to_document()
        before, kept = (
            each.solution().to_document() if each else None for each in (self._before, self._baseline)
        )
        gain, effect = (
            comparison(old, anew) if old and solution.design is not None else None for old in (kept, before)
        )
        is_solved = solution.status != "unknown" and solution.stop_reason not in (None, "cancelled")
        steps = [
            is_solved,
            *(each.is_done for each in self._evaluations),
            *[False] * 2 * self._lacks_old_design,
        ]
        figures = {
            "changes": self._changes,
            "before": before,
            "baseline": kept,
            "comparison": gain,
            "effect": effect,
        } | ({"today": True} if self._is_today else {})
        sentences = [*self._old_design_sentences(), self._new_design_sentence(gain, effect)]
        return Draft("what-if", sum(steps), len(steps), " ".join(sentences), figures, solution)

    def _measure_against(self, old: Elite) -> None:
        inquiry = self._inquiry
        if self._parent is None:
            self._baseline = Evaluation(inquiry, old.design_on(inquiry.instance))
            return
        before, changed = old.design_on(self._parent), inquiry.instance
        if self._is_today:
            before = checked_today(self._parent, old.design_on(as_it_stands(self._parent)))
            changed = closing_only(changed, _kept(before, as_it_stands(changed)).built)
        self._before, self._baseline = (
            Evaluation(inquiry, before),
            Evaluation(inquiry, _kept(before, changed)),
        )

    def _take_progress(self, progress: Progress) -> None:
        self._solution = replace(progress.solution, seconds=self._inquiry.seconds)
        self._inquiry.on_progress(Progress(self._solution, progress.improved))
        if progress.improved:
            self._inquiry.report()

    def _old_design_sentences(self) -> Iterator[str]:
        """What the sentence on the new design does not say already."""
        is_alone = self._solution.objective is None
        if self._before and (is_alone or self._before.fails) and (fate := self._before.fate()):
            yield f"Before the change, the old design {fate}."
        if self._baseline and (is_alone or self._baseline.fails) and (fate := self._baseline.fate()):
            is_adapted = self._before and seed(self._before.design) != seed(self._baseline.design)
            adapted = ", with what the change forbids or requires," if is_adapted else ""
            yield f"After the change, the old design{adapted} {fate}."

    def _new_design_sentence(self, gain: Document | None, effect: Document | None) -> str:
        solution = self._solution
        if solution.diagnosis:
            return f"After the change, no design is possible. {solution.diagnosis.summary}"
        if solution.objective is None or solution.expected_cost is None:
            return "No design has been found for the changed instance."
        basis = f" ({certainty(solution.status == 'optimal')})"
        cost = f"Planned anew, the expected cost is {amount(solution.expected_cost)}"
        text = f"{cost}{basis * (not solution.risk_weight)}{_against('expected_cost', effect, gain)}"
        if solution.risk_weight:
            text += f" With risk, the objective is {amount(solution.objective)}{basis}"
            text += _against("objective", effect, gain)
        changes = effect or gain  # what the change itself closed counts too
        return f"{text} {design_changes(changes)}" if changes else text


def _against(figure: str, effect: Document | None, gain: Document | None) -> str:
    """The end of a sentence on a figure of the new design."""
    clauses = [
        f"{amount(abs(change))} {'more' if change > 0 else 'less'} than {rival}"
        if change
        else f"the same as {rival}"
        for found, rival in ((effect, "before the change"), (gain, "with the old design"))
        if found and (change := found[figure]["change"]) is not None
    ]
    return f": {', and '.join(clauses)}." if clauses else "."


def _kept(design: Design, changed: Instance) -> Design:
    """Whatever the design could use stays, also where the change has made a decision of it."""
    parent = design.instance
    edges, nodes = np.split(design.usable, [parent.num_edges])
    return Design.nearest(
        changed, compress(parent.edge_ids, edges), compress(parent.node_ids, nodes), design.modules
    )
