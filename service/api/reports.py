"""A run's report, with what other runs add to it."""

from sqlalchemy.orm import Session

from service.api.context import context
from service.store import baselines, outputs, runs
from service.store.errors import ConflictError
from service.store.models import Document, Run
from solver.formats.report import Baseline, additions_from, to_report

TODAY_TAG = "today"
_MOST_CANDIDATES = 50
_DESIGN = ("design", "sites", "modules")


def report(
    run: Run,
    solution: Document | None,
    result: Document | None,
    flows: list[Document],
    document: Document,
    baseline_id: str | None,
) -> bytes:
    if not solution:
        raise ConflictError("The run has no single design to report on. Evaluate one, and export that.")
    additions = additions_from(result) if result else {}
    with context().database.read() as session:
        if baseline_id is not None or "baseline" not in additions:
            additions["baseline"] = _baseline(session, run, baseline_id)
        if "stress" not in additions:
            additions["stress"] = _stress_test(session, run, solution)
        if solution["objective"] is not None and solution["lower_bound"] is None:
            solution = solution | _proof(session, run, solution)
    return to_report(solution, flows, document, **additions)


def _baseline(session: Session, run: Run, named: str | None) -> Baseline | None:
    if named is not None:
        other, solution = runs.get(session, named), baselines.final_solution(session, named)
        if other.instance_id != run.instance_id:
            return Baseline(solution, "the baseline on its own data")
        return Baseline(solution) if TODAY_TAG in other.tags else Baseline(solution, "the baseline")
    for other in _finished(session, run, "evaluate", TODAY_TAG):
        if other.id != run.id and (priced := outputs.result(session, other.id))["complete"]:
            return Baseline(priced["solution"])
    return None


def _stress_test(session: Session, run: Run, solution: Document) -> Document | None:
    """The latest one of this very design."""
    for other in _finished(session, run, "stress"):
        result = outputs.result(session, other.id)
        if _agree(result["solution"], solution, _DESIGN):
            return result
    return None


def _proof(session: Session, run: Run, solution: Document) -> Document:
    """A question prices its design as given. The solve that found it knows how good it is."""
    for other in _finished(session, run, "solve"):
        found = outputs.solution(session, other.id)
        if _agree(found, solution, (*_DESIGN, "risk_weight", "risk_measure", "cvar_level")):
            return {key: found.get(key) for key in ("objective", "lower_bound", "gap", "unavoidable")}
    return {}


def _agree(first: Document, second: Document, keys: tuple[str, ...]) -> bool:
    return all(first.get(key) == second.get(key) for key in keys)


def _finished(session: Session, run: Run, kind: str, tag: str | None = None) -> list[Run]:
    found = runs.search(session, _MOST_CANDIDATES, None, "succeeded", kind, run.instance_id, tag=tag)
    return list(found.items)
