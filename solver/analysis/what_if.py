"""What if an assumption moves? Solves an instance from `changes.derive`, from its parent's designs."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from dataclasses import replace

from solver.analysis.compare import comparison, comparison_summary
from solver.analysis.evaluate import Evaluation
from solver.analysis.inquiry import Answer, Draft, Inquiry, seed
from solver.analysis.results import Document, amount, named
from solver.model.elite import Elite
from solver.model.solution import Progress, Solution
from solver.routing.router import HaltedError


def what_if(
    inquiry: Inquiry, design: Iterable[str] | None = None, parent_elite: Sequence[Elite] = ()
) -> Answer:
    """Solve the changed instance, and measure that against keeping `design`, by default the parent's best."""
    if design is None and parent_elite:
        design = parent_elite[0].design
    study = _Study(inquiry, design, parent_elite)
    return inquiry.answer(study.work, study.describe)


class _Study:
    def __init__(self, inquiry: Inquiry, design: Iterable[str] | None, parent_elite: Sequence[Elite]) -> None:
        self._inquiry, self._parent_elite = inquiry, parent_elite
        self._baseline = None if design is None else Evaluation(inquiry, inquiry.instance.design_from(design))
        self._solution = Solution("unknown", None, float(inquiry.options.risk_weight))

    def work(self) -> None:
        inquiry, baseline, start = self._inquiry, self._baseline, None
        if baseline:
            start = inquiry.instance.design_ids(baseline.design)
            with suppress(HaltedError):  # even with no time left, the solve prices what is remembered
                baseline.work()
        known = {elite.design for elite in inquiry.memory}
        memory = [*inquiry.memory, *(elite for elite in self._parent_elite if elite.design not in known)]
        memory = memory or ([] if start is None else [seed(start)])
        self._solution = inquiry.solve(
            inquiry.instance, inquiry.seconds_left, memory, self._take_progress, start_design=start
        )
        inquiry.solves.append(self._solution)

    def describe(self) -> Draft:
        solution, baseline = self._solution, self._baseline
        kept = baseline.solution().to_document() if baseline else None
        found = comparison(kept, solution.to_document()) if kept and solution.design is not None else None
        is_solved = solution.status != "unknown" and solution.stop_reason not in (None, "cancelled")
        steps = [is_solved, *([baseline.flows is not None] if baseline else [])]
        figures = {"baseline": kept, "comparison": found}
        return Draft("what-if", sum(steps), len(steps), self._summary(found), figures, solution)

    def _take_progress(self, progress: Progress) -> None:
        self._solution = replace(progress.solution, seconds=self._inquiry.seconds)
        self._inquiry.on_progress(Progress(self._solution, progress.improved))
        if progress.improved:
            self._inquiry.report()

    def _summary(self, found: Document | None) -> str:
        solution = self._solution
        if solution.diagnosis:
            return f"After the change, no design can carry every scenario. {solution.diagnosis.summary}"
        if solution.objective is None:
            return "No design has been found for the changed instance."
        if not (found and self._baseline):
            return (
                f"After the change, the best design found has an objective of {amount(solution.objective)}."
            )
        if failing := self._baseline.failing_scenarios():
            kept = f"After the change, the parent's design fails in {named(failing)}. "
        elif (objective := found["objective"]["before"]) is not None:
            kept = f"After the change, the parent's design has an objective of {amount(objective)}. "
        else:
            kept = ""
        anew = comparison_summary(found)
        return f"{kept}Planned anew: {anew[0].lower()}{anew[1:]}"
