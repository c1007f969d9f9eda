"""Thousands and millions that a cell names itself: by its number format, or in its text, as in 82 TEUR."""

from typing import Any

from solver.formats.sheets.grids.grid import Styled
from solver.formats.sheets.language.measures import multiple_in
from solver.formats.sheets.numbers import CURRENCY


def is_money(key: str) -> bool:
    return "cost" in key or "penalty" in key


def own_factor(cell: Any, key: str, header_scale: float = 1) -> float | None:
    """What to multiply the cell's number by, in place of its header's scale; None if the cell does not say.

    A multiple holds for the number as it is shown: 82 as "82 k€" is 82,000, and so is 82,000 as "82 k€".
    Raises ValueError where the cell and its header disagree.
    """
    if isinstance(cell, Styled):
        unit, divisor = cell.style.unit, cell.style.divisor
    elif isinstance(cell, str) and cell.strip("0123456789.,") and (currency := CURRENCY.search(cell)):
        unit, divisor = currency[0], 1
    else:
        return None
    named = multiple_in(unit, is_money(key) or key in ("min", "max"))
    if key == "distance" and unit == "km" and divisor != 1:  # metres, shown as kilometres
        named = 1
    if named is None and divisor == 1:
        return None
    shown_in = named or divisor
    if header_scale != 1 and header_scale not in (shown_in, shown_in / divisor):
        raise ValueError(
            f"is shown in units of {shown_in:.0f}, but its header says {header_scale:.0f}; make them agree"
        )
    return shown_in / divisor
