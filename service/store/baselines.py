"""Earlier work that a question starts from. A run gets a copy, so the original is free to be deleted."""

from sqlalchemy import select
from sqlalchemy.orm import Session

from service.store import outputs, runs
from service.store.errors import ConflictError
from service.store.models import ACTIVE, Document, Memory, Run
from solver.model.elite import Elite


def final_solution(session: Session, run_id: str) -> Document:
    """The solution of a run that has ended with a design."""
    run = runs.get(session, run_id)
    if run.status in ACTIVE:
        raise ConflictError(f"The run {run_id} is {run.status}. Wait for its end, or cancel it.")
    solution = outputs.solution(session, run_id)
    if solution["design"] is None:
        raise ConflictError(f"The run {run_id} has ended with no design.")
    return solution


def best_elites(session: Session, instance_id: str, risk_weight: float) -> list[Document]:
    """The elite set with the best design found on an instance, at the nearest risk weight that has one."""
    remembered = select(Memory.risk_weight, Memory.elite).where(Memory.instance_id == instance_id)
    sets = [(weight, elite) for weight, elite in session.execute(remembered)]
    solved = select(Run.id, Run.options, Run.objective).where(
        Run.instance_id == instance_id, Run.kind.in_(("solve", "what-if"))
    )
    # A run with memory off leaves its design only.
    ranked = [
        (abs(options["risk_weight"] - risk_weight), objective, run_id, options["risk_weight"])
        for run_id, options, objective in session.execute(solved)
        if objective is not None
    ]
    if ranked:
        _, objective, run_id, weight = min(ranked)
        best = Elite(frozenset(outputs.solution(session, run_id)["design"]), frozenset(), objective)
        sets.append((weight, [best.to_document()]))
    found = [(abs(weight - risk_weight), elite[0]["objective"], elite) for weight, elite in sets if elite]
    return min(found, key=lambda each: each[:2])[2] if found else []
