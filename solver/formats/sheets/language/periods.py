"""Periods of a history: labels, or dates as spreadsheets save them."""

import datetime
import re
from collections.abc import Iterable
from contextlib import suppress
from typing import Any

SPANS = ("day", "week", "month", "quarter", "year")

_MONTH = (
    r"(jan(uary?)?|feb(ruary?)?|m[aä]r(ch|z)?|mrz|apr(il)?|ma[yi]|jun[ei]?|jul[yi]?|aug(ust)?|sep(t|tember)?"
    r"|o[ck]t(ober)?|nov(ember)?|de[cz](ember)?)\.?"
)
_COUNTED = r"(q|w|wk|kw|cw|m|h|fy|week|month|period|day|year|quarter) ?\d{1,4}"
_YEAR, _GAP = r"(19|20)\d\d", r"[-/.,' ]{0,2}"
_TIME = r"(?:[ t](\d\d?):(\d\d)(?::(\d\d))?(?:\.\d+)?z?(?: ?([ap]m))?)?"
_NUMERIC = re.compile(rf"(\d{{1,4}})[-/.](\d\d?)[-/.](\d{{1,4}}){_TIME}", re.IGNORECASE | re.ASCII)
_PERIOD = re.compile(
    rf"(\d{{1,4}}{_GAP})?({_MONTH}|{_COUNTED})({_GAP}\d{{1,4}}){{0,2}}|{_YEAR}({_GAP}\d\d?){{0,2}}"
    rf"|\d\d?[-/.]{_YEAR}|{_NUMERIC.pattern}",
    re.IGNORECASE,
)
_SERIAL = re.compile(r"[3-5]\d{4}", re.ASCII)  # a spreadsheet's count of days, from 1982 to 2064
_SPELT = ("%d-%b-%Y", "%d-%b-%y", "%d %b %Y", "%d %B %Y", "%b %d, %Y", "%B %d, %Y")


def is_period(text: str) -> bool:
    return len(text) < 40 and bool(_PERIOD.fullmatch(text))


def is_day(text: str) -> bool:
    return bool(_NUMERIC.fullmatch(text))


def date_text(moment: Any) -> str:
    return str(moment).removesuffix(" 00:00:00")


def period_names(labels: Iterable[str], span: str | None) -> dict[str, str]:
    """Each label's period: its ISO date, or the `span` that holds it. Raises ValueError with the cause.

    01/02/2024 stays a label where no other date tells the order of day and month.
    """
    texts = set(labels)
    orders = [{text: _date(text, day_first) for text in texts} for day_first in (True, False)]
    counts = [sum(date is not None for date in order.values()) for order in orders]
    first, second = orders if counts[0] >= counts[1] else orders[::-1]
    names = {}
    for text, date in first.items():
        is_clear = date and (counts[0] != counts[1] or second[text] == date or first == second)
        if span and not is_clear:
            cause = "may have its day or its month first" if date else "is not a date"
            raise ValueError(f'"{text}" {cause}, so it cannot be put into a {span}; write it as 2024-01-31')
        is_safe = is_clear and (counts[0] != counts[1] or first == second)
        names[text] = _within(date, span) if date and (span or is_safe) else text
    return names


def _date(text: str, day_first: bool) -> datetime.datetime | None:
    if _SERIAL.fullmatch(text):
        return datetime.datetime(1899, 12, 30) + datetime.timedelta(int(text))
    if not (parts := _NUMERIC.fullmatch(text)):
        for form in _SPELT if is_period(text) else ():
            with suppress(ValueError):
                return datetime.datetime.strptime(text, form)
        return None
    one, two, three, hour, minute, second = (int(part or 0) for part in parts.groups()[:6])
    if parts[7]:
        hour = hour % 12 + 12 * (parts[7].lower() == "pm")
    if len(parts[1]) == 4:
        year, month, day = one, two, three
    else:
        year = three + 2000 * (three < 100)
        day, month = (one, two) if day_first or "." in text[:3] else (two, one)
    try:
        return datetime.datetime(year, month, day, hour, minute, second)
    except ValueError:
        return None


def _within(date: datetime.datetime, span: str | None) -> str:
    if span == "week":
        return "{}-W{:02}".format(*date.isocalendar())
    if span == "quarter":
        return f"{date.year}-Q{(date.month + 2) // 3}"
    return date_text(date)[: {"year": 4, "month": 7, "day": 10}.get(span or "")]
