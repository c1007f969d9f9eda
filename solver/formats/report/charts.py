"""The figures behind the report's charts."""

import math
from typing import Any, NamedTuple

from solver.formats.design_records import Record
from solver.formats.report.figures import round_step
from solver.formats.report.plan import Plan

_PARTS = {
    "building": ("Building", "#0072b2"),
    "transport": ("Transport", "#56b4e9"),
    "handling": ("Handling", "#009e73"),
    "supply": ("Supply", "#cc79a7"),
    "unmet": ("Unmet demand", "#d55e00"),
}
_MOST_NAMED_COLUMNS = 36


class CostRow(NamedTuple):
    name: str
    colour: str
    value: float
    before: float | None


def cost_rows(plan: Plan) -> list[CostRow]:
    """The parts that cost anything, in the plan or in its baseline."""
    old = plan.baseline.solution if plan.baseline and plan.baseline_cost is not None else {}
    if costs := plan.solution.get("costs"):
        before = old.get("costs") or {}
        rows = [CostRow(*look, costs[part], before.get(part)) for part, look in _PARTS.items()]
    else:
        looks = {"fixed_cost": _PARTS["building"], "expected_routing_cost": ("Running", "#56b4e9")}
        rows = [CostRow(*look, plan.solution[key], old.get(key)) for key, look in looks.items()]
    return [row for row in rows if row.value or row.before]


def scenario_columns(plan: Plan) -> dict[str, Any]:
    """Each scenario's whole cost, dearest first, in parts from the bottom up."""
    splits = {flow["scenario"]: flow.get("costs") for flow in plan.flows}
    fixed = plan.solution["fixed_cost"]
    scenarios = sorted(plan.solution["scenarios"], key=lambda each: -each["routing_cost"])
    columns = []
    for each in scenarios:
        split = {"building": fixed, **(splits.get(each["id"]) or {"transport": each["routing_cost"]})}
        parts = [(colour, split[part]) for part, (_, colour) in _PARTS.items() if split.get(part)]
        columns.append((each["id"] if len(scenarios) <= _MOST_NAMED_COLUMNS else "", parts))
    dearest, cheapest = ((each["id"], fixed + each["routing_cost"]) for each in (scenarios[0], scenarios[-1]))
    return {"columns": columns, "ticks": _ticks(0, dearest[1]), "dearest": dearest, "cheapest": cheapest}


def histogram(stress: Record) -> dict[str, Any]:
    ends, counts = stress["histogram"]["edges"], stress["histogram"]["counts"]
    return {
        "bins": list(zip(ends, ends[1:], counts, strict=False)),
        "most": max(counts),
        "ticks": _ticks(ends[0], ends[-1]),
    }


def _ticks(low: float, high: float) -> list[float]:
    step = round_step(high - low, 6)
    first = math.floor(low / step)
    return [step * at for at in range(first, max(math.ceil(high / step), first + 1) + 1)]
