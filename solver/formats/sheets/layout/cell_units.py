"""The unit that the number formats of a column name, such as the miles of 0" mi"."""

from dataclasses import replace

from solver.formats.errors import shown
from solver.formats.sheets.grids.grid import Styled
from solver.formats.sheets.language.measures import Measure, measure_beside
from solver.formats.sheets.layout.block import Block
from solver.formats.sheets.layout.multiples import is_money
from solver.formats.sheets.report import Report


def with_formats(of_header: Measure, block: Block, column: int, key: str, report: Report) -> Measure:
    """The header's unit, with what the formats add to it. Where two of them disagree, that is refused."""
    has_length = key == "distance" or key.endswith("_km")
    aspects = ("flow", "period", "length") if has_length else ("flow", "period")
    measure, first = of_header, None
    for unit, line in _first_lines(block, column).items():
        if (own := measure_beside(unit, is_money(key))) == Measure():
            continue
        first = first or own
        named = {aspect: getattr(own, aspect) for aspect in aspects if getattr(own, aspect)}
        differs = any(getattr(measure, aspect) not in (None, value) for aspect, value in named.items())
        if differs or own.unknown != first.unknown:
            cause = f"is shown in {shown(unit)}, but its header or an earlier cell names another unit"
            report.refuse(block.cell_place(line, column), f"{cause}; give the whole column in one unit")
            return of_header
        measure = replace(measure, **named, unknown=of_header.unknown or own.unknown)
    return measure


def _first_lines(block: Block, column: int) -> dict[str, int]:
    """By unit. A format that divides shows another unit than the saved one, and 0 is the same in all."""
    lines: dict[str, int] = {}
    for line, cells in block.rows:
        if isinstance(cell := cells.get(column), Styled) and cell and cell.style.divisor == 1:
            lines.setdefault(cell.style.unit, line)
    return lines
