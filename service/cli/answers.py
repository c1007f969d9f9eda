"""The result of a question, on a terminal."""

from collections.abc import Callable, Sequence

import click

from service.cli.display import Document, figure, print_summary, print_table
from service.cli.terminal import plain
from solver.analysis.compare import scenario_rows
from solver.analysis.results import certainty, named

_MAX_ROWS = 40
_FIGURES = ("fixed_cost", "expected_routing_cost", "risk", "objective")
_STAGES = {"before": "Before the change", "baseline": "Design kept", "solution": "Planned anew"}
_BASIS = {"optimal": "proven", "feasible": "best found", "infeasible": "impossible", "unknown": "not reached"}
_UNDONE = {
    "time_limit": "Time ran out; a longer --time-limit may finish it.",
    "cancelled": "It was cancelled.",
}


def print_result(result: Document) -> None:
    _say(result["summary"], gap=False)
    if result["stop_reason"]:
        _say(_UNDONE[result["stop_reason"]], gap=False)
    _DETAILS[result["kind"]](result)


def _print_evaluation(result: Document) -> None:
    solution = result["solution"]
    if solution["status"] == "feasible":
        click.echo()
        print_summary({**solution, "stop_reason": None})
    else:
        _print_failures(solution)
    busiest = sorted(result["edges"], key=lambda edge: -(edge["peak_utilisation"] or 0))
    rows = [
        (e["id"], figure(e["peak_load"]), _share(e["peak_utilisation"]), named(e["full_in"])) for e in busiest
    ]
    _table(("Edge", "Peak load", "Peak utilisation", "Full in"), rows)


def _print_failures(solution: Document) -> None:
    failures = {each["id"]: each for each in (solution["diagnosis"] or {}).get("scenarios", ())}
    rows = []
    for scenario in sorted(solution["scenarios"], key=lambda scenario: scenario["id"] not in failures):
        failure = failures.get(scenario["id"], {})
        causes = [f"{each['edge']} is full" for each in failure.get("bottlenecks", ())]
        causes += [f"no route for {each['commodity']}" for each in failure.get("missing_connections", ())]
        rows.append(
            (
                scenario["id"],
                figure(scenario["routing_cost"]),
                figure(failure.get("shortfall")),
                named(causes),
            )
        )
    _table(("Scenario", "Routing cost", "Shortfall", "Cause"), rows)


def _print_explanation(result: Document) -> None:
    if result["solution"]["status"] == "infeasible":
        _print_failures(result["solution"])
    rows = []
    for edge in sorted(result["edges"], key=_importance, reverse=True):
        removal, extra = edge["removal"], edge["extra_capacity"]
        if removal is None:
            effect = "not reached"
        else:
            failing = removal["failing_scenarios"]
            effect = f"fails: {named(failing)}" if failing else _change(removal["objective_change"])
        name = edge["id"] + (" (required)" if edge["required"] else "")
        rows.append(
            (name, figure(edge["fixed_cost"]), effect, figure(extra["expected_saving"] if extra else None))
        )
    _table(("Edge", "Fixed cost", "Objective if removed", "One more unit saves"), rows)


def _importance(edge: Document) -> tuple[int, int, float]:
    removal = edge["removal"]
    return (1, len(removal["failing_scenarios"]), removal["objective_change"] or 0) if removal else (0, 0, 0)


def _print_regret(result: Document) -> None:
    rows = [
        (
            row["id"],
            *map(figure, (row["cost"], row["best_cost"], row["regret"])),
            _share(row["relative_regret"]),
            _BASIS[row["status"]],
        )
        for row in sorted(result["scenarios"], key=lambda row: -(row["regret"] or 0))
    ]
    _table(("Scenario", "Design", "Own best", "Regret", "Relative", "Own best is"), rows)
    if (design := result["solution"]["design"]) is not None:
        _say(f"Design: {', '.join(design)}")


def _print_frontier(result: Document) -> None:
    points = result["points"]
    rows = [
        (
            str(number),
            f"{p['from_weight']:.3g} to {p['to_weight']:.3g}",
            figure(p["expected_cost"]),
            figure(p["risk"]),
            certainty(p["proven"]),
        )
        for number, p in enumerate(points)
    ]
    span = "Best for weights" if result["proven"] else "Best found for weights"
    _table(("Point", span, "Expected cost", "Risk", ""), rows)
    for number, point in enumerate(points):
        if number == 0:
            _say(f"Point 0: {', '.join(point['design'])}")
            continue
        old, new = points[number - 1]["design"], point["design"]
        moves = [f"+{edge}" for edge in new if edge not in old] + [
            f"-{edge}" for edge in old if edge not in new
        ]
        _say(f"Point {number}: point {number - 1} with {', '.join(moves)}", gap=False)


def _print_comparison(result: Document) -> None:
    found, sides = result["comparison"], ("Before", "After")

    def cells(change: Document) -> tuple[str, str, str]:
        return figure(change["before"]), figure(change["after"]), _change(change["change"])

    _table(("", *sides, "Change"), [(_label(key), *cells(found[key])) for key in _FIGURES])
    rows = [(scenario["id"], *cells(scenario["total_cost"])) for scenario in found["scenarios"]]
    _table(("Fixed plus routing cost", *sides, "Change"), rows)
    _print_moves(found)


def _print_moves(found: Document) -> None:
    _say(f"Added: {', '.join(found['edges_added']) or 'none'}")
    _say(f"Dropped: {', '.join(found['edges_dropped']) or 'none'}", gap=False)


def _print_what_if(result: Document) -> None:
    stages = {title: result[key] for key, title in _STAGES.items() if result[key]}
    if len(stages) > 1:
        _table(
            ("", *stages),
            [(_label(key), *(figure(each[key]) for each in stages.values())) for key in _FIGURES],
        )
        totals = [scenario_rows(each) for each in stages.values()]
        names = {name: None for rows in totals for name in rows}
        rows = [(name, *(figure(each.get(name, {}).get("total_cost")) for each in totals)) for name in names]
        _table(("Fixed plus routing cost", *stages), rows)
    if result["comparison"]:
        _print_moves(result["comparison"])
    else:
        click.echo()
        print_summary(result["solution"])


_DETAILS: dict[str, Callable[[Document], None]] = {
    "evaluate": _print_evaluation,
    "explain": _print_explanation,
    "regret": _print_regret,
    "frontier": _print_frontier,
    "what-if": _print_what_if,
    "compare": _print_comparison,
}


def _table(headers: Sequence[str], rows: Sequence[Sequence[str]]) -> None:
    if rows:
        print_table(headers, rows[:_MAX_ROWS])
    if len(rows) > _MAX_ROWS:
        _say(f"And {len(rows) - _MAX_ROWS:,} more; --export lists them all.", gap=False)


def _say(text: str, gap: bool = True) -> None:
    click.echo("\n" * gap + plain(text))


def _label(key: str) -> str:
    return key.replace("_", " ").capitalize()


def _share(value: float | None) -> str:
    return "-" if value is None else f"{value:.2%}"


def _change(value: float | None) -> str:
    return "+" * ((value or 0) > 0) + figure(value)
