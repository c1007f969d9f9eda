"""The result of a question, as tables and as a file."""

from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import Any

from solver.formats.errors import InputError
from solver.formats.export import export_solution, is_report
from solver.formats.figures import STAGES, comparison_rows, figure_rows, proof_rows, stress_rows
from solver.formats.json_text import write_json
from solver.formats.saving import save
from solver.formats.solution_tables import Record, figure_table, solution_tables
from solver.formats.table import Table, write_tables
from solver.model.design import module_rows

_USE = ("peak_load", "peak_utilisation", "full_in")
_SURVIVAL = ("survival_load", "survival_utilisation", "survival_loss", "survival_scenario")
_VARIATION = (
    "objective_change",
    "expected_routing_cost_change",
    "risk_change",
    "failing_scenarios",
)
_OBSTACLES = ("broken_rules", "unsurvived")
_WORTH = ("extra_capacity_expected_saving", "extra_capacity_objective_saving")
_RULE = ("sum", "total", "min", "max")
_RULE_WORTH = (
    "value",
    "at_least",
    "at_most",
    "proven",
    "next_step_extra",
    "next_step_saving",
    "next_step_per_unit",
)
_LIMIT = (
    "status",
    "total",
    "objective",
    "lower_bound",
    "expected_cost",
    "fixed_cost",
    "risk",
    "cause",
    "gap",
    "closing_cost",
)
_SHORTAGE = ("commodity", "destination", "probability", "expected_unmet", "service_level")
_STRESS = (
    "samples",
    "expected_cost",
    "costs",
    "tail",
    "service_level",
    "fully_served",
    "failing_draws",
    "optimism",
)
_PARTS = {"edges": "edge", "nodes": "node", "supplies": "supply"}
_REGRET = ("probability", "status", "cost", "best_cost", "lower_bound", "regret", "relative_regret")
_POINT = (
    "expected_cost",
    "risk",
    "fixed_cost",
    "expected_routing_cost",
    "from_weight",
    "to_weight",
    "proven",
    "design_number",
)
_STAGE_FIGURES = ("status", "objective", "fixed_cost", "expected_routing_cost", "risk")
_STAGE_COLUMNS = dict(zip(STAGES, ("before_the_change", "design_kept", "planned_anew"), strict=True))
_SIDES = ("before", "after", "change")
_TABULATED = ("solution", "before", "baseline", "comparison", "effect", "histogram", "changes")
_LISTS = (*_PARTS, *_OBSTACLES, "modules", "rules", "scenarios", "points", "weights", "limits", "shortages")
_LONGEST_LIST = 30_000  # characters: a workbook's cell holds little more


def result_tables(
    result: Record, flows: Sequence[Record] = (), instance: Record | None = None
) -> list[Table]:
    """The question's main table first, then its figures, and then those of its design, if it has one."""
    figures = {key: value for key, value in result.items() if key not in _TABULATED and key not in _LISTS}
    answer = Table("answer", ("figure", "value"), list(_cells(figures)))
    design = solution_tables(result["solution"], flows, instance) if result.get("solution") else []
    own = list(_own_tables(result))
    design = [table for table in design if table.name not in {each.name for each in own}]
    if result["kind"] == "evaluate":
        return [*sorted(design, key=lambda table: table.name != "scenarios"), *own, answer]
    return [*own, answer, *design] if own else [*design, answer]


def export_result(
    path: Path, result: Record, flows: Sequence[Record], instance: Record, today: Record | None = None
) -> None:
    """In the format that the extension names. `today` is today's network as a solution, for a report."""
    if path.suffix.lower() == ".json":
        save(path, write_json({**result, "flows": list(flows)} if flows else dict(result)))
    elif is_report(path):
        _export_report(path, result, flows, instance, today)
    elif path.suffix.lower() != ".geojson":
        write_tables(result_tables(result, flows, instance), path)
    elif (result.get("solution") or {}).get("design") is None:
        raise InputError(f"{path}: this result has no single design to put on a map")
    else:
        export_solution(path, result["solution"], flows, instance)


