"""The kinds of run, and the function that carries out each one in the solve process."""

from collections.abc import Callable
from dataclasses import dataclass

from solver.solve import solve

from service.store.models import Document
from solver.grasp.elite import Elite
from solver.instance import Instance
from solver.options import Options
from solver.solution import Progress
from worker.messages import Outcome


@dataclass(frozen=True)
class Work:
    """What a kind is given. One that calls neither callback for `hang_seconds` is taken to hang."""

    instance: Instance
    options: Options  # with what earlier attempts left of the time and iteration limits
    parameters: Document
    memory: list[Elite]
    on_progress: Callable[[Progress], None]  # for solutions of `instance`: the best becomes the run's
    should_stop: Callable[[], bool]


def _solve(work: Work) -> Outcome:
    return Outcome(solve(work.instance, work.options, work.memory, work.on_progress, work.should_stop))


KINDS: dict[str, Callable[[Work], Outcome]] = {
    "solve": _solve,
}
