"""What every question's result holds, and the wording of its summary. Loads no compiled code."""

from typing import Any

from solver.rounding import ROUNDING as ROUNDING
from solver.rounding import difference as difference
from solver.rounding import noise as noise
from solver.wording import amount as amount
from solver.wording import counted as counted
from solver.wording import named as named
from solver.wording import proven_gap as proven_gap

Document = dict[str, Any]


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


def is_about_today(result: Document) -> bool:
    """Whether its `solution` is today's network. In a what-if, `today` speaks of the design before."""
    return result["kind"] != "what-if" and bool(result.get("today"))


def is_measured_against_today(result: Document) -> bool:
    """Whether its report gives a saving against today's network. A what-if has a baseline of its own."""
    return result["kind"] != "what-if" and not result.get("today")


def certainty(proven: bool) -> str:
    return "proven" if proven else "best found"


def estimate(figure: Document, low: str = "at_least") -> str:
    """A figure that rests on a search: its value if that is proven, and else the range that is."""
    value, least, most = (amount(figure[key]) for key in ("value", low, "at_most"))
    if least == most:
        return f"{value} ({certainty(figure['proven'])})"
    return f"{value} (proven within the gap)" if figure["proven"] else f"between {least} and {most}"
