"""Reads a row, or two, as the header of a table, with the title above it."""

import re

from solver.formats.sheets.grids.grid import Cells, Grid, column_letters, flaw_of, within
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.hints import Guide
from solver.formats.sheets.language.measures import is_unit
from solver.formats.sheets.language.naming import Naming, naming_of
from solver.formats.sheets.language.periods import is_period
from solver.formats.sheets.language.vocabulary import is_known_header
from solver.formats.sheets.language.words import GAP_WORDS, squashed
from solver.formats.sheets.layout.block import MATRIX, Block
from solver.formats.sheets.layout.headers import Header, classify, columns_of, value_key
from solver.formats.sheets.numbers import is_numeric

Texts = dict[int, tuple[str, str]]  # by column: its header, and the one above that

_CORNER = re.compile(r"[^/\\→]+[/\\→].+")  # such as From \ To
_UNDER_NAMES = ("", "unit", "units", "text", "name", "id", "code")  # in a row of units
_MOST_TITLE_GAP = 3


class Headings:
    """`at` counts the filled `lines`, and `taken` are the sheet's tables so far."""

    def __init__(self, grid: Grid, lines: list[int], guide: Guide, taken: list[Block]) -> None:
        self._grid, self._lines, self._guide, self._taken = grid, lines, guide, taken
        self._naming = guide.naming(grid) or naming_of(grid.own_name)

    def row(self, at: int) -> Cells:
        return self._grid.rows[self._lines[at]] if 0 <= at < len(self._lines) else {}

    def table(self, at: int, span: range) -> Block | None:
        top, below = within(self.row(at), span), within(self.row(at + 1), span)
        if not top:
            return None
        single = self._classified(at, at, span, _plain(top))
        if below and self._lines[at + 1] == self._lines[at] + 1 and _is_textual(below):
            double = self._classified(at, at + 1, span, _stacked(top, below))
            if double and self._takes_both_rows(at, double, single):
                return double
        return single or self._matrix(at, span, top, below) or self._keyed(at, span, top, below)

    def bare_settings(self) -> Block | None:
        """Names and values with no header, on a sheet that is called settings."""
        start = next((min(row) for row in self._grid.rows.values() if len(row) > 1), None)
        if "settings" not in self._naming.kinds or start is None:
            return None
        columns = {"setting": start, "value": start + 1}
        return Block(self._grid, "settings", -1, range(start, start + 2), {}, columns, self._naming)

    def _takes_both_rows(self, at: int, double: Block, single: Block | None) -> bool:
        top, below = within(self.row(at), double.span), within(self.row(at + 1), double.span)
        if single is None:  # the upper row is part of the header, or else a title
            lower = self._classified(at, at + 1, double.span, _plain(below))
            is_title = len(top) == 1 and min(top) <= min(below)
            return lower is None or len(double.columns) > len(lower.columns) or not is_title
        names = [column for column in single.columns.values() if single.is_name(column)]
        under_names = [label(below[each]) for each in names if below.get(each, top[each]) != top[each]]
        is_record = not names or any(squashed(text) not in _UNDER_NAMES for text in under_names)
        is_record |= label(below.get(single.columns.get("metadata", -1), "")).startswith("{")
        others = [label(cell) for column, cell in below.items() if column not in names]
        says_more = bool(others) and (len(below) > 1 or is_unit(others[0]))
        return len(double.columns) > len(single.columns) or (says_more and not is_record)

    def _classified(self, at: int, last: int, span: range, texts: Texts) -> Block | None:
        if any(is_numeric(text) and not is_period(text) for text, _ in texts.values()):
            return None
        headers = self._headers(span, texts)
        if not any(map(_is_known, headers.values())):
            return None
        title, naming = self._title(at, span)
        if not (found := classify(headers, naming, not self._taken or naming is not self._naming)):
            return None
        return Block(self._grid, found[0], self._lines[last], span, headers, found[1], naming, title)

    def _matrix(self, at: int, span: range, top: Cells, below: Cells) -> Block | None:
        corner = label(top.get(span.start, ""))
        labels = [label(cell) for column, cell in top.items() if column != span.start]
        values = [cell for column, cell in below.items() if column != span.start]
        if len(labels) < 2 or span.start not in below or any(map(value_key, labels[:8])):
            return None
        title, naming = self._title(at, span)
        if not naming.is_stated and (own := naming_of(corner)).topic:
            naming = own
        elif self._taken and naming is self._naming and not naming.is_stated:
            naming = Naming()
        is_open = not corner or is_known_header(corner) or bool(_CORNER.fullmatch(corner))
        if not is_open and (not values or any(map(is_numeric, labels))):
            return None
        is_sure = is_open and naming.topic and any(is_numeric(cell) or flaw_of(cell) for cell in values)
        if not (is_sure or all(is_numeric(cell) or label(cell).casefold() in GAP_WORDS for cell in values)):
            return None
        headers = self._headers(span, _plain(top))
        return Block(self._grid, MATRIX, self._lines[at], span, headers, {}, naming, title)

    def _keyed(self, at: int, span: range, top: Cells, below: Cells) -> Block | None:
        """Numbers of unknown meaning about edges, nodes or scenarios, which must not pass for a note."""
        if len(top) < 2 or any(map(is_numeric, top.values())) or not any(map(is_numeric, below.values())):
            return None
        headers = self._headers(span, _plain(top))
        for kind, keys in (("overrides", {"scenario"}), ("costs", {"edge", "node"})):
            if not keys.isdisjoint(columns := columns_of(headers, kind)):
                title, naming = self._title(at, span)
                return Block(self._grid, kind, self._lines[at], span, headers, columns, naming, title)
        return None

    def _headers(self, span: range, texts: Texts) -> dict[int, Header]:
        headers = {}
        for column in span if self._guide.has_hints else texts:
            text, upper = texts.get(column, ("", ""))
            header = Header(text, upper)
            if self._guide.has_hints:
                names = (header.full, text, upper)
                target = self._guide.target(self._grid, *names, f"!{column_letters(column)}")
                header = Header(text, upper, target, self._guide.ignores(self._grid, *names))
            if header != Header(""):
                headers[column] = header
        return headers

    def _title(self, at: int, span: range) -> tuple[str, Naming]:
        """The text above a header, and the better of its naming and the sheet's."""
        for above in (at - 1, at - 2):
            title = next(iter(within(self.row(above), span).values()), None)
            if isinstance(title, str) and self._lines[at] - self._lines[above] <= _MOST_TITLE_GAP:
                return title, self._guide.naming(self._grid, title) or self._better(naming_of(title))
        return "", self._naming

    def _better(self, own: Naming) -> Naming:
        sheet = self._naming
        if self._taken:
            return own if own.tells or own.is_results or own.is_old else sheet
        adds_topic = own.topic and not sheet.topic and own.kinds == sheet.kinds
        return own if own.tells and (adds_topic or sheet == Naming()) else sheet


def _is_known(header: Header) -> bool:
    return bool(header.target) or is_known_header(header.text) or is_known_header(header.upper)


def _is_textual(cells: Cells) -> bool:
    return all(not is_numeric(cell) or is_period(label(cell)) for cell in cells.values())


def _plain(cells: Cells) -> Texts:
    return {column: (label(cell), "") for column, cell in cells.items()}


def _stacked(top: Cells, below: Cells) -> Texts:
    """An upper text holds for the columns to its right too, as long as each has a lower one."""
    texts, upper = {}, ""
    for column in sorted({*top, *below}):
        upper = label(top[column]) if column in top else upper
        lower = label(below.get(column, ""))
        is_filler = lower in ("", "-", "text", upper) or (squashed(lower) == "unit" and column == min(top))
        texts[column] = (upper, "") if is_filler and column in top else (lower, upper)
        upper = texts[column][1]
    return texts
