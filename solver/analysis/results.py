"""What every question's result holds, and the wording of its summary. Loads no compiled code."""

import math
from typing import Any

from solver.wording import amount as amount
from solver.wording import counted as counted
from solver.wording import named as named

Document = dict[str, Any]

ROUNDING = 1e-9  # pricing one design twice can differ by this share


def result_document(
    kind: str,
    summary: str,
    figures: Document,
    steps: tuple[int, int] = (1, 1),
    seconds: float = 0.0,
    stop_reason: str | None = None,
) -> Document:
    done, total = steps
    if done < total:
        summary = f"{summary} Incomplete: {done:,} of {total:,} steps are done.".strip()
    return {
        "kind": kind,
        "summary": summary,
        "complete": done == total,
        "stop_reason": stop_reason if done < total else None,
        "steps": {"done": done, "total": total},
        "seconds": seconds,
        **figures,
    }


def noise(size: float) -> float:
    """What rounding can add to a figure. One huge penalty must not hide differences in the rest."""
    return max(min(ROUNDING * size, 5e-3), 1e-13 * size)


def difference(after: float, before: float) -> float:
    """`after - before`, but 0 where they differ by rounding alone."""
    change = float(after - before)
    return change if abs(change) > noise(max(abs(after), abs(before))) else 0.0


def certainty(proven: bool) -> str:
    return "proven" if proven else "best found"


def estimate(figure: Document, low: str = "at_least") -> str:
    """A figure that rests on a search: its value if that is proven, and else the range that is."""
    value, least, most = (amount(figure[key]) for key in ("value", low, "at_most"))
    if least == most:
        return f"{value} ({certainty(figure['proven'])})"
    return f"{value} (proven within the gap)" if figure["proven"] else f"between {least} and {most}"


def proven_gap(gap: float) -> str:
    """Rounded up, since a proof must not be overstated."""
    return f"{max(math.ceil(gap * 1e4 - 1e-5), 0) / 100:.2f}%"
