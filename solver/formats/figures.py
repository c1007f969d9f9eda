"""The figures of a plan under their names, for printouts, exports, the notebook and the report.

The page has the same names in `figures.js`, and a test holds the two together.
"""

from collections.abc import Callable, Iterator, Sequence
from typing import Any, NamedTuple

import numpy as np

from solver.formats.design_records import Record
from solver.model.flows import RUNNING_COSTS
from solver.model.objective import Objective
from solver.rounding import difference
from solver.wording import is_proof, percent

EXPECTED_COST, RISK, OBJECTIVE = "Expected cost", "Risk", "Objective"
LOWER_BOUND, PROVEN_GAP = "Lower bound", "Proven gap"
STAGES = {"before": "Before the change", "baseline": "Design kept", "solution": "Planned anew"}
PARTS = {
    "assets": "Sites and links",
    "closing": "Closing",
    "building": "Sites, links and closing",  # where a solution of an earlier release does not tell them apart
    "transport": "Transport",
    "handling": "Handling",
    "supply": "Supply",
    "unmet": "Unmet demand",
    "routing": "Routing cost",  # likewise
}


class Row(NamedTuple):
    name: str
    values: Sequence[float | None]  # one for each solution
    change: float | None = None  # from the first to the last, where the two measure the same thing
    part: str | None = None  # its key in `PARTS`, if it is a part of the expected cost


def expected_cost(solution: Record) -> float | None:
    fixed, routing = solution.get("fixed_cost"), solution.get("expected_routing_cost")
    return None if fixed is None or routing is None else float(fixed + routing)


def judged_like(solution: Record, other: Record) -> dict[str, Any]:
    """With its risk and objective by the other's weight and measure, on which no scenario's cost depends."""
    objective = Objective(**{key: other[key] for key in Objective._fields if key in other})
    judged = {**solution, **objective._asdict()}
    if solution.get("risk") is not None:
        costs, probability = (
            np.array([each[key] for each in solution["scenarios"]]) for key in ("routing_cost", "probability")
        )
        judged["risk"] = objective.risk(costs, probability)
        if solution["objective"] is not None:
            judged["objective"] = objective.value(solution["fixed_cost"], costs, probability)
    return judged


def figure_rows(*solutions: Record, same_measure: bool | None = None) -> list[Row]:
    """The expected cost and its parts, then risk and the objective."""
    first, last = solutions[0], solutions[-1]
    same_measure = measure_of(first) == measure_of(last) if same_measure is None else same_measure
    weight = last["risk_weight"]
    same_objective = first["risk_weight"] == weight and (same_measure or not weight)
    return [
        _row(EXPECTED_COST, list(map(expected_cost, solutions))),
        *part_rows(*solutions),
        _row(RISK, [each.get("risk") for each in solutions], same_measure),
        _row(OBJECTIVE, [each.get("objective") for each in solutions], same_objective),
    ]


def part_rows(*solutions: Record) -> list[Row]:
    """The parts that cost anything, told apart as far as all the solutions do."""
    splits = list(map(_split, solutions))
    hidden: set[str] = set()
    for total, parts in (("building", ("assets", "closing")), ("routing", RUNNING_COSTS)):
        is_coarse = any(each[total] is not None and each[parts[0]] is None for each in splits)
        hidden.update(parts if is_coarse else [total])
    rows = (_row(PARTS[part], [each[part] for each in splits], part=part) for part in PARTS)
    return [row for row in rows if row.part not in hidden and any(row.values)]


def comparison_rows(comparison: Record) -> list[Row]:
    def side(name: str) -> Record:
        found = {
            key: each[name] for key, each in comparison.items() if isinstance(each, dict) and name in each
        }
        return found | {"costs": {part: each[name] for part, each in comparison.get("costs", {}).items()}}

    return figure_rows(side("before"), side("after"), same_measure=comparison.get("same_measure", True))


def stress_rows(result: Record) -> list[Row]:
    """Those of the fresh draws, under names that tell them from the design's own figures."""
    cost, tail, optimism = result["expected_cost"], result["tail"], result["optimism"]
    drawn = {**result["solution"], "costs": result["costs"]}
    return [
        Row("Mean cost on fresh draws", [cost["mean"]]),
        *(row._replace(name=f"{row.name} on fresh draws") for row in part_rows(drawn)),
        Row("95% interval, from", [cost["low"]]),
        Row("95% interval, to", [cost["high"]]),
        *([Row("Above the expected cost", [optimism["mean"]])] if optimism else []),
        Row(f"{percent(tail['level'])} of draws cost at most", [tail["value_at_risk"]]),
        Row(f"Mean of the worst {percent(1 - tail['level'])}", [tail["cvar"]]),
        Row("Dearest draw", [tail["worst"]]),
    ]


