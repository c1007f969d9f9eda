"""Printouts of the questions about one given design."""

import click

from service.cli.answers.parts import change, table
from service.cli.display import Document, figure, figure_lines, in_units, print_costs, print_summary
from solver.formats.figures import figure_rows, stress_rows
from solver.wording import named, percent

_PARTS = {"nodes": "Node", "edges": "Edge", "supplies": "Supply"}


def print_evaluation(result: Document) -> None:
    solution = result["solution"]
    if solution["status"] == "feasible":
        click.echo()
        print_summary({**solution, "stop_reason": None})
    else:
        if solution["expected_routing_cost"] is not None:
            print_costs(solution)
        _print_failures(solution)
    peak, worst = (in_units(title, solution, "flow") for title in ("Peak load", "Worst load"))
    for part, noun in _PARTS.items():
        busiest = sorted(result[part], key=lambda use: -(use["peak_utilisation"] or 0))
        rows = [
            (use["id"], figure(use["peak_load"]), percent(use["peak_utilisation"]), named(use["full_in"]))
            for use in busiest
        ]
        table((noun, peak, "Peak utilisation", "Full in"), rows)
        _print_worst_loads(result[part], (noun, worst))
    _print_rules(result["rules"])


def print_explanation(result: Document) -> None:
    if result["solution"]["status"] == "infeasible":
        _print_failures(result["solution"])
    elif result["solution"]["objective"] is not None:
        print_costs(result["solution"])
    for part, noun in _PARTS.items():
        telling = [row for row in result[part] if row.get("built") or row["full_in"]]
        rows = [
            (
                row["id"] + " (required)" * row.get("required", False),
                figure(row["fixed_cost"]) if row.get("built") else "",
                _effect(row, "removal") if row.get("built") else "",
                figure((row["extra_capacity"] or {}).get("expected_saving")),
            )
            for row in sorted(telling, key=_importance, reverse=True)
        ]
        table(
            (noun, "Fixed and module cost", "Change in the objective if removed", "One more unit saves"), rows
        )
        _print_worst_loads(result[part], (noun, in_units("Worst load", result["solution"], "flow")))
    modules = [
        (
            f"{row['id']} on {row['asset']}",
            str(row["count"]),
            _effect(row, "removal"),
            _effect(row, "addition"),
        )
        for row in sorted(result["modules"], key=_importance, reverse=True)
    ]
    table(("Module", "Count", "Change with one fewer", "With one more, or this size"), modules)
    _print_rules(result["rules"])


def print_stress(result: Document) -> None:
    if result["expected_cost"] is None:
        return
    solution = result["solution"]
    lines = figure_lines([*figure_rows(solution), *stress_rows(result)], solution)
    table(("", in_units("Cost", solution, "money")), lines)
    shortages = [
        (
            row["commodity"],
            percent(row["probability"]),
            figure(row["expected_unmet"]),
            percent(row["service_level"]),
        )
        for row in result["shortages"]
    ]
    table(
        (
            "Commodity",
            "Short in share of draws",
            in_units("Mean shortfall", solution, "flow"),
            "Service level",
        ),
        shortages,
    )


def _print_failures(solution: Document) -> None:
    failures = (solution["diagnosis"] or {}).get("scenarios", ())
    costs = {scenario["id"]: figure(scenario["routing_cost"]) for scenario in solution["scenarios"]}
    rows = [
        (each["id"], each["loss"] or "", costs[each["id"]], figure(each["shortfall"]), named(_causes(each)))
        for each in failures
    ]
    failing = {each["id"] for each in failures}
    rows += [(name, "", cost, "", "") for name, cost in costs.items() if name not in failing]
    table(("Scenario", "After losing", "Routing cost", "Shortfall", "Cause"), rows)


def _causes(failure: Document) -> list[str]:
    return [
        *(f"{each['edge']} is full" for each in failure["bottlenecks"]),
        *(f"node {each['id']} is full" for each in failure["full_nodes"]),
        *(f"supply {each['id']} runs out" for each in failure["short_supplies"]),
        *(f"no route for {each['commodity']}" for each in failure["missing_connections"]),
    ]


def _print_worst_loads(uses: list[Document], headers: tuple[str, str]) -> None:
    cases = [(use["id"], use["survival"]) for use in uses if use.get("survival")]
    rows = [
        (
            name,
            figure(case["load"]),
            percent(case["utilisation"]),
            case["loss"] or "nothing",
            case["scenario"],
        )
        for name, case in sorted(cases, key=lambda pair: -(pair[1]["utilisation"] or 0))
    ]
    table((*headers, "Utilisation", "After losing", "In scenario"), rows)


def _print_rules(rules: list[Document]) -> None:
    def worth(rule: Document) -> tuple[str, str]:
        if not (found := rule.get("worth")):
            return "" if rule.get("examined", True) else "not reached", ""
        step = found["next_step"]
        value = figure(found["value"]) + ("" if found["proven"] else " (best found)")
        return value, f"{figure(step['extra'])} more saves {figure(step['saving'])}" if step else "none found"

    rows = [
        (
            rule["id"],
            *("" if rule[key] is None else f"{rule[key]:,.12g}" for key in ("total", "min", "max")),
            *worth(rule),
        )
        for rule in rules
    ]
    table(("Rule", "This design", "At least", "At most", "One more unit saves", "Next step"), rows)


def _effect(row: Document, key: str) -> str:
    if (variation := row[key]) is None:
        return "-" if row["examined"] else "not reached"
    if failing := variation["failing_scenarios"]:
        return f"fails: {named(failing)}"
    obstacles = [f"breaks {rule}" for rule in variation["broken_rules"]]
    obstacles += [f"fails on losing {loss}" for loss in variation["unsurvived"]]
    return change(variation["objective_change"]) + (f", but {named(obstacles)}" if obstacles else "")


def _importance(row: Document) -> tuple[int, int, int, float]:
    if not (removal := row.get("removal")):
        return 0, 0, 0, 0
    return 1, len(removal["failing_scenarios"]), len(removal["unsurvived"]), removal["objective_change"] or 0
