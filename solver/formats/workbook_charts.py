"""A workbook's own charts, beside the tables of results that they show."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple

from solver.formats.figures import PARTS

_COLOURS = ("#0072b2", "#e69f00", "#009e73", "#d55e00")
_MOST_BARS = 250


class Chart(NamedTuple):
    sheet: str
    title: str
    labels: str  # the column along the axis
    values: tuple[str, ...]
    kind: str = "column"
    subtype: str | None = None
    only: Collection[str] = ()  # the labels of the rows to show, which stand together; by default all


_ROUTING = ("transport_cost", "handling_cost", "supply_cost", "unmet_cost")
# A sheet gets the first chart whose columns it has, with figures in them.
CHARTS = (
    Chart("figures", "Expected cost by part", "figure", ("value",), only=PARTS.values()),
    Chart("figures", "Change in the expected cost by part", "figure", ("change",), only=PARTS.values()),
    Chart("scenarios", "Routing cost by scenario", "scenario", _ROUTING, subtype="stacked"),
    Chart("scenarios", "Routing cost by scenario", "scenario", ("routing_cost",)),
    Chart("sites", "Capacity and peak load of sites", "site", ("capacity", "peak_load")),
    Chart("design", "Capacity and peak load of edges", "edge", ("capacity", "peak_load")),
    Chart(
        "regret", "Cost with foresight, and regret", "scenario", ("best_cost", "regret"), subtype="stacked"
    ),
    Chart("frontier", "Objective by limit", "limit", ("objective",)),
    Chart("frontier", "Risk against expected cost", "expected_cost", ("risk",), "scatter"),
    Chart("histogram", "Draws by cost", "from_cost", ("draws",)),
    Chart("scenario_changes", "Change in cost by scenario", "scenario", ("total_cost_change",)),
    Chart("explanation", "Change in the objective if removed", "edge", ("removal_objective_change",)),
    Chart("node_explanation", "Change in the objective if removed", "node", ("removal_objective_change",)),
)


def add_chart(book: Any, sheet: Any, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
    def positions(chart: Chart) -> list[int]:
        labels = columns.index(chart.labels)
        return [at for at, row in enumerate(rows) if not chart.only or row[labels] in chart.only]

    def fits(chart: Chart) -> bool:
        if chart.sheet != sheet.name or not {chart.labels, *chart.values} <= set(columns):
            return False
        return any(
            rows[at][columns.index(name)] is not None for at in positions(chart) for name in chart.values
        )

    if (wanted := next(filter(fits, CHARTS), None)) is None:
        return
    charted = positions(wanted)
    shown = charted[:_MOST_BARS]

    def cells(name: str) -> list[object]:
        return [sheet.name, shown[0] + 1, columns.index(name), shown[-1] + 1, columns.index(name)]

    chart = book.add_chart({"type": wanted.kind} | ({"subtype": wanted.subtype} if wanted.subtype else {}))
    for name, colour in zip(wanted.values, _COLOURS, strict=False):
        paint = {"fill": {"color": colour}}
        look = {"marker": {"type": "circle", "size": 9, **paint}} if wanted.kind == "scatter" else paint
        data = {"name": name.replace("_", " "), "categories": cells(wanted.labels), "values": cells(name)}
        chart.add_series({**data, **look, "gap": 50})
    part = f" (the first {len(shown)})" if len(shown) < len(charted) else ""
    chart.set_title({"name": wanted.title + part, "name_font": {"size": 12}})
    chart.set_legend({"position": "bottom"} if len(wanted.values) > 1 else {"none": True})
    chart.set_x_axis({"name": wanted.labels.replace("_", " "), "label_position": "low"})
    chart.set_y_axis({"major_gridlines": {"visible": True, "line": {"color": "#dde3ea"}}})
    chart.set_size({"width": 720, "height": 380})
    sheet.insert_chart(1, len(columns) + 1, chart)
