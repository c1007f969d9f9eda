"""Numbers as people write them: 1,234.5 or 1.234,5 or 1 234,5 or 12%."""

import re
from collections.abc import Iterable
from typing import Literal

from solver.formats.errors import shown

Mark = Literal["point", "comma"]  # the decimal mark

CURRENCY = re.compile("[$€£¥₹]")
_FULL_WIDTH = dict(zip("０１２３４５６７８９．，", "0123456789.,", strict=True))
_SPACING = str.maketrans(dict.fromkeys("\xa0\u202f\u2009'’", " ") | {"−": "-"} | _FULL_WIDTH)


def _pattern(decimal: str, grouping: str) -> re.Pattern[str]:
    groups = (rf"[1-9]\d{{0,2}}(?:{each}\d{{3}})+" for each in (grouping, " "))
    lakhs = rf"[1-9]\d?(?:{grouping}\d\d)+{grouping}\d{{3}}"
    whole = "|".join((r"\d+", *groups, lakhs))
    return re.compile(rf"[+-]?(?:(?:{whole})(?:{decimal}\d*)?|{decimal}\d+)(?:[eE][+-]?\d{{1,3}})?", re.ASCII)


_PATTERNS: dict[Mark, re.Pattern[str]] = {"point": _pattern(r"\.", ","), "comma": _pattern(",", r"\.")}
_TO_PLAIN = {"point": str.maketrans("", "", ", "), "comma": str.maketrans(",", ".", ". ")}


def readings(text: str) -> dict[Mark, float]:
    """The value of a text under each decimal mark that makes sense of it. A percent sign is left aside."""
    bare = CURRENCY.sub("", text.translate(_SPACING).strip("%"), count=1).strip()
    return {
        mark: float(bare.translate(_TO_PLAIN[mark]))
        for mark, pattern in _PATTERNS.items()
        if pattern.fullmatch(bare)
    }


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
        fix = 'drop the thousands separator, or set "decimal" to point or comma in the settings table'
        raise ValueError(f"{shown(text)} could be {either}; {fix}")
    return values[mark]
