"""Tells the records of a table from the totals, notes and repeated headers among them."""

import math
from functools import lru_cache
from typing import Any

from solver.formats.sheets.grids.grid import Cells
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.words import (
    BARE_TOTAL,
    FLAGS,
    GAP_WORDS,
    NOTE,
    PROBABILITY,
    STATISTIC,
    TOTAL,
    UNLIMITED_WORDS,
)
from solver.formats.sheets.layout.block import MATRIX, Block
from solver.formats.sheets.layout.headers import NEEDS
from solver.formats.sheets.numbers import is_numeric, readings

_NO_HEADERS = GAP_WORDS | UNLIMITED_WORDS | FLAGS.keys()


class Body:
    def __init__(self, block: Block) -> None:
        self._block = block
        self._header = {column: header.text for column, header in block.headers.items()}
        self._names = set(filter(block.is_name, block.columns.values()))
        needed = next((keys for keys in NEEDS.get(block.kind, ()) if keys <= block.columns.keys()), set())
        self._keys = {block.columns[key] for key in needed} & self._names
        if block.kind == MATRIX or not self._names:
            self._keys = self._names = {block.span.start}
        self._first_key = min(self._keys or self._names)
        self._is_tidy = block.is_tidy
        self._always_has_numbers = True
        self._since_total = 0  # the first of the rows that a subtotal would sum
        self.follows_note = False

    def take_if_plain(self, line: int, cells: Cells, follows_gap: bool) -> bool:
        """The quick way for nearly all rows: those with their names and a number."""
        if (
            follows_gap
            or cells == self._header
            or not (self._keys <= cells.keys() and self._has_numbers(cells))
        ):
            return False
        if any(map(_is_special, map(cells.__getitem__, self._keys))):
            return False
        self._block.rows.append((line, cells))
        return True

    def may_be_header(self, cells: Cells, follows_gap: bool) -> bool:
        if cells == self._header:
            return self.follows_note
        is_odd = follows_gap or not (
            self._is_tidy or self._block.kind == "settings" or self._has_numbers(cells)
        )
        return is_odd and not self._is_total(cells, has_numbers=False)

    def is_foreign(self, cells: Cells) -> bool:
        """Whether a row after a gap heads some table that is not known: it has words where numbers belong."""
        if (
            not (self._block.rows and self._always_has_numbers)
            or self._has_numbers(cells)
            or cells == self._header
        ):
            return False
        keys = [cells.get(column) for column in self._keys]
        is_new = not any(row.get(at) in keys for _, row in self._block.rows[-1000:] for at in self._keys)
        amounts = [cells[at] for at in self._block.columns.values() if at in cells and at not in self._names]
        are_words = all(isinstance(cell, str) and cell.casefold() not in _NO_HEADERS for cell in amounts)
        return len(cells) > 2 and bool(amounts) and are_words and is_new and not self._is_tidy

    def take(self, line: int, cells: Cells, follows_gap: bool) -> bool:
        """Whether the row belongs to the table."""
        has_numbers = self._has_numbers(cells)
        self.follows_note = False
        if cells == self._header and len(cells) > 1:
            return True
        if has_numbers and self._are_weights(cells):
            self._block.weights = line, {at: cell for at, cell in cells.items() if is_numeric(cell)}
            return True
        if self._block.kind != "settings" and self._is_total(cells, has_numbers):
            self._block.totals.append(line)
            self._since_total = len(self._block.rows)
            return True
        if not has_numbers and self._is_note(cells, follows_gap):
            self.follows_note = True
            return False
        self._always_has_numbers &= has_numbers
        self._block.rows.append((line, cells))
        return True

    def _has_numbers(self, cells: Cells) -> bool:
        for column, cell in cells.items():  # noqa: SIM110 (it runs for every row, and any() is slower)
            if column not in self._names and is_numeric(cell):
                return True
        return False

    def _are_weights(self, cells: Cells) -> bool:
        """Whether a row gives the probabilities of the scenarios that head the columns."""
        texts = [label(cell) for cell in cells.values() if not is_numeric(cell)]
        columns = [column for column, cell in cells.items() if is_numeric(cell)]
        if self._block.weights or len(columns) < 2 or not self._names.isdisjoint(columns):
            return False
        if texts:
            return len(texts) == 1 and bool(PROBABILITY.fullmatch(texts[0]))
        is_unknown = not set(columns) <= set(self._block.columns.values())
        totals = (sum(_values(cells[at]).get(mark, 0) for at in columns) for mark in ("point", "comma"))
        return is_unknown and not self._block.rows and any(round(total, 2) in (1, 100) for total in totals)

    def _is_total(self, cells: Cells, has_numbers: bool) -> bool:
        if not self._keys <= cells.keys():
            texts = [cell[:100] for cell in cells.values() if isinstance(cell, str)]
            if any(TOTAL.fullmatch(text) or STATISTIC.fullmatch(text) for text in texts):
                return True
            return has_numbers and self._names.isdisjoint(cells) and self._adds_up(cells)
        # With all that a record needs, it may be one: a customer can be called Total.
        said = [_is_bare_total(cells[column]) for column in self._keys]
        if not any(said) or not self._block.rows:
            return False
        if self._block.kind == MATRIX or (len(said) > 1 and all(said)):
            return True
        if len(said) > 1 and self._block.has_own_headers:
            return False
        if (x := self._block.columns.get("x")) in cells:
            return self._adds_up({x: cells[x]})
        return self._adds_up(cells) if has_numbers else self._always_has_numbers and not self._is_tidy

    def _adds_up(self, cells: Cells) -> bool:
        """Whether some number is the sum of those above it: all, or those since the last total."""
        if len(self._block.totals) > 1000:  # summing anew for each would take quadratic time
            return False
        for rows in (self._block.rows[self._since_total :], self._block.rows):
            for column, cell in cells.items():
                if column in self._names:
                    continue
                for mark, total in _values(cell).items():
                    above = sum(_values(row.get(column)).get(mark, 0) for _, row in rows)
                    if total and math.isclose(above, total, rel_tol=5e-3):
                        return True
        return False

    def _is_note(self, cells: Cells, follows_gap: bool) -> bool:
        first = next(iter(cells.values()))
        if not isinstance(first, str) or (self._is_tidy and not follows_gap and self._keys <= cells.keys()):
            return False
        if NOTE.match(first) and (len(cells) == 1 or follows_gap or first.endswith(":")):
            return True
        if self._block.kind == "settings":
            return len(cells) == 1 and (follows_gap or len(first.split()) > 3)
        stands_out = bool(self._block.rows) and self._always_has_numbers
        is_sentence = len(first.split()) > 3 or ": " in first or first.endswith((".", ":"))
        if len(cells) > 1:
            known = self._block.columns.values()
            is_bare = not any(column in known and column not in self._names for column in cells)
            return follows_gap and stands_out and is_bare and self._block.kind not in ("overrides", MATRIX)
        if len(self._keys) > 1 or self._first_key not in cells:
            return True
        if self._block.kind in ("overrides", "costs", "history", MATRIX):
            return follows_gap or is_sentence
        if follows_gap:
            return is_sentence or stands_out
        return is_sentence and (stands_out or len(first.split()) > 4)


@lru_cache(maxsize=2**16)
def _is_special(cell: Any) -> bool:
    return _is_bare_total(cell) or (isinstance(cell, str) and bool(PROBABILITY.fullmatch(cell)))


def _is_bare_total(cell: Any) -> bool:
    return isinstance(cell, str) and len(cell) < 100 and bool(BARE_TOTAL.fullmatch(cell))


def _values(cell: Any) -> dict[Any, float]:
    if isinstance(cell, float):
        return {"point": cell, "comma": cell}
    return dict(readings(cell)) if isinstance(cell, str) and len(cell) < 40 else {}
