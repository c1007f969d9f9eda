"""How do two solutions differ? Parts and scenarios are matched by id, so the instances may differ too."""

from collections.abc import Mapping, Sequence
from typing import Any

from solver.analysis.results import Document, difference, result_document
from solver.formats.figures import change_sentences, comparison_rows, expected_cost, measure_of
from solver.model.design import module_rows
from solver.model.flows import COST_PARTS
from solver.wording import amount, counted

_FIGURES = (
    "expected_cost",
    "objective",
    "fixed_cost",
    "closing_cost",
    "expected_routing_cost",
    "risk",
    "risk_weight",
)
_SCENARIO_FIGURES = ("probability", "routing_cost", "total_cost", "unmet_demand")


def compare(before: Document, after: Document, changes: Sequence[str] = ()) -> Document:
    """The result for two solution documents that each have a design, with how their instances differ."""
    found = comparison(before, after)
    return result_document(
        "compare", comparison_summary(found), {"comparison": found, "changes": list(changes)}
    )


def comparison(before: Document, after: Document) -> Document:
    before, after = (each | {"expected_cost": expected_cost(each)} for each in (before, after))
    old_rows, new_rows = scenario_rows(before), scenario_rows(after)
    return {
        **_moves("edges", before["design"], after["design"]),
        **_moves("sites", before.get("sites") or [], after.get("sites") or []),
        "module_changes": _module_changes(before, after),
        **_changes(before, after, _FIGURES),
        "costs": _changes(before.get("costs") or {}, after.get("costs") or {}, COST_PARTS),
        "same_measure": measure_of(before) == measure_of(after),
        "scenarios": [
            {"id": name, **_changes(old_rows.get(name, {}), new_rows.get(name, {}), _SCENARIO_FIGURES)}
            for name in new_rows | old_rows
        ],
    }


def design_changes(found: Document) -> str:
    moves = [
        f"{counted(len(added), noun)} {verbs[0]} and {len(dropped):,} {verbs[1]}."
        for noun, verbs in (("site", ("opened", "closed")), ("edge", ("added", "dropped")))
        for added, dropped in [(found[f"{noun}s_added"], found[f"{noun}s_dropped"])]
        if added or dropped
    ]
    if resized := {(row["kind"], row["asset"]) for row in found["module_changes"]}:
        moves.append(f"Modules change in {counted(len(resized), 'place')}.")
    return " ".join(moves) or "The design is the same."


def comparison_summary(found: Document) -> str:
    sentences = [design_changes(found), *change_sentences(comparison_rows(found), "the baseline", amount)]
    if not found["same_measure"] and any(found["risk_weight"][side] for side in ("before", "after")):
        sentences.append("Risk is measured differently, so compare the costs alone.")
    elif found["risk_weight"]["change"]:
        sentences.append("The risk weights differ, so compare the costs and the risk instead.")
    return " ".join(sentences)


def scenario_rows(solution: Mapping[str, Any]) -> dict[str, Document]:
    def total(routing_cost: float | None) -> float | None:
        return (
            None if None in (routing_cost, solution["fixed_cost"]) else solution["fixed_cost"] + routing_cost
        )

    return {row["id"]: {**row, "total_cost": total(row["routing_cost"])} for row in solution["scenarios"]}


def _moves(part: str, before: list[str], after: list[str]) -> Document:
    old, new = set(before), set(after)
    return {
        f"{part}_added": [name for name in after if name not in old],
        f"{part}_dropped": [name for name in before if name not in new],
        f"{part}_kept": [name for name in after if name in old],
    }


def _module_changes(before: Document, after: Document) -> list[Document]:
    old, new = ({row[:3]: row[3] for row in module_rows(each.get("modules"))} for each in (before, after))
    return [
        dict(
            zip(
                ("kind", "asset", "module", "before", "after"),
                (*key, old.get(key, 0), new.get(key, 0)),
                strict=True,
            )
        )
        for key in new | old
        if old.get(key) != new.get(key)
    ]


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