def _export_report(
    path: Path, result: Record, flows: Sequence[Record], instance: Record, today: Record | None
) -> None:
    from solver.formats.report import Baseline, additions_from

    if not result.get("solution"):
        raise InputError(f"{path}: this result has no single design to report on")
    additions = {"baseline": today and Baseline(today)} | additions_from(result)
    export_solution(path, result["solution"], flows, instance, **additions)


def _own_tables(result: Record) -> Iterator[Table]:
    match result["kind"]:
        case "evaluate":
            for part, noun in _PARTS.items():
                yield _table(
                    f"{noun}_use", noun, (*_USE, *_SURVIVAL * (part != "supplies")), result.get(part, ())
                )
            yield _table("rules", "rule", _RULE, result.get("rules", ()))
            yield Table.of("broken_rules", ("rule", "cause"), result.get("broken_rules", ()))
            yield Table.of("unsurvived", ("loss", "scenario"), result.get("unsurvived", ()))
        case "explain":
            yield from _explanation_tables(result)
        case "regret":
            yield _table("regret", "scenario", _REGRET, result["scenarios"])
            yield from _design_tables("scenario", result["scenarios"], "best_")
        case "frontier" if result.get("sweep"):
            rows = [{"id": row["limit"], **row} for row in result["limits"]]
            yield _table("frontier", "limit", _LIMIT, rows)
            yield from _design_tables("limit", rows)
        case "frontier":
            points = [
                {"id": at, "design_number": at + 1, **point} for at, point in enumerate(result["points"])
            ]
            yield _table("frontier", "point", _POINT, points)
            yield from _design_tables("point", points)
            columns = ("risk_weight", "status", "point", "objective", "lower_bound")
            yield Table.of("weights", columns, result["weights"])
        case "stress":
            figures = {key: value for key, value in result.items() if key in _STRESS}
            yield Table("stress", ("figure", "value"), list(_cells(figures)))
            drawn = stress_rows(result) if result["expected_cost"] else []
            yield figure_table([*figure_rows(result["solution"]), *drawn])
            yield Table.of("shortages", _SHORTAGE, result["shortages"])
            ends, counts = ((result["histogram"] or {}).get(key, ()) for key in ("edges", "counts"))
            yield Table(
                "histogram",
                ("from_cost", "to_cost", "draws"),
                list(zip(ends, ends[1:], counts, strict=False)),
            )
        case "compare":
            yield from _comparison_tables(result["comparison"])
            yield figure_table(comparison_rows(result["comparison"]), _SIDES[:2])
        case "what-if":
            yield from _what_if_tables(result)


def _what_if_tables(result: Record) -> Iterator[Table]:
    """What planning anew gains comes first, and then, as `effect_…`, what the change does in all."""
    yield from _stage_tables(result["comparison"], "baseline")
    cells = [(key, *((result.get(stage) or {}).get(key) for stage in STAGES)) for key in _STAGE_FIGURES]
    yield Table("what_if", ("figure", *_STAGE_COLUMNS.values()), cells)
    stages = {column: result[stage] for stage, column in _STAGE_COLUMNS.items() if result.get(stage)}
    proof = [
        row._replace(values=[*[None] * (len(stages) - 1), *row.values])
        for row in proof_rows(result["solution"])
    ]
    yield figure_table([*figure_rows(*stages.values()), *proof], list(stages))
    yield Table("changes", ("change",), [(sentence,) for sentence in result.get("changes", ())])
    yield from _stage_tables(result.get("effect"), "before", "effect_")


def _stage_tables(comparison: Record | None, stage: str, prefix: str = "") -> Iterator[Table]:
    """A what-if has two comparisons, so each row says which plans its "before" and "after" are."""
    for table in _comparison_tables(comparison) if comparison else ():
        rows = [(*row, STAGES[stage], STAGES["solution"]) for row in table.rows]
        yield Table(prefix + table.name, (*table.columns, "before_is", "after_is"), rows)


