"""How the findings of several attempts or workers on one run add up."""

from service.store.models import Document
from solver.analysis.results import ROUNDING


def is_better(objective: float | None, other: float | None, by: float = ROUNDING) -> bool:
    """Whether it is lower by more than that share. None stands for no design."""
    return objective is not None and (other is None or objective < other * (1 - by))


def with_bound(solution: Document, bound: float | None, gap: float) -> Document:
    """The solution's document with a bound proven elsewhere, which may bring it within `gap`."""
    objective = solution["objective"]
    if bound is None or objective is None:
        return solution
    bound = min(max(solution["lower_bound"] or 0.0, bound), objective)
    avoidable = objective - (solution.get("unavoidable") or {}).get("cost", 0.0)
    return solution | {
        "status": "optimal" if objective - bound <= gap * avoidable else solution["status"],
        "lower_bound": bound,
        "gap": (objective - bound) / objective if objective > 0 else 0.0,
    }
