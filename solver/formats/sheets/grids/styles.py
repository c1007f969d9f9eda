"""Number formats, which tell a date, a percentage, money, thousands or a postal code from a number."""

import datetime
import math
import re
from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from operator import eq, ge, gt, le, lt, ne
from typing import Any, NamedTuple

from solver.formats.sheets.grids.grid import Flaw, Placeholder, Style, Styled, Unusable, flaw_of
from solver.formats.sheets.language.periods import date_text
from solver.formats.sheets.numbers import currency_in

_BUILT_IN_DATES = {*range(14, 23), *range(27, 37), *range(45, 48), *range(50, 59)}
_TOKEN = re.compile(r'"[^"]*"|\[[^\]]*\]|[\\_*].|General|.', re.IGNORECASE | re.DOTALL)
_LONGEST_FORMAT = 255
_Comparison = Callable[[float, float], bool]
_COMPARISONS: dict[str, _Comparison] = {"<": lt, "<=": le, "=": eq, "<>": ne, ">=": ge, ">": gt}
_CONDITION = re.compile(r"\[(<>|[<>]=?|=) *(-?\d+\.?\d*(?:E\+?\d+)?)\]", re.IGNORECASE)
_ELAPSED = re.compile(r"\[(h+|m+|s+)\]", re.IGNORECASE)
_DIVIDING_COMMAS = re.compile(r"[0#?]\.?(,+)(?![0#?,])")
_QUOTED_POINT = re.compile(r"\0\.(\0+)")
_DAY_ZERO = datetime.datetime(1899, 12, 30)
_DURATION = re.compile(
    r"P(?:0+Y)?(?:0+M)?(?:(?P<days>[\d.]+)D)?"
    r"(?:T(?:(?P<hours>[\d.]+)H)?(?:(?P<minutes>[\d.]+)M)?(?:(?P<seconds>[\d.]+)S)?)?"
)
_TIME = re.compile(r"T?(?P<hours>\d+):(?P<minutes>\d\d)(?::(?P<seconds>[\d.]+))?(?:Z|[+-][\d:]+)?")
_PLAIN = Style()
TIME = Unusable("holds a time; format the cell as text or a number and retype it")


class Format(NamedTuple):
    """A number format. A section such as [>=1000]0,"k" holds for the numbers that meet its condition."""

    conditional: list[tuple[_Comparison, float, Style | None]]
    otherwise: Style | None

    def style_of(self, number: float) -> Style | None:
        for compare, limit, style in self.conditional:
            if compare(number, limit):
                return style
        return self.otherwise


def format_of(number: int, code: str | None) -> Format:
    """The meaning of a workbook's format: by its `code`, or else as the built-in one of that number."""
    if code is None:
        code = "d" if number in _BUILT_IN_DATES else "0%" if number in (9, 10) else ""
    sections: list[list[str]] = [[]]
    for token in _TOKEN.findall(code[:_LONGEST_FORMAT]):
        if token == ";":
            sections.append([])
        else:
            sections[-1].append(token)
    first = _style(sections[0])
    conditional: list[tuple[_Comparison, float, Style | None]] = []
    for tokens in sections:
        own = _style(tokens)
        style = meaningful(replace(first, unit=own.unit, divisor=own.divisor))
        if not (condition := next(filter(None, map(_CONDITION.fullmatch, tokens)), None)):
            return Format(conditional, style)
        conditional.append((_COMPARISONS[condition[1]], float(condition[2]), style))
    return Format(conditional, meaningful(replace(first, unit="", divisor=1)))


def _style(tokens: list[str]) -> Style:
    signs = literals = pattern = shown = ""
    for token in tokens:
        if token.startswith("[$"):
            literals += " " + (text := token[2:-1].partition("-")[0])
            shown += text if currency_in(text) else " "  # the B/. of Panama is no billion
        elif token[0] in '"\\' or token in "-/ ()$€£¥₹":
            literals += (text := token.strip('"').removeprefix("\\"))
            pattern += text
            shown += text
        elif token.casefold() == "general":
            shown += "\0"
        elif len(token) == 1 or _ELAPSED.fullmatch(token):
            signs += token.lower()
            pattern += "\0"
            shown += token if token.isalpha() else "\0" if token in "0#?" else " "
    is_padded = set(signs) == {"0"} and pattern != "\0"
    before, _, rest = shown.partition("\0")
    unit = unit_beside(before, rest.rpartition("\0")[2])
    # Commas divide only by thousands, so 0\.00," lakh" puts a point among the digits for the other hundred.
    fractions = _QUOTED_POINT.findall(shown) if unit and "#" not in signs else []
    places = 3 * sum(map(len, _DIVIDING_COMMAS.findall(signs))) + (len(fractions) == 1 and len(fractions[0]))
    return Style(
        is_date=not set(signs).isdisjoint("dmyhs"),
        is_percent="%" in signs,
        currency=currency_in(literals),
        digits=pattern if is_padded else None,
        unit=unit,
        divisor=10.0 ** min(places, 27),
    )


def unit_beside(before: str, after: str) -> str:
    """From the text on each side of a number. A lone letter before it is a currency, as in K82 for kyat."""
    is_sign = sum(map(str.isalpha, before)) == 1 and not currency_in(before)
    return " ".join(f"{'' if is_sign else before} {after}".split())


def meaningful(style: Style) -> Style | None:
    return None if style == _PLAIN else style


def styled(number: float, style: Style | None, from_1904: bool = False) -> Any:
    if not math.isfinite(number):
        return Unusable("is not a finite number")
    if style is None:
        return number
    if style.is_date:
        start = datetime.datetime(1904, 1, 1) if from_1904 else _DAY_ZERO
        try:
            return start + datetime.timedelta(seconds=round(number * 86400))
        except OverflowError:
            return Unusable("is formatted as a date; format it as a number")
    cell = Styled(number)
    cell.style = style
    return cell


def iso_moment(text: str) -> datetime.datetime | Unusable:
    """A date, a time or a duration in ISO 8601. As in other workbooks, the last two count from day 0."""
    with suppress(ValueError, OverflowError):
        if parts := _DURATION.fullmatch(text) or _TIME.fullmatch(text):
            span = datetime.timedelta(**{key: float(part or 0) for key, part in parts.groupdict().items()})
            moment = _DAY_ZERO + span
        else:
            moment = datetime.datetime.fromisoformat(text).replace(tzinfo=None)
        # Excel writes a whole hour as 09:59:59.9999999.
        return moment + datetime.timedelta(microseconds=round(moment.microsecond, -3) - moment.microsecond)
    return TIME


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
    if isinstance(cell, Unusable | Placeholder):
        return Flaw(flaw_of(cell))
    return as_shown(cell) if isinstance(cell, float) else date_text(cell)
