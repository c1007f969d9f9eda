"""How the findings of several attempts or workers on one run add up."""

from service.store.models import Document
from solver.model.bounds import EARLIER, refutes
from solver.rounding import ROUNDING


def is_better(objective: float | None, other: float | None, by: float = ROUNDING) -> bool:
    """Whether it is lower by more than that share. None stands for no design."""
    return objective is not None and (other is None or objective < other * (1 - by))


def reconciled(
    stored: Document | None, known: frozenset[str], found: Document, own: frozenset[str]
) -> tuple[Document | None, Document, frozenset[str]]:
    """Two solutions of a run, each without its bound if that is to be dropped, and all that is distrusted.

    `known` and `own` are the bounding procedures that each does without. A bound stands only if it does
    without all of them, and the other's design does not refute it.
    """
    distrusted = known | own
    stored = stored if stored is None or known == distrusted else _without_bound(stored)
    found = found if own == distrusted else _without_bound(found)
    if stored and _contradict(stored, found):
        return _without_bound(stored), _without_bound(found), distrusted | {EARLIER}
    return stored, found, distrusted


def proven_by_both(best: Document, other: Document, gap: float) -> Document:
    """The better of two reconciled solutions, with what either has proven."""
    if best["objective"] is None:
        return best
    best = best | {"unavoidable": best.get("unavoidable") or other.get("unavoidable")}
    proof = {"status": "optimal"} if other["status"] == "optimal" else {}
    return with_bound(best, other["lower_bound"], gap) | proof


def with_bound(solution: Document, bound: float | None, gap: float) -> Document:
    """The solution's document with a higher bound from elsewhere, which may bring it within `gap`."""
    objective, unavoidable = solution["objective"], _unavoidable(solution)
    if bound is None or objective is None or bound <= (solution["lower_bound"] or 0.0):
        return solution
    if refutes(objective, bound, EARLIER, unavoidable):
        return solution
    proof = {"status": "optimal"} if objective - bound <= gap * (objective - unavoidable) else {}
    return _bounded(solution, min(bound, objective)) | proof


def stopped_by(solution: Document, reason: str | None) -> Document:
    """A search that stopped on a bound which has since been dropped did not close the gap."""
    is_unfounded = reason == "gap" and solution["status"] != "optimal"
    return solution | {"stop_reason": "exhausted" if is_unfounded else reason}


def _contradict(first: Document, second: Document) -> bool:
    unavoidable = max(map(_unavoidable, (first, second)))
    return any(
        refutes(found["objective"], proven["lower_bound"], EARLIER, unavoidable)
        for found, proven in ((first, second), (second, first))
        if found["objective"] is not None and proven["lower_bound"] is not None
    )


def _without_bound(solution: Document) -> Document:
    """No cost is negative, so 0 is left."""
    if solution["objective"] is None:
        return solution | {"lower_bound": solution["lower_bound"] and 0.0}
    return _bounded(solution | {"status": "feasible", "unavoidable": None}, 0.0)


def _bounded(solution: Document, bound: float) -> Document:
    objective = solution["objective"]
    return solution | {"lower_bound": bound, "gap": (objective - bound) / objective if objective > 0 else 0.0}


def _unavoidable(solution: Document) -> float:
    return float((solution.get("unavoidable") or {}).get("cost", 0.0))
