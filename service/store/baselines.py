"""Earlier work that a question starts from. A run gets a copy, so the original is free to be deleted."""

from collections.abc import Iterable

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.store import memory, outputs, runs
from service.store.errors import ConflictError
from service.store.models import ACTIVE, Document, Memory, Run, RunOutput
from service.store.teams import owns
from solver.model.elite import Elite

TODAY_TAG = "today"  # marks an evaluation of the network that is run today
_MOST_RUNS = 50


def final_solution(session: Session, run_id: str) -> Document:
    """The solution of a run that has ended with a design."""
    run = runs.get(session, run_id)
    if run.status in ACTIVE:
        raise ConflictError(f"The run {run_id} is {run.status}. Wait for its end, or cancel it.")
    solution = outputs.solution(session, run_id)
    if solution["design"] is None:
        raise ConflictError(f"The run {run_id} has ended with no design.")
    return solution


def succeeded(session: Session, instance_id: str, *kinds: str, tag: str | None = None) -> list[Run]:
    """The latest runs of each of these kinds."""
    pages = (
        runs.search(session, _MOST_RUNS, None, "succeeded", kind, instance_id, tag=tag) for kind in kinds
    )
    return [run for page in pages for run in page.items]


def named_today(session: Session, instance_ids: Iterable[str]) -> tuple[Run, Document] | None:
    """The latest evaluation of today's network on the first of these instances that has one."""
    for instance_id in instance_ids:
        for run in succeeded(session, instance_id, "evaluate", tag=TODAY_TAG):
            if (priced := outputs.result(session, run.id))["complete"]:
                return run, priced["solution"]
    return None


def existing_network(session: Session, run_id: str) -> Document | None:
    """As a solution, if the run's worker has priced it."""
    inputs = session.scalar(select(RunOutput.inputs).where(RunOutput.run_id == run_id))
    priced: Document | None = (inputs or {}).get("existing_network")
    return priced


def shown_designs(session: Session, instance_id: str) -> list[Document]:
    """Each design that the latest runs on an instance have answered with, and its figures."""
    found = []
    for run in (
        *succeeded(session, instance_id, "evaluate", tag=TODAY_TAG),
        *succeeded(session, instance_id, "solve", "what-if", "evaluate", "frontier"),
    ):
        if run.kind == "frontier":
            result = outputs.result(session, run.id)
            designs = [*result["points"], *result.get("limits", ())]
        else:
            designs = [outputs.solution(session, run.id)]
        measure = dict(zip(("risk_measure", "cvar_level"), memory.measure_of(run.options), strict=True))
        found += [each | measure for each in designs if each["expected_routing_cost"] is not None]
    return found


def best_elites(
    session: Session, instance_id: str, risk_weight: float, risk_measure: str = "upside"
) -> list[Document]:
    """The elite set with the best design found on an instance, at the nearest risk weight that has one."""
    sets = _best_sets(session, instance_id, risk_measure)
    nearest = min(sets, key=lambda weight: (abs(weight - risk_weight), weight), default=None)
    return [] if nearest is None else sets[nearest]


def best_at_each_weight(session: Session, instance_id: str, risk_measure: str = "upside") -> list[Document]:
    """The best design found on an instance, for every risk weight that it was solved at."""
    return [elite[0] for elite in _best_sets(session, instance_id, risk_measure).values()]


def _best_sets(session: Session, instance_id: str, risk_measure: str) -> dict[float, list[Document]]:
    remembered = select(Memory.risk_weight, Memory.elite).where(
        owns(Memory), Memory.instance_id == instance_id, Memory.risk_measure == risk_measure
    )
    sets = {weight: elite for weight, elite in session.execute(remembered) if elite}
    solved = select(Run.id, Run.options, Run.objective).where(
        owns(Run), Run.instance_id == instance_id, Run.kind.in_(("solve", "what-if"))
    )
    # A run with memory off leaves its design only.
    for run_id, options, objective in session.execute(solved.order_by(Run.objective)).all():
        if objective is None or memory.measure_of(options)[0] != risk_measure:
            continue
        weight = options["risk_weight"]
        if weight not in sets or objective < sets[weight][0]["objective"]:
            best = Elite.from_document({**outputs.solution(session, run_id), "paths": []})
            sets[weight] = [best.to_document()]
    return sets
