"""What a kind of run is given in the solve process."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass, field

from service.store.models import Document
from solver.model.bounds import Proofs
from solver.model.elite import Elite
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.solution import Progress


@dataclass(frozen=True)
class Work:
    """A kind that calls no callback for `hang_seconds` is taken to hang."""

    instance: Instance
    options: Options  # with what earlier attempts left of the time and iteration limits
    parameters: Document
    memory: list[Elite]
    on_progress: Callable[[Progress], None]  # for solutions of `instance`: the best becomes the run's
    should_stop: Callable[[], bool]
    on_result: Callable[[float, Document | None], None]  # the seconds used, and any new result so far
    earlier: Document | None  # the result so far of an earlier attempt
    arrivals: Callable[[], Sequence[Elite]] = tuple  # what other workers have found since the last call
    proves: bool = True
    packed_instance: bytes = b""  # the document that `instance` was built from, as gzipped JSON
    proofs: Proofs = field(default_factory=Proofs)  # from earlier solves of `instance`
