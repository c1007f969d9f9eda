"""The result of a question, as tables and as a file."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from solver.formats.errors import InputError
from solver.formats.export import export_solution
from solver.formats.json_text import write_json
from solver.formats.saving import save
from solver.formats.solution_tables import Record, solution_tables
from solver.formats.table import Table, write_tables

_USE = ("peak_load", "peak_utilisation", "full_in")
_REMOVAL = ("objective_change", "expected_routing_cost_change", "risk_change", "failing_scenarios")
_REGRET = ("probability", "status", "cost", "best_cost", "lower_bound", "regret", "relative_regret")
_POINT = (
    "expected_cost",
    "risk",
    "fixed_cost",
    "expected_routing_cost",
    "from_weight",
    "to_weight",
    "proven",
)
_STAGE_FIGURES = ("status", "objective", "fixed_cost", "expected_routing_cost", "risk")
_SIDES = ("before", "after", "change")
_TABULATED = (
    "solution",
    "before",
    "baseline",
    "comparison",
    "effect",
    "edges",
    "scenarios",
    "points",
    "weights",
)
_LONGEST_LIST = 30_000  # characters: a workbook's cell holds little more


def result_tables(
    result: Record, flows: Sequence[Record] = (), instance: Record | None = None
) -> list[Table]:
    """The question's main table first, then its figures, and then those of its design, if it has one."""
    figures = {key: value for key, value in result.items() if key not in _TABULATED}
    answer = Table("answer", ("figure", "value"), list(_cells(figures)))
    design = solution_tables(result["solution"], flows, instance) if result.get("solution") else []
    own = list(_own_tables(result))
    if result["kind"] == "evaluate":
        design.sort(key=lambda table: table.name != "scenarios")
    return [*own, answer, *design] if own else [*design, answer]


def export_result(path: Path, result: Record, flows: Sequence[Record], instance: Record) -> None:
    """In the format that the extension names."""
    if path.suffix.lower() == ".json":
        save(path, write_json({**result, "flows": list(flows)} if flows else dict(result)))
    elif path.suffix.lower() != ".geojson":
        write_tables(result_tables(result, flows, instance), path)
    elif (result.get("solution") or {}).get("design") is None:
        raise InputError(f"{path}: this result has no single design to put on a map")
    else:
        export_solution(path, result["solution"], flows, instance)


def _own_tables(result: Record) -> Iterator[Table]:
    match result["kind"]:
        case "explain":
            edges = result["edges"]
            removal = [f"removal_{key}" for key in _REMOVAL]
            worth = ("extra_capacity_expected_saving", "extra_capacity_objective_saving")
            yield _table("explanation", "edge", ("required", "fixed_cost", *removal, *_USE, *worth), edges)
            savings = [
                (edge["id"], each["id"], each["saving"])
                for edge in edges
                for each in (edge["extra_capacity"] or {}).get("scenarios", ())
            ]
            yield Table("extra_capacity", ("edge", "scenario", "saving"), savings)
        case "regret":
            scenarios = result["scenarios"]
            yield _table("regret", "scenario", _REGRET, scenarios)
            built = [(each["id"], edge) for each in scenarios for edge in each["best_design"] or ()]
            yield Table("best_designs", ("scenario", "edge"), built)
        case "frontier":
            points = [{"id": number, **point} for number, point in enumerate(result["points"])]
            yield _table("frontier", "point", _POINT, points)
            yield Table(
                "designs", ("point", "edge"), [(p["id"], edge) for p in points for edge in p["design"]]
            )
            columns = ("risk_weight", "status", "point", "objective", "lower_bound")
            yield Table.of("weights", columns, result["weights"])
        case "compare":
            yield from _comparison_tables(result["comparison"])
        case "what-if":
            yield from _comparison_tables(result["comparison"]) if result["comparison"] else ()
            stages = [result.get(key) or {} for key in ("before", "baseline", "solution")]
            rows = [(key, *(stage.get(key) for stage in stages)) for key in _STAGE_FIGURES]
            yield Table("what_if", ("figure", "before_the_change", "design_kept", "planned_anew"), rows)


def _comparison_tables(comparison: Record) -> Iterator[Table]:
    measures = ("probability", "routing_cost", "total_cost", "unmet_demand")
    columns = [f"{measure}_{side}" for measure in measures for side in _SIDES]
    yield _table("scenario_changes", "scenario", columns, comparison["scenarios"])
    edges = [(edge, fate) for fate in ("added", "dropped", "kept") for edge in comparison[f"edges_{fate}"]]
    yield Table("edge_changes", ("edge", "change"), edges)
    figures = [{"id": name, **sides} for name, sides in comparison.items() if isinstance(sides, dict)]
    yield _table("figure_changes", "figure", _SIDES, figures)


def _table(name: str, id_column: str, columns: Sequence[str], records: Sequence[Record]) -> Table:
    rows = ({id_column: record["id"], **dict(_cells(record))} for record in records)
    return Table.of(name, (id_column, *columns), rows)


def _cells(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested figures under joined names, and lists of ids as text."""
    for key, value in record.items():
        if isinstance(value, dict):
            yield from _cells(value, f"{prefix}{key}_")
        elif not isinstance(value, list):
            yield prefix + key, value
        elif all(isinstance(item, str) for item in value):
            text = ", ".join(value)
            fits = len(text) <= _LONGEST_LIST
            yield (
                prefix + key,
                text if fits else f"{text[:_LONGEST_LIST]}… ({len(value):,} in all; see the JSON)",
            )
