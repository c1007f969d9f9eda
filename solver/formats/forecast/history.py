"""Past demand, row by row, as a table of periods."""

from collections.abc import Iterator
from datetime import date
from functools import cached_property

import numpy as np

from solver.arrays import Floats
from solver.formats.errors import listed, shown
from solver.formats.fields import id_text
from solver.formats.parts import Part

# The days between two periods, what such a period is called, and how many make a year.
_SPACINGS = ((1, 1, "day", 365), (7, 7, "week", 52), (28, 31, "month", 12), (89, 92, "quarter", 4))


class History:
    def __init__(self, rows: Part, commodities: Part) -> None:
        self._commodities = commodities
        self._commodity = rows.references("commodity", commodities)
        self._demand = rows.numbers("demand")
        labels = [id_text(label or 0) for label in rows.values("period")]
        numbers = {label: number for number, label in enumerate(dict.fromkeys(labels))}
        self._period = np.array([numbers[label] for label in labels], np.int64)
        self.periods = tuple(numbers)

    @cached_property
    def demand(self) -> Floats:
        """[period, commodity]. It may be far larger than the rows, so check its size first."""
        table = np.zeros((len(self.periods), len(self._commodities)))
        np.add.at(table, (self._period, self._commodity), self._demand)
        return table

    def warnings(self) -> Iterator[str]:
        names = self._commodities.ids
        seen = np.zeros(self.demand.shape, bool)
        seen[self._period, self._commodity] = True
        if repeats := len(self._period) - int(seen.sum()):
            yield f"Rows of the history that repeat a period and commodity were added up: {repeats:,}."
        if not seen.all():
            period, commodity = np.unravel_index(seen.argmin(), seen.shape)
            first = f"{shown(names[commodity])} in {shown(self.periods[period])}"
            yield f"Rows missing from the history count as 0: {int((~seen).sum()):,}, the first {first}."
        if absent := [names[commodity] for commodity in np.flatnonzero(~seen.any(axis=0))]:
            yield f"Commodities with no history at all: {listed(absent)}."

    def spacing(self) -> tuple[str, int] | None:
        """What a period is called and how many make a year, where dates tell."""
        try:
            days = {date.fromisoformat(f"{label}-01"[:10]).toordinal() for label in self.periods}
        except ValueError:
            return None
        step = np.median(np.diff(sorted(days))) if len(days) > 1 else 0
        return next(((name, count) for low, high, name, count in _SPACINGS if low <= step <= high), None)
