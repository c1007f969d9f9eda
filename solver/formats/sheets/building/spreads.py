"""A column that says how far each demand varies, as a forecast."""

from solver.formats.sheets.building.draft import Draft


def add_spreads(draft: Draft) -> None:
    """A standard deviation becomes a spread, and a spread asks for draws."""
    is_asked_for = False
    for commodity in draft.tables["commodities"]:
        row = draft.rows[id(commodity)]
        deviation, mean = row.values.get("deviation"), commodity.get("demand")
        if isinstance(deviation, int | float) and isinstance(mean, int | float):
            if deviation and not mean:
                draft.report.refuse(row.place("deviation"), "must be 0 where the mean demand is")
            commodity["spread"] = float(f"{deviation / (mean or 1):.10g}")
        is_asked_for |= "spread" in commodity and not row.block.is_tidy
    if is_asked_for:
        draft.document.setdefault("forecast", {})