def _explanation_tables(result: Record) -> Iterator[Table]:
    """The sites first, where the design has any."""
    removal, obstacles = ([f"removal_{key}" for key in keys] for keys in (_VARIATION, _OBSTACLES))
    columns = ("required", "fixed_cost", *removal, *_USE, *_WORTH, "built", *obstacles, *_SURVIVAL)
    yield from [
        _table("explanation", "edge", columns, result["edges"]),
        _table("node_explanation", "node", columns, result.get("nodes", ())),
    ][:: -1 if result["solution"].get("sites") else 1]
    variations = [f"{way}_{key}" for way in ("removal", "addition") for key in (*_VARIATION, *_OBSTACLES)]
    module_columns = ("kind", "asset", "count", "capacity", "cost", *variations)
    yield _table("module_explanation", "module", module_columns, result.get("modules", ()))
    yield _table("supply_explanation", "supply", (*_USE, *_WORTH), result.get("supplies", ()))
    yield _table("rules", "rule", (*_RULE, *(f"worth_{key}" for key in _RULE_WORTH)), result.get("rules", ()))
    for part, noun in _PARTS.items():
        savings = [
            (row["id"], each["id"], each["saving"])
            for row in result.get(part, ())
            for each in (row["extra_capacity"] or {}).get("scenarios", ())
        ]
        yield Table(
            "extra_capacity" if part == "edges" else f"extra_{noun}_capacity",
            (noun, "scenario", "saving"),
            savings,
        )


def _design_tables(owner: str, rows: Sequence[Record], prefix: str = "") -> Iterator[Table]:
    """The edges, sites and modules of several designs."""
    for name, noun, key in (("designs", "edge", "design"), ("design_sites", "site", "sites")):
        listed = [(row["id"], part) for row in rows for part in row.get(prefix + key) or ()]
        yield Table(prefix + name, (owner, noun), listed)
    counts = [(row["id"], *each) for row in rows for each in module_rows(row.get(f"{prefix}modules"))]
    yield Table(f"{prefix}design_modules", (owner, "kind", "asset", "module", "count"), counts)


def _comparison_tables(comparison: Record) -> Iterator[Table]:
    measures = ("probability", "routing_cost", "total_cost", "unmet_demand")
    columns = [f"{measure}_{side}" for measure in measures for side in _SIDES]
    yield _table("scenario_changes", "scenario", columns, comparison["scenarios"])
    for noun in ("edge", "site"):
        fates = ("added", "dropped", "kept")
        moves = [(name, fate) for fate in fates for name in comparison.get(f"{noun}s_{fate}", ())]
        yield Table(f"{noun}_changes", (noun, "change"), moves)
    module_columns = ("kind", "asset", "module", "before", "after")
    yield Table.of("module_changes", module_columns, comparison.get("module_changes", ()))
    changes = {**comparison, **{f"{part}_cost": sides for part, sides in comparison.get("costs", {}).items()}}
    figures = [
        {"id": name, **sides}
        for name, sides in changes.items()
        if isinstance(sides, dict) and "change" in sides
    ]
    yield _table("figure_changes", "figure", _SIDES, figures)


def _table(name: str, id_column: str, columns: Sequence[str], records: Sequence[Record]) -> Table:
    rows = ({id_column: record["id"], **dict(_cells(record))} for record in records)
    return Table.of(name, (id_column, *columns), rows)


def _cells(record: Record, prefix: str = "") -> Iterator[tuple[str, Any]]:
    """Nested figures under joined names, and lists of ids as text."""
    for key, value in record.items():
        if key.endswith("modules") and isinstance(value, dict):
            value = [f"{count} of {module} on {asset}" for _, asset, module, count in module_rows(value)]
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
