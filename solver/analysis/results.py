"""What every question's result holds, and the wording of its summary. Loads no compiled code."""

import math
from collections.abc import Sequence
from typing import Any

Document = dict[str, Any]

ROUNDING = 1e-9  # pricing one design twice can differ by this share
_MOST_NAMED = 5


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


def difference(after: float, before: float) -> float:
    """`after - before`, but 0 where they differ by rounding alone."""
    change = float(after - before)
    return change if abs(change) > ROUNDING * max(abs(after), abs(before)) else 0.0


def amount(value: float) -> str:
    return f"{value:.4g}" if 0 < abs(value) < 1 else f"{value:,.2f}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def named(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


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
