"""Printouts of compare and what-if."""

import click

from service.cli.answers.parts import change, say, table
from service.cli.display import Document, figure, figure_lines, ids_text, in_units, print_summary, proof_lines
from solver.analysis.compare import scenario_rows
from solver.formats.figures import STAGES, Row, comparison_rows, figure_rows

_SCENARIO_COST = "Cost by scenario"


def print_comparison(result: Document) -> None:
    found, sides = result["comparison"], ("Before", "After", "Change")
    _print_changes(result)
    table(("", *sides), _with_change(comparison_rows(found)))
    totals = [(each["id"], each["total_cost"]) for each in found["scenarios"]]
    table(
        (_SCENARIO_COST, *sides),
        [
            (name, figure(cost["before"]), figure(cost["after"]), change(cost["change"]))
            for name, cost in totals
        ],
    )
    _print_moves(found)


def _print_changes(result: Document) -> None:
    for number, sentence in enumerate(result.get("changes", ())):
        say(sentence, gap=not number)


def print_what_if(result: Document) -> None:
    solution, stages = (
        result["solution"],
        {title: result[key] for key, title in STAGES.items() if result[key]},
    )
    _print_changes(result)
    if len(stages) > 1:
        lines = _with_change(figure_rows(*stages.values()))
        lines += [(name, *[""] * (len(stages) - 1), text, "") for name, text in proof_lines(solution)]
        table((in_units("Cost", solution, "money"), *stages, "Change"), lines)
        totals = [scenario_rows(each) for each in stages.values()]
        names = {name: None for rows in totals for name in rows}
        rows = [(name, *(figure(each.get(name, {}).get("total_cost")) for each in totals)) for name in names]
        table((_SCENARIO_COST, *stages), rows)
    if moves := result["effect"] or result["comparison"]:
        _print_moves(moves)
    else:
        click.echo()
        print_summary(solution)


def _with_change(rows: list[Row]) -> list[tuple[str, ...]]:
    return [(*line, change(row.change)) for line, row in zip(figure_lines(rows), rows, strict=True)]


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
