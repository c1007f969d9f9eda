"""The kinds of run, and the function that carries out each one in the solve process."""

from collections.abc import Callable

from solver.solve import solve
from worker.messages import Outcome
from worker.questions import QUESTIONS
from worker.today import with_existing_network
from worker.work import Work


def _solve(work: Work) -> Outcome:
    given = work.instance, work.options, work.memory, work.on_progress, work.should_stop
    return Outcome(solve(*given, arrivals=work.arrivals, proves=work.proves, proofs=work.proofs))


KINDS: dict[str, Callable[[Work], Outcome]] = {
    "solve": with_existing_network(_solve),
    **QUESTIONS,
}
