"""A run's report, with what other runs add to it. It only reads, so it is the same whoever asks."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any

from sqlalchemy.orm import Session

from service.api.context import context
from service.store import baselines, instances, outputs, runs
from service.store.baselines import TODAY_TAG
from service.store.models import Document, Run
from solver.analysis.differences import differences
from solver.analysis.requests import design_of
from solver.analysis.sweep_request import checked_sweep
from solver.formats.figures import judged_like
from solver.formats.report import Baseline, Changes, additions_from
from solver.model.objective import Objective
from solver.model.options import Options

_DESIGN = ("design", "sites", "modules", "fixed_cost")  # today's network has a fixed cost of its own
_PROOF = ("objective", "lower_bound", "gap", "unavoidable")


def additions(
    session: Session, run: Run, solution: Document, result: Document | None, baseline_id: str | None
) -> dict[str, Any]:
    """As keywords of `to_report`."""
    found = (additions_from(result) if result else {}) | {"is_today": _is_today(run)}
    if baseline_id is not None:
        found |= _against(session, run, runs.get(session, baseline_id))
    elif "baseline" not in found and not _is_today(run):
        found["baseline"] = _todays_network(session, run, solution)
    if not found.get("changes"):
        found["changes"] = _changes_from_upload(session, run)
    if "stress" not in found:
        found["stress"] = _stress_test(session, run, solution)
    return found


def with_proof(session: Session, run: Run, solution: Document) -> Document:
    """A question prices its design as given. The search that found it knows how good it is."""
    if solution["objective"] is None or solution["lower_bound"] is not None or _is_today(run):
        return solution
    objective = Options(**run.options).objective
    for searched_by, found in _search_results(session, run.instance_id):
        if searched_by == objective and _agree(found, solution, _DESIGN):
            return solution | {key: found.get(key) for key in _PROOF}
    return solution


def changes_between(before_id: str, after_id: str) -> list[str]:
    """Of two instances."""
    return [] if before_id == after_id else differences(*map(context().instance, (before_id, after_id)))


def _search_results(session: Session, instance_id: str) -> Iterator[tuple[Objective, Document]]:
    """The best designs of the instance's solves, and of the rows of sweeps that had just its rules."""
    for run in baselines.succeeded(session, instance_id, "solve", "what-if"):
        yield Options(**run.options).objective, outputs.solution(session, run.id)
    for swept_id in _alike_but_for_rules(session, instance_id):
        for run in baselines.succeeded(session, swept_id, "frontier"):
            for row in outputs.result(session, run.id).get("limits", ()):
                if row.get("gap") is not None and _is_limit_of(instance_id, run, row["limit"]):
                    yield Options(**run.options).objective, row


def _is_limit_of(instance_id: str, run: Run, limit: float) -> bool:
    """Whether a sweep's rules at that limit are those of the instance."""
    asked, swept = run.parameters, context().instance(run.instance_id)
    sweep = checked_sweep(swept, asked["rule"], [limit], asked["side"], asked.get("sites"))
    first, second = (
        {(rule.by_cost, frozenset(rule.assets.tolist()), max(rule.low, 0), rule.high) for rule in each.rules}
        for each in (sweep.instance_at(swept, limit), context().instance(instance_id))
    )
    return first == second


def _alike_but_for_rules(session: Session, instance_id: str) -> Iterator[str]:
    """The instance, and those it comes from by changes to rules alone. A design costs the same in all."""

    def data(of: str) -> Document:
        return instances.document(session, of) | {"name": None, "rules": None}

    yield instance_id
    for child_id, parent_id in pairwise(instances.lineage(session, instance_id)):
        if data(parent_id) != data(child_id):
            return
        yield parent_id


def _against(session: Session, run: Run, other: Run) -> dict[str, Any]:
    """A named baseline is the only one: a what-if's own, and its summary by that, are left out."""
    solution = baselines.final_solution(session, other.id)
    if _is_today(other):
        baseline = _as_today(other, solution)
    else:
        baseline = Baseline(solution, f"the baseline “{other.name}”" if other.name else "the baseline")
    own = {"answer": None} if run.kind == "what-if" else {}
    return own | {
        "baseline": baseline,
        "changes": _changes(baseline.name, other.instance_id, run.instance_id),
    }


def _todays_network(session: Session, run: Run, plan: Document) -> Baseline | None:
    """As a planner has last priced it, or else as the run's worker has."""
    if named := baselines.named_today(session, _alike_but_for_rules(session, run.instance_id)):
        return Baseline(judged_like(_as_today(*named).solution, plan))
    existing = baselines.existing_network(session, run.id)
    return Baseline(existing) if existing else None


def _is_today(run: Run) -> bool:
    return TODAY_TAG in run.tags and run.kind != "what-if" and run.parameters.get("design") is not None


def _as_today(run: Run, solution: Document) -> Baseline:
    """Release 0.2.0 charged today's network for closing what it does not hold."""
    if "closing_cost" in solution:
        return Baseline(solution)
    closing = design_of(context().instance(run.instance_id), solution).closing_cost
    charged = {
        key: solution[key] - closing for key in ("fixed_cost", "objective") if solution[key] is not None
    }
    return Baseline(solution | charged | {"closing_cost": 0.0})


def _changes_from_upload(session: Session, run: Run) -> Changes | None:
    first_id = instances.lineage(session, run.instance_id)[-1]
    return _changes(f"“{instances.get(session, first_id).name}”", first_id, run.instance_id)


def _changes(source: str, before_id: str, after_id: str) -> Changes | None:
    return Changes(source, sentences) if (sentences := changes_between(before_id, after_id)) else None


def _stress_test(session: Session, run: Run, solution: Document) -> Document | None:
    """The latest one of this very design."""
    for other in baselines.succeeded(session, run.instance_id, "stress"):
        result = outputs.result(session, other.id)
        if _agree(result["solution"], solution, _DESIGN):
            return result
    return None


def _agree(first: Document, second: Document, keys: tuple[str, ...]) -> bool:
    return all(first.get(key) == second.get(key) for key in keys)
