"""Finds the tables on a sheet, and takes their cells out of it. What stays behind is not read."""

import datetime
import re
from typing import Any

from solver.formats.sheets.grids.grid import Cells, Grid, column_letters
from solver.formats.sheets.grids.styles import as_shown
from solver.formats.sheets.hints import Guide
from solver.formats.sheets.language.measures import is_unit
from solver.formats.sheets.language.naming import Naming, naming_of
from solver.formats.sheets.language.periods import date_text, is_period
from solver.formats.sheets.language.vocabulary import COLUMNS, is_known_header
from solver.formats.sheets.language.words import GAP_WORDS
from solver.formats.sheets.layout.block import MATRIX, Block
from solver.formats.sheets.layout.body import Body, is_numeric
from solver.formats.sheets.layout.headers import Header, classify, value_key

_LOOKAHEAD = 5
_MOST_RUNS = 50
_CORNER = re.compile(r".*\w.*[/\\→].*\w.*")


def cut_tables(grid: Grid, guide: Guide) -> list[Block]:
    return _Cutter(grid, guide).cut()


def label(cell: Any) -> str:
    if isinstance(cell, float):
        return as_shown(cell)
    return date_text(cell) if isinstance(cell, datetime.date | str) else str(getattr(cell, "cause", cell))


class _Cutter:
    def __init__(self, grid: Grid, guide: Guide) -> None:
        self._grid, self._guide, self._rows = grid, guide, grid.rows
        self._lines = sorted(grid.rows)
        self._blocks: list[Block] = []
        name = naming_of(grid.name)
        self._naming = guide.naming(grid) or (name if name.tells or name.is_results else None) or name
        if not self._naming.tells and grid.sheet and re.fullmatch(r"(Sheet|Tabelle|Feuil) ?1", grid.sheet):
            self._naming = naming_of(grid.file.rpartition("/")[2])

    def cut(self) -> list[Block]:
        for at in range(len(self._lines)):
            while block := self._table_at(at):
                self._take(block, at)
        for block in self._blocks:
            block.is_alone = len(self._blocks) == 1
        return self._blocks

    def _row(self, at: int) -> Cells:
        return self._rows[self._lines[at]] if 0 <= at < len(self._lines) else {}

    def _take(self, block: Block, at: int) -> None:
        self._blocks.append(block)
        body, previous = Body(block), block.line
        for at in range(at, len(self._lines)):  # noqa: B020
            line, row = self._lines[at], self._row(at)
            if not (cells := _within(row, block.span)):
                continue
            follows_gap, previous = line > previous + 1 or body.follows_note, line
            if line > block.line:
                if body.may_be_header(cells, follows_gap) and (
                    self._starts_another(at, block, follows_gap) or (follows_gap and body.is_foreign(cells))
                ):
                    break
                if not body.take(line, cells, follows_gap):
                    continue
            self._rows[line] = {} if cells is row else {key: row[key] for key in row if key not in cells}

    def _starts_another(self, at: int, block: Block, follows_gap: bool) -> bool:
        other = self._table_at(at, block.span)
        return other is not None and (follows_gap or (other.kind != MATRIX and len(other.columns) > 1))

    def _table_at(self, at: int, within: range | None = None) -> Block | None:
        row = self._row(at)
        if not row:
            return None
        runs = runs_of(sorted({*row, *self._row(at + 1)}))[:_MOST_RUNS]
        for position, run in enumerate(runs):
            if within and run.start >= within.stop:
                break
            if not _within(row, run) or (within and run.stop <= within.start):
                continue
            block = self._header(at, run)
            for later in runs[position + 1 :]:  # a blank column may be a spacer, or may part two tables
                own = self._header(at, later)
                if block and len(block.columns) > 1 and own and (len(own.columns) > 1 or own.kind == MATRIX):
                    break
                wider = self._header(at, range(run.start, later.stop))
                if wider and len(wider.columns) > (len(block.columns) if block else 0):
                    block = wider
            if block and (len(block.columns) > 1 or not self._has_better_below(at, block)):
                return block
        return None

    def _has_better_below(self, at: int, weak: Block) -> bool:
        """A title can look like the header of one column, and the top row of a header like a matrix's."""
        below = range(at + 1, at + (2 if weak.kind == MATRIX else 1 + _LOOKAHEAD))
        for each in below:
            if any(map(is_numeric, self._row(each).values())):
                return False
            runs = runs_of(list(self._row(each)))[:_MOST_RUNS]
            found = (self._header(each, run) for run in runs if run.start < weak.span.stop)
            if any(block and (len(block.columns) > 1 or block.columns == weak.columns) for block in found):
                return each < at + 3 or not self._blocks
        return False

    def _header(self, at: int, span: range) -> Block | None:
        top, below = _within(self._row(at), span), _within(self._row(at + 1), span)
        if not top:
            return None
        single = self._classified(at, at, span, {column: (label(cell), "") for column, cell in top.items()})
        if not below or self._lines[at + 1] > self._lines[at] + 1 or not _is_textual(below):
            return single or self._matrix(at, span, top, below)
        double = self._classified(at, at + 1, span, _stacked(top, below))
        if double and single:
            keys = [
                column for key, column in single.columns.items() if COLUMNS[single.kind][key].kind == "id"
            ]
            is_units = all(is_unit(label(cell)) or column in keys for column, cell in below.items())
            is_under_keys = any(
                label(below[key]) not in (label(top[key]), "-") for key in keys if key in below
            )
            if len(double.columns) > len(single.columns) or (
                keys and not is_under_keys and (is_units or len(below) > 1)
            ):
                return double
        elif double:
            lower = self._classified(
                at, at + 1, span, {key: (label(cell), "") for key, cell in below.items()}
            )
            if (
                lower is None
                or len(double.columns) > len(lower.columns)
                or len(top) > 1
                or min(top) > min(below)
            ):
                return double
        return single or self._matrix(at, span, top, below)

    def _classified(self, at: int, last: int, span: range, texts: dict[int, tuple[str, str]]) -> Block | None:
        if any(is_numeric(text) and not is_period(text) for text, _ in texts.values()):
            return None
        headers = self._headers(span, texts)
        if not any(
            each.target or is_known_header(each.text) or is_known_header(each.upper)
            for each in headers.values()
        ):
            return None
        title, naming = self._title(at, span)
        if not (found := classify(headers, naming, not self._blocks or naming is not self._naming)):
            return None
        return Block(self._grid, found[0], self._lines[last], span, headers, found[1], naming, title)

    def _headers(self, span: range, texts: dict[int, tuple[str, str]]) -> dict[int, Header]:
        headers = {}
        for column in span:
            text, upper = texts.get(column, ("", ""))
            names = (f"{upper} {text}".strip(), text, upper, f"!{column_letters(column)}")
            header = Header(
                text,
                upper,
                self._guide.target(self._grid, *names),
                self._guide.ignores(self._grid, *names[:3]),
            )
            if header != Header(""):
                headers[column] = header
        return headers

    def _matrix(self, at: int, span: range, top: Cells, below: Cells) -> Block | None:
        corner = label(top.get(span.start, ""))
        labels = {column: (label(cell), "") for column, cell in top.items()}
        values = [cell for column, cell in below.items() if column != span.start]
        if len(labels) - bool(corner) < 2 or span.start not in below:
            return None
        if not all(is_numeric(cell) or label(cell).casefold() in GAP_WORDS for cell in values):
            return None
        if (
            any(value_key(text) for column, (text, _) in labels.items() if column != span.start)
            and len(labels) < 9
        ):
            return None
        is_open = not corner or is_known_header(corner) or _CORNER.fullmatch(corner[:100])
        if not is_open and (not values or any(is_numeric(text) for text, _ in labels.values())):
            return None
        title, naming = self._title(at, span)
        if not naming.is_stated and (own := naming_of(corner)).topic:
            naming = own
        elif self._blocks and naming is self._naming and not naming.is_stated:
            naming = Naming()
        return Block(
            self._grid, MATRIX, self._lines[at], span, self._headers(span, labels), {}, naming, title
        )

    def _title(self, at: int, span: range) -> tuple[str, Naming]:
        for above in (at - 1, at - 2):
            cells = _within(self._row(above), span)
            if (
                cells
                and self._lines[above] >= self._lines[at] - 3
                and isinstance(title := next(iter(cells.values())), str)
            ):
                if stated := self._guide.naming(self._grid, title):
                    return title, stated
                own = naming_of(title)
                is_needed = (
                    self._blocks
                    or not self._naming.tells
                    or (own.topic and not self._naming.topic and own.kinds == self._naming.kinds)
                )
                return title, own if is_needed and (own.tells or own.is_results) else self._naming
        return "", self._naming


def _within(row: Cells, span: range) -> Cells:
    if not row or (next(iter(row)) >= span.start and next(reversed(row)) < span.stop):
        return row
    return {column: cell for column, cell in row.items() if column in span}


def runs_of(columns: list[int]) -> list[range]:
    runs: list[range] = []
    for column in columns:
        start = runs.pop().start if runs and runs[-1].stop == column else column
        runs.append(range(start, column + 1))
    return runs


def _is_textual(cells: Cells) -> bool:
    return all(not is_numeric(cell) or is_period(label(cell)) for cell in cells.values())


def _stacked(top: Cells, below: Cells) -> dict[int, tuple[str, str]]:
    """Each column's lower and upper text. An upper one holds for the columns to its right, too."""
    texts, upper = {}, ""
    for column in sorted({*top, *below}):
        upper = label(top[column]) if column in top else upper
        lower = label(below.get(column, ""))
        texts[column] = (lower, upper) if lower not in ("", "-", upper) else (upper, "")
        upper = texts[column][1]
    return texts
