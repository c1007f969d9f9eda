"""Reads a grid's rows, but no further than is needed to refuse it or to pass it over."""

from dataclasses import replace
from itertools import islice

from solver.formats.limits import Limits
from solver.formats.sheets.grids.grid import Grid
from solver.formats.sheets.hints import Guide
from solver.formats.sheets.language.vocabulary import NOUNS
from solver.formats.sheets.layout.block import Block
from solver.formats.sheets.layout.cutting import cut_tables

_COUNTED = ("nodes", "edges", "commodities", "scenarios")
# The columns by which a table of changes names records, which then count too.
_NAMING: dict[tuple[str, ...], str] = {
    **{(noun,): kind for kind, noun in NOUNS.items() if kind in _COUNTED},
    ("source", "target"): "edges",
}
_FAR_PAST = 2  # times a limit: so many rows are refused unseen, though some might be another table's
_SLACK = 1000  # rows that may be titles, notes and totals


class Loader:
    def __init__(self, limits: Limits, guide: Guide) -> None:
        self._limits, self._guide = limits, guide
        self._num_cells = 0
        self._checkpoints = {getattr(limits, f"max_{kind}") + _SLACK for kind in _COUNTED}
        self._checkpoints.add(3 * max(self._checkpoints))

    def tables(self, grid: Grid) -> list[Block]:
        ignored = self._guide.ignored_areas(grid)
        for line, cells in grid.unread:
            for name, (lines, columns) in ignored.items():
                if line in lines and any(column in columns for column in cells):
                    self._guide.note_used(name)
                    cells = {column: cell for column, cell in cells.items() if column not in columns}
            if not cells:
                continue
            grid.rows[line] = cells
            self._count(len(cells))
            if len(grid.rows) in self._checkpoints and not self._is_worth_reading_on(grid):
                return []
        self._fill_merged(grid)
        return cut_tables(grid, self._guide)

    def _is_worth_reading_on(self, grid: Grid) -> bool:
        """Raises LimitError if the rows so far are too many already."""
        head = cut_tables(replace(grid, rows=dict(islice(grid.rows.items(), _SLACK))), self._guide)
        most = min(map(self._most_rows, head), default=0)
        is_plain = most and len(head) == 1 and not self._guide.has_hints
        if is_plain and grid.has_rows and grid.has_rows(_FAR_PAST * (most + _SLACK)):
            kind, rows = head[0].kind, _FAR_PAST * (most + _SLACK)
            self._limits.check(
                f"max_{kind}", rows, f"rows or more under the header of {kind} in {grid.place}"
            )
        if len(grid.rows) <= most:
            return True
        so_far = cut_tables(replace(grid, rows=dict(grid.rows)), self._guide)
        check_sizes(so_far, self._limits)
        return bool(so_far)

    def _most_rows(self, block: Block) -> int:
        return int(getattr(self._limits, f"max_{block.kind}")) if block.kind in _COUNTED else 0

    def _count(self, cells: int) -> None:
        self._num_cells += cells
        if self._num_cells > self._limits.max_cells:
            self._limits.check("max_cells", self._num_cells, "filled cells or more")

    def _fill_merged(self, grid: Grid) -> None:
        """A merged cell holds for all of its rows, and a merged number for all of its columns too."""
        last = max(grid.rows, default=0)
        for lines, columns in grid.merged:
            value = grid.rows.get(lines.start, {}).get(columns.start)
            if value is None:
                continue
            filled = dict.fromkeys(columns if isinstance(value, float) else columns[:1], value)
            lines = range(lines.start, min(lines.stop, last + 1))
            self._count(len(lines) * len(filled))
            for line in filter(grid.rows.__contains__, lines):
                grid.rows[line] = dict(sorted((grid.rows[line] | filled).items()))


def check_sizes(blocks: list[Block], limits: Limits) -> None:
    """From the rows alone, before their cells are parsed."""
    for kind in _COUNTED:
        own = [block for block in blocks if block.kind == kind]
        if count := sum(len(block.rows) for block in own):
            limits.check(f"max_{kind}", count, f"{kind} or more in {own[-1].grid.place}")
    for block in (block for block in blocks if block.kind not in _COUNTED):
        for keys, kind in _NAMING.items():
            if len(block.rows) > getattr(limits, f"max_{kind}") and block.columns.keys() >= set(keys):
                columns = [block.columns[key] for key in keys]
                names = {tuple(map(cells.get, columns)) for _, cells in block.rows} - {(None,) * len(keys)}
                limits.check(f"max_{kind}", len(names), f"{kind} or more in {block.grid.place}")
