"""The kinds of run, and the function that carries out each one in the solve process."""

from collections.abc import Callable

from solver.solve import solve
from worker.messages import Outcome
from worker.questions import QUESTIONS
from worker.work import Work


def _solve(work: Work) -> Outcome:
    return Outcome(solve(work.instance, work.options, work.memory, work.on_progress, work.should_stop))


KINDS: dict[str, Callable[[Work], Outcome]] = {
    "solve": _solve,
    **QUESTIONS,
}
