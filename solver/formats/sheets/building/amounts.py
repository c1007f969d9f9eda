"""A cell as an amount: its decimal mark, its scale, and what a percentage or a word stands for."""

import re
from dataclasses import dataclass
from typing import Any

from solver.formats.sheets.grids.grid import Styled
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.degrees import degrees_in
from solver.formats.sheets.language.vocabulary import Column
from solver.formats.sheets.language.words import FLAGS, NONE, UNLIMITED, UNLIMITED_WORDS
from solver.formats.sheets.layout.conventions import COORDINATES
from solver.formats.sheets.layout.multiples import own_factor
from solver.formats.sheets.numbers import (
    Mark,
    is_numeric,
    parse_number,
    plain,
    readings,
    scaled,
)

_LIMITED = ("capacity", "supply", "max_count", "max_modules", "max_km")
_LIKELY_PERCENT = 20
_SIGNED = re.compile(r"[+−-]")


class Share(float):
    """A percentage of the value that a scenario changes."""


@dataclass(frozen=True)
class Spelling:
    """How the numbers of one column are written."""

    mark: Mark | None = None
    factor: float = 1
    in_percent: bool = False  # by its header
    may_be_share: bool = False
    has_large: bool = True  # a number above 1, which shows that 0.5 under "%" is no half
    scale: float = 1  # the part of the factor that its header's k€ stands for
    is_converted: bool = (
        False  # by a factor that the user gave, which holds for the numbers as they are stored
    )

    def own_factor(self, cell: Any, key: str) -> float | None:
        return None if self.is_converted else own_factor(cell, key, self.scale)


def is_large(cell: Any) -> bool:
    if isinstance(cell, str):
        return any(value > 1 for value in readings(cell).values())
    return isinstance(cell, float) and cell > 1


def amount_of(cell: Any, column: Column, spelling: Spelling) -> Any:
    is_fraction = isinstance(cell, Styled) and cell.style.is_percent
    has_sign = "%" in (cell if isinstance(cell, str) else cell.style.unit if isinstance(cell, Styled) else "")
    if column.key == "availability" and not is_numeric(cell) and label(cell).casefold() in FLAGS:
        return int(FLAGS[label(cell).casefold()])
    if isinstance(cell, bool):
        raise ValueError(f"must be a number, not {str(cell).upper()}")
    if not isinstance(cell, str) or (cell.isascii() and cell.isdigit()):
        number = float(cell)
    elif column.key in _LIMITED and cell.casefold() in UNLIMITED_WORDS:
        return UNLIMITED
    elif cell.casefold() == NONE and column.key not in _LIMITED:
        return NONE
    elif (
        column.key in COORDINATES
        and not is_numeric(cell)
        and (angle := degrees_in(cell, column.key)) is not None
    ):
        number = angle
    else:
        is_small = column.is_share or has_sign or (column.key in COORDINATES and not spelling.mark)
        number = parse_number(cell, ("point" if "." in cell else "comma") if is_small else spelling.mark)
    own = spelling.own_factor(cell, column.key)
    if (factor := spelling.factor / spelling.scale * own if own else spelling.factor) != 1:
        number = scaled(number, factor)
    if not (is_fraction or has_sign or spelling.in_percent):
        if column.key == "demand_factor" and number >= _LIKELY_PERCENT:
            raise ValueError(f"could be {number:g} times or {number:g}%; write it with a percent sign")
        return Share(number) if column.key == "demand_factor" else plain(float(number))
    if not (is_fraction or has_sign or spelling.has_large) and number:
        raise ValueError(f"could be {number:g}% or {100 * number:g}%; write it with a percent sign")
    number = number if is_fraction else scaled(number, 0.01)
    if column.is_share and column.key != "demand_factor":
        return plain(float(number))
    if (
        not spelling.may_be_share
        or number < 0
        or (isinstance(cell, str) and has_sign and _SIGNED.match(cell))
    ):
        way = (
            "the share of the usual value, such as 120% for a fifth more"
            if spelling.may_be_share
            else "the amount"
        )
        raise ValueError(f"is a percentage ({100 * number:g}%); give {way}")
    return Share(number)