def proof_rows(solution: Record) -> list[Row]:
    if not is_proof(solution.get("gap")):
        return []
    return [Row(LOWER_BOUND, [solution["lower_bound"]]), Row(PROVEN_GAP, [solution["gap"]])]


def measure_of(solution: Record) -> float | None:
    """CVaR's level, or None for upside risk."""
    return solution.get("cvar_level") if solution.get("risk_measure") == "cvar" else None


def risk_meaning(solution: Record) -> str:
    level = measure_of(solution)
    return "excess over the mean" if level is None else f"CVaR at {level:g} less the mean"


def objective_meaning(solution: Record) -> str:
    return f"expected cost + {solution['risk_weight']:g} × risk"


def change_sentences(rows: Sequence[Row], baseline: str, money: Callable[[float], str]) -> Iterator[str]:
    """How the expected cost differs from a baseline's, what that consists of, and what risk makes of it."""
    cost, *parts, risk, objective = rows
    before, after = cost.values[0], cost.values[-1]
    if before is None or after is None or cost.change is None:
        return
    lead = f"The expected cost is {money(after)}"
    if cost.change:
        share = f" ({percent(abs(cost.change) / before)})" if before else ""
        way = "more" if cost.change > 0 else "less"
        yield f"{lead}, which is {money(abs(cost.change))}{share} {way} than for {baseline}."
        yield _composition(cost.change, parts, money)
    else:
        yield f"{lead}, the same as for {baseline}."
    if risk.change and objective.change is not None and objective.values != cost.values:
        lead = "But risk" if cost.change * objective.change < 0 else "Risk"
        joint = "so" if risk.change * objective.change > 0 else "yet"
        yield f"{lead} {_moves(risk.change, money)}, {joint} the objective {_moves(objective.change, money)}."


def _composition(change: float, parts: Sequence[Row], money: Callable[[float], str]) -> str:
    """The part that moves most in the direction of the change, against all the others together."""
    main = max(parts, key=lambda row: (row.change or 0) / change)
    moved, noun = main.change or change, "saving" if change < 0 else "rise"
    rest, source = difference(change, moved), f"the cost of {main.name.lower().removesuffix(' cost')}"
    is_all = sum((row.change or 0) * change > 0 for row in parts) <= 1
    penalties = next((row.change for row in parts if row.part == "unmet" and row is not main), None)
    if main.part == "unmet":
        source = f"{'avoided ' * (change < 0)}penalties for unmet demand"
        is_all |= rest * change < 0  # penalties are no money spent, so all the rest counts as one
    lead = f"That {noun} is all" if is_all else f"The largest part of that {noun} is"
    if not rest and not penalties:
        return f"{lead} in {source}."
    lead = f"{lead} in {source} ({money(abs(moved))})"
    if penalties:
        lead, rest = (
            f"{lead}. Penalties for unmet demand {_move(penalties, money)}",
            difference(rest, penalties),
        )
    joint = "while" if rest * (penalties or change) < 0 else "and"
    return f"{lead}, {joint} the other costs {_move(rest, money)}." if rest else f"{lead}."


def _move(change: float, money: Callable[[float], str]) -> str:
    return f"{'rise' if change > 0 else 'fall'} by {money(abs(change))}"


def _moves(change: float, money: Callable[[float], str]) -> str:
    return f"{'rises' if change > 0 else 'falls'} by {money(abs(change))}" if change else "stays the same"


def _row(
    name: str, values: Sequence[float | None], is_comparable: bool = True, part: str | None = None
) -> Row:
    first, last = values[0], values[-1]
    change = None if first is None or last is None or not is_comparable else difference(last, first)
    return Row(name, values, change, part)


def _split(solution: Record) -> dict[str, float | None]:
    fixed, closing = solution.get("fixed_cost"), solution.get("closing_cost")
    return {
        "assets": None if fixed is None or closing is None else fixed - closing,
        "closing": closing,
        "building": fixed,
        **{part: (solution.get("costs") or {}).get(part) for part in RUNNING_COSTS},
        "routing": solution.get("expected_routing_cost"),
    }
