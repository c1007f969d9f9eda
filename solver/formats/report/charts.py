"""The figures behind the report's charts."""

from typing import Any

from solver.formats.design_records import Record
from solver.formats.figures import part_rows
from solver.formats.report.plan import Plan
from solver.formats.report.ticks import ticks

PART_COLOURS = {
    "assets": "#0072b2",
    "closing": "#8c939b",
    "building": "#0072b2",
    "transport": "#56b4e9",
    "handling": "#009e73",
    "supply": "#cc79a7",
    "unmet": "#d55e00",
    "routing": "#56b4e9",
}
_MOST_NAMED_COLUMNS = 36


def scenario_columns(plan: Plan) -> dict[str, Any]:
    """Each scenario's whole cost, dearest first, in parts from the bottom up."""
    splits = {flow["scenario"]: flow.get("costs") for flow in plan.flows}
    fixed = plan.solution["fixed_cost"]
    scenarios = sorted(plan.solution["scenarios"], key=lambda each: -each["routing_cost"])
    columns = []
    for each in scenarios:
        alone = {**plan.solution, "expected_routing_cost": each["routing_cost"]}
        alone["costs"] = plan.solution.get("costs") and splits.get(each["id"])
        parts = [(PART_COLOURS[str(row.part)], row.values[0]) for row in part_rows(alone)]
        columns.append((each["id"] if len(scenarios) <= _MOST_NAMED_COLUMNS else "", parts))
    dearest, cheapest = ((each["id"], fixed + each["routing_cost"]) for each in (scenarios[0], scenarios[-1]))
    return {
        "columns": columns,
        "parts": part_rows(plan.solution),
        "ticks": ticks(0, dearest[1]),
        "dearest": dearest,
        "cheapest": cheapest,
    }


def histogram(stress: Record) -> dict[str, Any]:
    ends, counts = stress["histogram"]["edges"], stress["histogram"]["counts"]
    return {
        "bins": list(zip(ends, ends[1:], counts, strict=False)),
        "most": max(counts),
        "ticks": ticks(ends[0], ends[-1]),
    }
