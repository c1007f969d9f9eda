"""Printouts of compare and what-if."""

import click

from service.cli.answers.parts import change, say, table
from service.cli.display import COST_NAMES, Document, cost_rows, figure, ids_text, in_units, print_summary
from solver.analysis.compare import scenario_rows

_FIGURES = {
    "fixed_cost": "Fixed cost",
    "expected_routing_cost": "Expected routing cost",
    "risk": "Risk",
    "objective": "Objective",
}
_STAGES = {"before": "Before the change", "baseline": "Design kept", "solution": "Planned anew"}


def print_comparison(result: Document) -> None:
    found, sides = result["comparison"], ("Before", "After", "Change")

    def row(name: str, moved: Document) -> tuple[str, ...]:
        return name, figure(moved["before"]), figure(moved["after"]), change(moved["change"])

    rows = [row(name, found[key]) for key, name in _FIGURES.items()]
    rows[2:2] = [
        row(f"  {COST_NAMES[part]}", moved)
        for part, moved in found["costs"].items()
        if part != "building" and (moved["before"] or moved["after"])
    ]
    table(("", *sides), rows)
    table(
        ("Fixed plus routing cost", *sides),
        [row(each["id"], each["total_cost"]) for each in found["scenarios"]],
    )
    _print_moves(found)


def print_what_if(result: Document) -> None:
    stages = {title: result[key] for key, title in _STAGES.items() if result[key]}
    if len(stages) > 1:
        table((in_units("Cost", result["solution"], "money"), *stages), cost_rows(*stages.values()))
        totals = [scenario_rows(each) for each in stages.values()]
        names = {name: None for rows in totals for name in rows}
        rows = [(name, *(figure(each.get(name, {}).get("total_cost")) for each in totals)) for name in names]
        table(("Fixed plus routing cost", *stages), rows)
    if result["comparison"]:
        _print_moves(result["comparison"])
    else:
        click.echo()
        print_summary(result["solution"])


def _print_moves(found: Document) -> None:
    click.echo()
    has_sites = any(found[f"sites_{fate}"] for fate in ("added", "dropped", "kept"))
    lines = {"Opened": "sites_added", "Closed": "sites_dropped"} if has_sites else {}
    if not has_sites or found["edges_added"] or found["edges_dropped"]:
        lines |= {"Added": "edges_added", "Dropped": "edges_dropped"}
    for label, key in lines.items():
        say(f"{label}: {ids_text(found[key]) or 'none'}", gap=False)
    rows = [
        (f"{each['module']} on {each['asset']}", str(each["before"]), str(each["after"]))
        for each in found["module_changes"]
    ]
    table(("Module", "Before", "After"), rows)
