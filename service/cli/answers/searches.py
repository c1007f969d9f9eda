"""Printouts of regret and the frontier."""

from service.cli.answers.parts import design_parts, say, table
from service.cli.display import Document, figure, ids_text, print_costs
from solver.analysis.results import certainty
from solver.formats.figures import EXPECTED_COST, OBJECTIVE, PROVEN_GAP, RISK
from solver.wording import percent, proven_gap

_BASIS = {"optimal": "proven", "feasible": "best found", "infeasible": "impossible", "unknown": "not reached"}
_SIDES = {"max": "At most", "min": "At least", "both": "Exactly"}


def print_regret(result: Document) -> None:
    rows = [
        (
            row["id"],
            *map(figure, (row["cost"], row["best_cost"], row["regret"])),
            percent(row["relative_regret"]),
            _BASIS[row["status"]],
        )
        for row in sorted(result["scenarios"], key=lambda row: -(row["regret"] or 0))
    ]
    if result["solution"]["objective"] is not None:
        print_costs(result["solution"])
    table(("Scenario", "This design", "Its own best", "Regret", "Relative", "Standing"), rows)
    if result["solution"]["design"] is not None:
        say(f"Design: {ids_text(design_parts(result['solution']))}")


def print_frontier(result: Document) -> None:
    if result["sweep"]:
        return _print_sweep(result)
    rows = [
        (
            str(number),
            f"{point['from_weight']:.3g} to {point['to_weight']:.3g}",
            figure(point["expected_cost"]),
            figure(point["risk"]),
            certainty(point["proven"]),
        )
        for number, point in enumerate(result["points"], 1)
    ]
    span = "Best for weights" if result["proven"] else "Best found for weights"
    table(("Design", span, EXPECTED_COST, RISK, "Standing"), rows)
    return _print_steps({f"design {number}": point for number, point in enumerate(result["points"], 1)})


def _print_sweep(result: Document) -> None:
    side, limits = _SIDES[result["sweep"]["side"]], result["limits"]
    rows = [
        (
            f"{row['limit']:,.12g}",
            "-" if row["total"] is None else f"{row['total']:,.12g}",
            *map(figure, (row["expected_cost"], row["risk"], row["objective"])),
            proven_gap(row["gap"]),
            _BASIS[row["status"]],
        )
        for row in limits
    ]
    table((side, "Uses", EXPECTED_COST, RISK, OBJECTIVE, PROVEN_GAP, "Standing"), rows)
    for row in (row for row in limits if row["cause"]):
        say(f"Limit {row['limit']:,.12g}: {row['cause']}")
    _print_steps({f"limit {row['limit']:,.12g}": row for row in limits if row["design"] is not None})


def _print_steps(designs: dict[str, Document]) -> None:
    """The first design in full, and each other by how it differs from the one before."""
    last: tuple[str, list[str]] | None = None
    for name, design in designs.items():
        parts = design_parts(design)
        if last is None:
            say(f"{name.capitalize()}: {ids_text(parts)}")
        else:
            old, new = set(last[1]), set(parts)
            moves = [f"+{part}" for part in parts if part not in old]
            moves += [f"-{part}" for part in last[1] if part not in new]
            say(
                f"{name.capitalize()}: " + (f"{last[0]} with {ids_text(moves)}" if moves else "the same"),
                gap=False,
            )
        last = name, parts
