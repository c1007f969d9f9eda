"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5 or 12%."""

import re
from collections.abc import Iterable
from decimal import Decimal
from typing import Literal

from solver.formats.errors import shown

Mark = Literal["point", "comma"]  # the decimal mark

_SIGNS = {
    "€": "EUR",
    "£": "GBP",
    "￥": "¥",
    "JPY": "¥",
    "CNY": "¥",
    "₹": "INR",
    "USD": "$",
    "US$": "$",
    "zł": "PLN",
}
_CODES = "EUR USD GBP JPY CNY INR CHF CAD AUD NZD SEK NOK DKK PLN CZK HUF BRL MXN ZAR KRW SGD HKD AED TRY"
CODES = _CODES.split()
CURRENCY = re.compile(
    rf"(?:US|[ACR]|HK|NZ)?\$|[€£¥￥₹₩₽₺]|(?<![A-Za-z])[kKmMT]??(?:{'|'.join(CODES)}|zł|Kč|kr)(?![A-Za-z])"
)
_DIGIT = re.compile(r"\d")
_FULL_WIDTH = dict(zip("０１２３４５６７８９．，", "0123456789.,", strict=True))
_SPACING = str.maketrans(dict.fromkeys("\xa0\u202f\u2009'’", " ") | {"−": "-"} | _FULL_WIDTH)


class DoubtfulMarkError(ValueError):
    """A number that each decimal mark reads differently."""


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    groups = (rf"[1-9]\d{{0,2}}(?:{each}\d{{3}})+" for each in (grouping, " "))
    lakhs = rf"[1-9]\d?(?:{grouping}\d\d)+{grouping}\d{{3}}"
    whole = "|".join((r"\d+", *groups, lakhs))
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS: dict[Mark, re.Pattern[str]] = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}
_TO_PLAIN = {"point": str.maketrans("", "", ", "), "comma": str.maketrans(",", ".", ". ")}


def currency_in(text: str) -> str | None:
    """One name for each currency, whether a text gives its sign or its code."""
    if not (found := CURRENCY.search(text)):
        return None
    name = found[0][-3:] if found[0][-3:] in CODES else found[0]
    return _SIGNS.get(name, name)


def readings(text: str) -> dict[Mark, float]:
    """The value of a text under each decimal mark that makes sense of it. A percent sign is left aside."""
    bare = CURRENCY.sub("", text.translate(_SPACING).strip("%"), count=1).strip()
    return {
        mark: float(bare.translate(_TO_PLAIN[mark]))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(bare)
    }


def is_numeric(cell: object) -> bool:
    if not isinstance(cell, str):
        return isinstance(cell, float)
    return cell.isdecimal() or (len(cell) < 40 and bool(_DIGIT.search(cell)) and bool(readings(cell)))


def marks_shown_by(texts: Iterable[str]) -> set[Mark]:
    """The decimal marks that some of the texts cannot do without."""
    found = (readings(text) for text in texts if "," in text or "." in text)
    return {mark for each in found if len(each) == 1 for mark in each}


def parse_number(text: str, mark: Mark | None) -> float:
    """`mark` decides a text such as 1,234, which could be either. Raises ValueError with the cause."""
    values = readings(text)
    if not values:
        raise ValueError(f"{shown(text)} is not a number")
    if len(set(values.values())) == 1:
        return next(iter(values.values()))
    if mark is None:
        either = " or ".join(f"{value:.15g}" for value in values.values())
        fix = "state the decimal mark with --decimal point or --decimal comma"
        raise DoubtfulMarkError(f"{shown(text)} could be {either}; {fix}")
    return values[mark]


def scaled(number: float, factor: float) -> float:
    """The product as it would be typed: 0.7 × 0.01 is 0.007, and 1.1 × 100 is 110."""
    product = float(Decimal(repr(float(number))) * Decimal(repr(float(factor))))
    return plain(product)


def plain(number: float) -> float:
    """Whole numbers as integers, as they would stand in JSON."""
    return int(number) if number.is_integer() and abs(number) < 2**53 else float(number)
