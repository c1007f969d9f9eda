"""Rows of past demand, as the history of a forecast."""

from collections import Counter

from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.building.finding import Finder
from solver.formats.sheets.language.periods import is_day, period_names
from solver.formats.sheets.layout.block import Row

_MANY_DAYS = 120  # more than the weeks of two years


def add_history(rows: list[Row], draft: Draft) -> None:
    """A commodity with no demand of its own gets the mean of its history."""
    sound = [row for row in rows if None not in row.values.values()]
    if not sound:
        return
    try:
        periods = period_names(
            (row.values["period"] for row in sound if "period" in row.values), draft.reading.get("period")
        )
    except ValueError as error:
        draft.report.refuse(sound[0].block.place, str(error))
        return
    finder = Finder(draft)
    totals: Counter[str] = Counter()
    for row in sound:
        found = finder.commodities(row.values)
        if missing := next((key for key in ("period", "demand") if key not in row.values), None):
            draft.report.refuse(row.place(missing), "is required")
        elif not found:
            finder.refuse_unknown(row, "commodity")
        elif len(found) > 1:
            draft.report.refuse(
                row.place(), f"fits {len(found):,} commodities; name its product and its customer"
            )
        else:
            period, demand = periods[row.values["period"]], row.values["demand"]
            draft.add("history", {"period": period, "commodity": found[0]["id"], "demand": demand}, row)
            totals[found[0]["id"]] += demand if isinstance(demand, int | float) else 0  # type: ignore[assignment]
    if "period" not in draft.reading and sum(map(is_day, set(periods.values()))) > _MANY_DAYS:
        draft.report.warn("Each date of the history is a scenario; --setting period=month gathers them.")
    for commodity in draft.tables["commodities"]:
        row = draft.rows[id(commodity)]
        if "demand" not in commodity and not row.block.is_tidy:
            commodity["demand"] = float(f"{totals[commodity['id']] / len(set(periods.values()) or [0]):.10g}")
