"""Figures and lists as sentences give them."""

from collections.abc import Sequence

_MOST_NAMED = 5


def amount(value: float) -> str:
    return f"{value:.4g}" if 0 < abs(value) < 1 else f"{value:,.2f}"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def named(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
