"""Accounts for the cells of a sheet that are in no record, and for records that its author may not see."""

import re

from solver.formats.errors import shown
from solver.formats.sheets.grids.grid import Cells, Grid, address, column_letters, runs_of
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.words import RULED_OUT, STATISTIC, TOTAL
from solver.formats.sheets.layout.block import Block
from solver.formats.sheets.numbers import is_numeric
from solver.formats.sheets.report import Report, quoted

_SCALE = re.compile(r"thousands|millions|'000|\b000s|\b[kM][€$£]|[€$£][kM]\b|\b[kT]EUR", re.IGNORECASE)
_MOST_NAMED = 5


def account_for_rest(grid: Grid, found: list[Block], read: list[Block], report: Report) -> None:
    first_header = min(block.line for block in found)
    notes: list[str] = []
    figures: list[tuple[int, Cells]] = []
    for line, row in sorted((line, row) for line, row in grid.rows.items() if row):
        for run in runs_of(list(row)):
            cells = {column: row[column] for column in run}
            texts = [label(cell) for cell in cells.values() if not is_numeric(cell)]
            is_total = any(TOTAL.fullmatch(text[:99]) or STATISTIC.fullmatch(text[:99]) for text in texts)
            is_labelled = len(texts) == 1 and len(cells) == 2 and not is_numeric(row[run.start])
            is_title = len(texts) == len(cells) and (
                line < first_header or any(b.title in texts for b in found)
            )
            if len(texts) < len(cells) and not (is_total or is_labelled):
                figures.append((line, cells))
            if not is_title or any(_SCALE.search(text) for text in texts):
                notes.append(f"{address(line, run.start)} {shown(' '.join(map(label, cells.values())))}")
    _refuse_ruled_out(grid, read, report)
    if not _refuse_figures(grid, figures, read, report) and notes:
        report.warn(f"{grid.place}: these were taken for notes, and not read: {_some(notes)}.")
    for block in read:
        _account_for_rows(block, report)


def _refuse_ruled_out(grid: Grid, read: list[Block], report: Report) -> None:
    """A line such as "Closed lanes" amid a table says something about the rows under it."""
    notes = {
        line: row
        for line, row in grid.rows.items()
        if row and RULED_OUT.search(label(next(iter(row.values()))))
    }
    for block in read if notes else ():
        last = block.rows[-1][0] if block.rows else block.line
        for line in (
            line for line, row in notes.items() if block.line < line < last and min(row) in block.span
        ):
            own = f"{grid.name}!{line + 1}"
            cause = f"may rule out the rows under it; to read them, use --ignore {quoted(own)}"
            report.doubt(grid.row_place(line), cause, f"{own}:{last + 1}")


def _refuse_figures(grid: Grid, figures: list[tuple[int, Cells]], read: list[Block], report: Report) -> bool:
    """Numbers with no label of their own may be data, unless one stands alone."""
    for line, cells in figures:
        for block in read if grid.delimiter else ():
            if min(cells) == block.span.stop and any(line == own for own, _ in block.rows):
                report.refuse(grid.row_place(line), too_long(grid))
                return True
        break
    if not figures or (len(figures) == 1 and len(figures[0][1]) < 3):
        return False
    columns = [column for _, cells in figures for column in cells]
    area = f"{address(figures[0][0], min(columns))}:{address(figures[-1][0], max(columns))}"
    cause = f"the numbers in {area} belong to no table that is known; give them a header that is"
    report.doubt(grid.cell_place(figures[0][0], min(figures[0][1])), cause, f"{grid.name}!{area}")
    return True


def too_long(grid: Grid) -> str:
    return f"has more cells than the header; a value with {shown(grid.delimiter)} needs quotes"


def _account_for_rows(block: Block, report: Report) -> None:
    grid = block.grid
    if block.totals:
        report.warn(f"{grid.place}: taken for totals, and not read: {_rows(block.totals)}.")
    if not (grid.marked_rows or grid.merged or grid.hidden_columns):
        return
    lines = {line for line, _ in block.rows}
    for mark in sorted(set(grid.marked_rows.values())):
        if marked := [line for line, each in grid.marked_rows.items() if each == mark and line in lines]:
            way = f"--ignore {quoted(f'{grid.name}!{marked[0] + 1}')} leaves one out"
            report.warn(f"{grid.place}: {mark}, but read: {_rows(marked)}; {way}.")
    used = sorted({*block.columns.values(), *block.spare})
    if hidden := [column_letters(at) for at in used if any(at in columns for columns in grid.hidden_columns)]:
        report.warn(f"{grid.place}: hidden, but read: column {_some(hidden)}.")
    rows = dict(block.rows)
    merged = [
        f"{address(down.start, across.start)}:{address(down[-1], across[-1])}"
        for down, across in grid.merged
        if len(down) * len(across) > 1
        and across.start in used
        and not block.is_name(across.start)
        and is_numeric(rows.get(down.start, {}).get(across.start))
    ]
    if merged:
        report.warn(f"{grid.place}: a merged number counts in full for each of its cells: {_some(merged)}.")


def _rows(lines: list[int]) -> str:
    return f"row{'s' * (len(lines) > 1)} {_some([str(line + 1) for line in lines])}"


def _some(items: list[str]) -> str:
    rest = len(items) - _MOST_NAMED
    return ", ".join(items[:_MOST_NAMED]) + (f" and {rest:,} more" if rest > 0 else "")
