"""Finds the tables on a sheet, and takes their cells out of it. What stays behind is not read."""

from solver.formats.sheets.grids.grid import Grid, runs_of, within
from solver.formats.sheets.hints import Guide
from solver.formats.sheets.layout.block import MATRIX, Block
from solver.formats.sheets.layout.body import Body
from solver.formats.sheets.layout.heading import Headings
from solver.formats.sheets.numbers import is_numeric

_LOOKAHEAD = 5
_MOST_RUNS = 20


def cut_tables(grid: Grid, guide: Guide) -> list[Block]:
    return _Cutter(grid, guide).cut()


class _Cutter:
    """`at` counts the filled lines."""

    def __init__(self, grid: Grid, guide: Guide) -> None:
        self._rows, self._lines = grid.rows, sorted(grid.rows)
        self._blocks: list[Block] = []
        self._headings = Headings(grid, self._lines, guide, self._blocks)
        self._row = self._headings.row

    def cut(self) -> list[Block]:
        for at, line in enumerate(self._lines):
            while self._rows[line] and (block := self._table_at(at)):
                self._take(block, at)
        if not self._blocks and (block := self._headings.bare_settings()):
            self._take(block, 0)
        for block in self._blocks:
            block.is_alone = len(self._blocks) == 1
        return self._blocks

    def _take(self, block: Block, start: int) -> None:
        self._blocks.append(block)
        body, previous = Body(block), block.line
        for at in range(start, len(self._lines)):
            line = self._lines[at]
            row = self._rows[line]
            if not (cells := within(row, block.span)):
                continue
            follows_gap, previous = line > previous + 1 or body.follows_note, line
            if line > block.line and not body.take_if_plain(line, cells, follows_gap):
                if body.may_be_header(cells, follows_gap) and self._starts_another(at, block, follows_gap):
                    break
                if follows_gap and body.is_foreign(cells):
                    break
                if not body.take(line, cells, follows_gap):
                    continue
            self._rows[line] = {} if cells is row else {key: row[key] for key in row if key not in cells}

    def _starts_another(self, at: int, block: Block, follows_gap: bool) -> bool:
        other = self._table_at(at, block.span)
        return other is not None and (follows_gap or _is_strong(other))

    def _table_at(self, at: int, bounds: range | None = None) -> Block | None:
        row = self._row(at)
        runs = runs_of(sorted({*row, *self._row(at + 1)}))[:_MOST_RUNS]
        for position, run in enumerate(runs):
            if within(row, run) and (not bounds or (run.start < bounds.stop and bounds.start < run.stop)):
                block = self._widest(at, run, runs[position + 1 :])
                if block and (_is_strong(block) or not self._has_better_below(at, block)):
                    return block
        return None

    def _widest(self, at: int, run: range, later_runs: list[range]) -> Block | None:
        """A blank column may be a spacer within a table, or may part two."""
        block = self._headings.table(at, run)
        for later in later_runs:
            own = self._headings.table(at, later)
            if block and _is_strong(block) and own and (_is_strong(own) or own.kind == MATRIX):
                break
            wider = self._headings.table(at, range(run.start, later.stop))
            if wider and len(wider.columns) > (len(block.columns) if block else 0):
                block = wider
        return block

    def _has_better_below(self, at: int, weak: Block) -> bool:
        """A title can look like the header of one column, and the top row of a header like a matrix's."""
        for below in range(at + 1, at + 1 + (1 if weak.kind == MATRIX else _LOOKAHEAD)):
            if any(map(is_numeric, self._row(below).values())):
                return False
            runs = runs_of(list(self._row(below)))[:_MOST_RUNS]
            found = (self._headings.table(below, run) for run in runs if run.start < weak.span.stop)
            if any(block and (_is_strong(block) or block.columns == weak.columns) for block in found):
                return below < at + 3 or not self._blocks
        return False


def _is_strong(block: Block) -> bool:
    return len(block.columns) > 1
