"""Figures as a report prints them."""

import math
from collections.abc import Sequence

_NONE = "–"
_MOST_NAMED = 6


def figure(value: float | None) -> str:
    if value is None:
        return _NONE
    size = abs(value)
    if size < 1e-9:
        return "0"
    digits = max(3 - math.floor(math.log10(size)), 0)
    text = f"{value:,.{digits}f}".replace("-", "−")
    return text.rstrip("0").removesuffix(".") if digits else text


def signed(value: float | None) -> str:
    return ("+" if value and value >= 1e-9 else "") + figure(value)


def percent(share: float | None) -> str:
    """Only all of it is 100%, and only none of it 0%."""
    if share is None:
        return _NONE
    if 1e-9 < share < 1e-4:
        return "<0.01%"
    if 1 - 1e-4 < share < 1 - 1e-9:
        return ">99.99%"
    return f"{round(100 * share, 1 if 0.01 < abs(share) < 0.99 else 2):g}%"


def proven_gap(gap: float) -> str:
    """Rounded up, since a proof must not be overstated."""
    return f"{max(math.ceil(gap * 1e4 - 1e-5), 0) / 100:g}%"


def joined(names: Sequence[str]) -> str:
    if len(names) > _MOST_NAMED:
        names = [*names[: _MOST_NAMED - 1], f"{len(names) - _MOST_NAMED + 1:,} more"]
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def round_step(span: float, most_steps: int) -> float:
    """The least of 1, 2, 5, 10, 20 … that covers a span in so many steps."""
    least = (span or 1) / most_steps
    power = 10.0 ** math.floor(math.log10(least))
    return next(power * factor for factor in (1, 2, 5, 10) if power * factor >= least)
