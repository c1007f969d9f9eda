"""Figures and lists as people read them. The page rounds alike, in `format.js`."""

import math
from collections.abc import Sequence
from decimal import ROUND_HALF_UP, Context, Decimal

_NONE = "–"
_MOST_NAMED = 5
_ROUNDING = Context(prec=400, rounding=ROUND_HALF_UP)  # as browsers round, for a float of any size


def amount(value: float) -> str:
    """To the cent, for printouts and summaries."""
    return f"{value:.4g}" if 1e-12 < abs(value) < 1 else f"{value:,.2f}"


def figure(value: float | None) -> str:
    """A whole number, or four digits of a small one."""
    if value is None:
        return _NONE
    if abs(value) < 1e-9:
        return "0"
    return _rounded(value, max(3 - math.floor(math.log10(abs(value))), 0))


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
    return f"{_rounded(100 * share, 2 if abs(share) < 0.01 or 0.99 < share < 1 else 1)}%"


def is_proof(gap: float | None) -> bool:
    """No cost is negative, so a bound of 0, which is a gap of 100%, proves nothing."""
    return gap is not None and gap < 1


def proven_gap(gap: float | None) -> str:
    """Rounded up, since a proof must not be overstated."""
    if gap is None or not is_proof(gap):
        return _NONE
    return f"{max(math.ceil(gap * 1e4 - 1e-5), 0) / 100:g}%"


def counted(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"


def named(names: Sequence[str]) -> str:
    rest = len(names) - _MOST_NAMED
    return ", ".join(names[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")


def joined(names: Sequence[str]) -> str:
    """Such as "A, B and C"."""
    if len(names) > _MOST_NAMED + 1:
        return named(names)
    return " and ".join(filter(None, (", ".join(names[:-1]), names[-1])))


def _rounded(value: float, decimals: int) -> str:
    exact = _ROUNDING.quantize(Decimal(repr(float(value))), Decimal(10) ** -decimals)
    return f"{_ROUNDING.normalize(exact):,f}".replace("-", "−") if exact else "0"
