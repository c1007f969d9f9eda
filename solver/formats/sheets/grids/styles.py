"""Number formats, which tell a date, a percentage, a currency or a postal code from a plain number."""

import datetime
import math
import re
from typing import Any

from solver.formats.sheets.grids.grid import Style, Styled, Unusable
from solver.formats.sheets.language.periods import date_text
from solver.formats.sheets.numbers import currency_in

_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|.', re.IGNORECASE | re.DOTALL)
_LONGEST_FORMAT = 255


def style_of(number: int, code: str | None) -> Style | None:
    """The meaning of a workbook's format: by its `code`, or else as the built-in one of that number."""
    if code is None:
        code = "d" if number in _BUILT_IN_DATES else "0%" if number in (9, 10) else ""
    signs = literals = pattern = ""
    for token in _TOKEN.findall(code[:_LONGEST_FORMAT]):
        if token == ";":
            break
        if token.startswith("[$"):
            literals += " " + token[2:-1].partition("-")[0]
        elif token[0] in '"\\' or token in "-/ ()$€£¥₹":
            literals += (text := token.strip('"').removeprefix("\\"))
            pattern += text
        elif len(token) == 1:
            signs += token.lower()
            pattern += "\0"
    is_padded = set(signs) == {"0"} and pattern != "\0"
    style = Style(
        is_date=not set(signs).isdisjoint("dmyhs"),
        is_percent="%" in signs,
        currency=currency_in(literals),
        digits=pattern if is_padded else None,
    )
    return None if style == Style() else style


def styled(number: float, style: Style | None, from_1904: bool = False) -> Any:
    if not math.isfinite(number):
        return Unusable("is not a finite number")
    if style is None:
        return number
    if style.is_date:
        start = datetime.datetime(1904, 1, 1) if from_1904 else datetime.datetime(1899, 12, 30)
        try:
            return start + datetime.timedelta(seconds=round(number * 86400))
        except OverflowError:
            return Unusable("is formatted as a date; format it as a number")
    cell = Styled(number)
    cell.style = style
    return cell


def as_shown(number: float) -> str:
    """A number as an id: 7030 is 07030 where its format says so."""
    text = repr(float(number)).removesuffix(".0")
    if not (isinstance(number, Styled) and (pattern := number.style.digits) and text.isdigit()):
        return text
    places = pattern.count("\0")
    text = text.zfill(places)
    digits = iter([text[: len(text) - places + 1], *text[len(text) - places + 1 :]])
    return "".join(next(digits) if sign == "\0" else sign for sign in pattern).strip()


def label(cell: Any) -> str:
    """Any cell as text."""
    if isinstance(cell, float):
        return as_shown(cell)
    return cell.cause if isinstance(cell, Unusable) else date_text(cell)
