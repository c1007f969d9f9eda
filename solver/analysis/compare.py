"""How do two solutions differ? Edges and scenarios are matched by id, so the instances may differ too."""

from collections.abc import Mapping
from typing import Any

from solver.analysis.results import Document, amount, counted, difference, result_document

_FIGURES = ("objective", "fixed_cost", "expected_routing_cost", "risk", "risk_weight")
_SCENARIO_FIGURES = ("probability", "routing_cost", "total_cost", "unmet_demand")


def compare(before: Document, after: Document) -> Document:
    """The result for two solution documents that each have a design."""
    found = comparison(before, after)
    return result_document("compare", comparison_summary(found), {"comparison": found})


def comparison(before: Document, after: Document) -> Document:
    old, new = set(before["design"]), set(after["design"])
    old_rows, new_rows = scenario_rows(before), scenario_rows(after)
    return {
        "edges_added": [edge for edge in after["design"] if edge not in old],
        "edges_dropped": [edge for edge in before["design"] if edge not in new],
        "edges_kept": [edge for edge in after["design"] if edge in old],
        **_changes(before, after, _FIGURES),
        "scenarios": [
            {"id": name, **_changes(old_rows.get(name, {}), new_rows.get(name, {}), _SCENARIO_FIGURES)}
            for name in new_rows | old_rows
        ],
    }


def design_changes(found: Document) -> str:
    added, dropped = found["edges_added"], found["edges_dropped"]
    moves = f"{counted(len(added), 'edge')} added and {len(dropped):,} dropped."
    return moves if added or dropped else "The design is the same."


def comparison_summary(found: Document) -> str:
    objective, sentences = found["objective"], [design_changes(found)]
    if objective["change"] == 0:
        sentences.append(f"The objective stays at {amount(objective['after'])}.")
    elif objective["change"] is not None:
        way = "rises" if objective["change"] > 0 else "falls"
        sentences.append(
            f"The objective {way} by {amount(abs(objective['change']))}, to {amount(objective['after'])}."
        )
    if found["risk_weight"]["change"]:
        sentences.append("The risk weights differ, so compare the costs and the risk instead.")
    return " ".join(sentences)


def scenario_rows(solution: Mapping[str, Any]) -> dict[str, Document]:
    def total(routing_cost: float | None) -> float | None:
        return (
            None if None in (routing_cost, solution["fixed_cost"]) else solution["fixed_cost"] + routing_cost
        )

    return {row["id"]: {**row, "total_cost": total(row["routing_cost"])} for row in solution["scenarios"]}


def _changes(before: Document, after: Document, keys: tuple[str, ...]) -> Document:
    sides = {key: (before.get(key), after.get(key)) for key in keys}
    return {
        key: {
            "before": old,
            "after": new,
            "change": None if old is None or new is None else difference(new, old),
        }
        for key, (old, new) in sides.items()
    }
