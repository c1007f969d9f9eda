"""What all questions share: one clock, the order to stop, and an answer that says how far it has come."""

import threading
import time
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass, replace
from itertools import compress
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from solver.analysis.requests import GivenDesign, checked_design, checked_today, design_document
from solver.analysis.results import Document, result_document
from solver.model.bounds import Proofs
from solver.model.design import Design
from solver.model.elite import Elite
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.solution import Progress, Solution
from solver.routing.router import HaltedError
from solver.solve import POLL_SECONDS, REPORT_SECONDS, solve
from solver.warmup import warm_up
from solver.wording import joined, percent

SHORTEST_SOLVE = 0.1  # seconds; any less finds nothing, and would pass for a search
_MEMORY_SHARE = 0.3  # of the time, at most, for pricing the memory
_REPORTING_RATIO = 20  # of time spent working to time spent describing

Task = TypeVar("Task")


class Draft(NamedTuple):
    """A question's findings so far."""

    kind: str
    done: int
    total: int
    summary: str
    figures: Document
    solution: Solution | None = None  # the design that the question is about


@dataclass(frozen=True)
class Answer:
    result: Document
    solution: Solution | None
    solves: tuple[Solution, ...]  # of the instance itself, whose elite sets are worth remembering
    resumed: int


class Inquiry:
    """The setting of one question. `options.time_limit` covers all its work, counted from `answer`.

    `on_result` gets the seconds used a few times a second, with the result so far whenever that is new.
    `earlier` is such a result from an interrupted attempt, to carry on from. Callbacks come from two threads,
    but `on_progress`, for solves whose best design is the answer, only from the caller's.
    `proofs` are from earlier solves of this very instance.
    """

    def __init__(
        self,
        instance: Instance,
        options: Options | None = None,
        memory: Sequence[Elite] = (),
        on_result: Callable[[float, Document | None], None] | None = None,
        should_stop: Callable[[], bool] | None = None,
        on_progress: Callable[[Progress], None] | None = None,
        earlier: Document | None = None,
        proofs: Proofs | None = None,
    ) -> None:
        self.instance = instance
        self.options = options or Options()
        self.memory = list(memory) if self.options.memory == "resume" else []
        self._forbidden_yet_held: list[str] = []
        self._has_solved = False
        self._proofs = proofs if proofs and self.options.memory == "resume" else Proofs()
        self.earlier = earlier or {}
        self._is_about_today = False
        self.on_progress = on_progress or (lambda progress: None)
        self.halt = np.zeros(1, np.int64)  # for routers
        self.stop_reason: Literal["time_limit", "cancelled"] | None = None
        self.solves: list[Solution] = []
        self.pricing_seconds = 0.0  # about what it takes to price one design on the whole instance
        self._on_result = on_result
        self._should_stop = should_stop or (lambda: False)
        self._describe: Callable[[], Draft] | None = None
        self._started = self._next_report = 0.0
        self._has_news = False

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.options.time_limit - self.seconds)

    def take_design(self, design: GivenDesign, today: bool = False) -> Design:
        """The design that the question is about.

        If that is run `today`, the question is asked on the instance as it stands. That has lower costs, so
        neither does it use the instance's memory and bounds, nor add to them.
        """
        if not today:
            return checked_design(self.instance, design)
        judged = checked_today(self.instance, design)
        self._forbidden_yet_held = list(
            compress(self.instance.assets.ids, self.instance.assets.forbidden & judged.built)
        )
        self.instance, self.memory, self._proofs, self._is_about_today = judged.instance, [], Proofs(), True
        return judged

    def carry_out(self, work: Callable[[], None]) -> None:
        """Start the clock, and let `work` go on until it is done or halted."""
        warm_up()
        self._started, finished = time.monotonic(), threading.Event()
        with ThreadPoolExecutor(1, "inquiry") as pool:
            watch = pool.submit(self._watch, finished)
            try:
                with suppress(HaltedError):
                    self.report()
                    work()
            finally:
                finished.set()
        watch.result()

    def answer(self, work: Callable[[], None], describe: Callable[[], Draft]) -> Answer:
        self._describe = describe
        self.carry_out(work)
        self.stop_reason = self.stop_reason or "time_limit"  # shown only if something is left undone
        draft = describe()
        solution = draft.solution and replace(draft.solution, seconds=self.seconds)
        resumed = self.solves[0].resumed if self.solves else 0
        solves = () if self._is_about_today else tuple(self.solves)
        return Answer(self._document(draft), solution, solves, resumed)

    def shares(self, tasks: Sequence[Task], seconds: float) -> Iterator[tuple[Task, float]]:
        """Each task with its part of `seconds`. What one leaves unused goes to the later ones."""
        end = self.seconds + seconds
        for position, task in enumerate(tasks):
            yield task, (end - self.seconds) / (len(tasks) - position)

    def to_price(self, stored: Sequence[Elite]) -> Iterator[Elite]:
        """Earlier designs for a search to start from: all those stored, and the memory as time allows."""
        yield from stored
        for elite in self.memory:
            if self.options.iterations or self.seconds < _MEMORY_SHARE * self.options.time_limit:
                yield elite

    def solve_whole(self) -> Solution:
        """Spend the inquiry on one plain solve of its instance."""
        self.carry_out(lambda: self.solves.append(self.solve(self.instance, self.seconds_left, self.memory)))
        return self.solves[-1]

    def find_any_design(self, risk_weight: float) -> Solution:
        """However long that takes: a share of the time that ends with no design is time lost."""
        self.check()
        return self.solve(self.instance, self.seconds_left, self.memory, risk_weight=risk_weight, gap=1)

    def nothing_yet(self) -> Solution:
        return Solution(
            "unknown", self.stop_reason, units=self.instance.units, **self.options.objective._asdict()
        )

    def keep(self, solution: Solution) -> None:
        """Hand on a solve of the instance itself, for its elite set to be remembered."""
        self.solves.append(replace(solution, resumed=min(solution.resumed, len(self.memory))))

    def has_time_to_solve(self) -> bool:
        """A solve prices its first seed whatever the time, so one that starts too late would overrun."""
        return not self.stop_reason and self.seconds_left > self.pricing_seconds

    def check(self, to_solve: bool = False) -> None:
        if self.stop_reason or not self.seconds_left or (to_solve and not self.has_time_to_solve()):
            raise HaltedError

    def report(self) -> None:
        """There is news. It goes out now or shortly, so that describing it takes little of the time."""
        self._has_news = True
        self._send_news()

    def solve(
        self,
        instance: Instance,
        seconds: float,
        memory: Sequence[Elite],
        on_progress: Callable[[Progress], None] | None = None,
        is_restriction: bool = False,
        **changes: Any,
    ) -> Solution:
        """One solve inside the question's time, with `changes` to its options.

        A restriction of the question's instance only has tighter rules, so the bounds on that hold for it.
        """

        is_timing, self._has_solved = instance is self.instance, True

        def relay(progress: Progress) -> None:
            nonlocal is_timing
            if is_timing and progress.improved:
                self.pricing_seconds, is_timing = progress.solution.seconds, False
            if on_progress:
                on_progress(progress)
            self._send_news()

        limit = min(max(seconds, SHORTEST_SOLVE), self.seconds_left)
        options = replace(self.options, time_limit=limit, memory="resume", **changes)
        keeps_bounds = is_restriction or instance is self.instance
        proofs = self._proofs if keeps_bounds else Proofs(distrusted=self._proofs.distrusted)
        found = solve(instance, options, memory, relay, self._is_cancelled, proofs=proofs)
        if found.distrusted - proofs.distrusted:
            self._proofs = Proofs(distrusted=found.distrusted)
        return found

    def _is_cancelled(self) -> bool:
        return self.stop_reason == "cancelled"

    def _send_news(self) -> None:
        began = time.monotonic()
        if self._on_result and self._describe and self._has_news and began >= self._next_report:
            self._has_news = False
            self._on_result(self.seconds, self._document(self._describe()))
            self._next_report = began + max(REPORT_SECONDS, _REPORTING_RATIO * (time.monotonic() - began))

    def _document(self, draft: Draft) -> Document:
        if self.earlier and self.earlier["steps"]["done"] > draft.done:
            reason = None if self.earlier["complete"] else self.stop_reason
            return self.earlier | {"seconds": self.seconds, "stop_reason": reason}
        figures = draft.figures | ({"today": True} if self._is_about_today else {})
        if draft.solution:
            figures = {"solution": draft.solution.to_document() | {"seconds": self.seconds}, **figures}
        steps = draft.done, draft.total
        summary = " ".join([draft.summary, *self._provisos(draft.summary)])
        return result_document(draft.kind, summary, figures, steps, self.seconds, self.stop_reason)

    def _provisos(self, summary: str) -> Iterator[str]:
        if "proven" in summary and self.options.gap > Options.gap:
            yield f"Proven means within the gap of {percent(self.options.gap)} that was asked for."
        if self._has_solved and self._forbidden_yet_held:
            held = joined(self._forbidden_yet_held)
            yield f"Since today's network holds {held}, the best designs here may too, though no plan may."

    def _watch(self, finished: threading.Event) -> None:
        ticked = 0.0
        try:
            while self.seconds_left:
                if self._should_stop():
                    self.stop_reason = "cancelled"
                    return
                if finished.wait(min(POLL_SECONDS, self.seconds_left)):
                    return
                if self._on_result and self.seconds > ticked + REPORT_SECONDS:
                    ticked = self.seconds
                    self._on_result(ticked, None)
            self.stop_reason = "time_limit"
        except BaseException:
            self.stop_reason = "cancelled"
            raise
        finally:
            self.halt[0] = 1


def seed(design: Design | Sequence[str]) -> Elite:
    """A design, or just its edges, for a solve to start from; the solve prices it."""
    if isinstance(design, Design):
        return Elite.of(design, frozenset(), 0.0)
    return Elite(frozenset(design), frozenset(), 0.0)


def starting_from(design: Design | None) -> dict[str, Any]:
    """As changes to a solve's options."""
    return design_document(design, "start_")
