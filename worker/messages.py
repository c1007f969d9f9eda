"""What a worker and its solve process say to each other."""

from dataclasses import dataclass, field

from service.store.models import Document
from solver.model.bounds import Proofs
from solver.model.elite import Elite
from solver.model.options import Options
from solver.model.solution import Solution


@dataclass(frozen=True)
class Job:
    run_id: str
    kind: str
    options: Options
    parameters: Document
    packed_instance: bytes
    memory: list[Elite]
    earlier_result: Document | None = None
    proves: bool = True  # a helper leaves the bound to the run's holder
    proofs: Proofs = field(default_factory=Proofs)


@dataclass(frozen=True)
class Arrivals:
    """Elites that other workers have found for the present job."""

    elites: list[Elite]


@dataclass(frozen=True)
class Stop:
    """End the present job early, with its best so far."""


@dataclass(frozen=True)
class Alive:
    """The solve is at work. The first one of a job says that compiling and loading are over."""


@dataclass(frozen=True)
class Report:
    """The best so far. Its flows and elite set are left out when they are those of the last report."""

    solution: Solution


@dataclass(frozen=True)
class Partial:
    """A question is at work: the seconds that it has used, and its result so far if that is new."""

    seconds: float
    result: Document | None


@dataclass(frozen=True)
class Outcome:
    """What a kind of run returns."""

    solution: Solution | None = None
    result: Document | None = None
    also_remember: tuple[Solution, ...] = ()  # of the same instance at other risk weights, for its memory
    resumed: int | None = None  # where `solution` does not say
    existing_network: Document | None = None  # priced, for the run's report


@dataclass(frozen=True)
class Finished:
    outcome: Outcome
    interrupted: bool


@dataclass(frozen=True)
class Raised:
    """The job raised an exception."""

    summary: str
    out_of_memory: bool = False
    bad_input: bool = False


@dataclass(frozen=True)
class Exited:
    """The process is gone."""


ToChild = Job | Arrivals | Stop
FromChild = Alive | Report | Partial | Finished | Raised | Exited
