"""A solution document and its flow documents, as tables."""

from collections.abc import Iterator, Mapping, Sequence
from typing import Any

from solver.formats.fields import id_text
from solver.formats.table import Table

Record = Mapping[str, Any]


def solution_tables(
    solution: Record, flows: Sequence[Record] = (), instance: Record | None = None
) -> list[Table]:
    """The design first. The same tables come for every solution, some with no rows.

    `instance` is the instance's document, which gives the design's edges their ends and costs.
    """
    design_columns = ("edge", "source", "target", "status", "fixed_cost", "capacity", "peak_load")
    scenario_columns = ("scenario", "probability", "routing_cost", "unmet_demand")
    scenarios = ({**each, "scenario": each["id"]} for each in solution.get("scenarios") or ())
    diagnosis = solution.get("diagnosis") or {}
    figures = [(key, value) for key, value in solution.items() if not isinstance(value, list | dict)]
    summary = [(key, value) for key, value in figures if key not in ("design", "diagnosis")]
    return [
        Table.of("design", (*design_columns, "peak_utilisation"), built_edges(solution, flows, instance)),
        Table("summary", ("figure", "value"), [*summary, ("diagnosis", diagnosis.get("summary"))]),
        Table.of("scenarios", scenario_columns, scenarios),
        *flow_tables(flows),
        *diagnosis_tables(diagnosis),
    ]


def flow_tables(flows: Sequence[Record]) -> list[Table]:
    loads = ({**edge, "edge": edge["id"]} for edge in _rows(flows, "scenario", "edges"))
    return [
        Table.of("loads", ("scenario", "edge", "load", "capacity", "utilisation"), loads),
        Table.of(
            "paths", ("scenario", "commodity", "amount", "nodes", "edges"), _rows(flows, "scenario", "paths")
        ),
        Table.of("unmet", ("scenario", "commodity", "amount"), _rows(flows, "scenario", "unmet")),
    ]


def diagnosis_tables(diagnosis: Record) -> list[Table]:
    layouts = (
        ("shortfalls", "commodities", ("commodity", "demand", "shortfall")),
        ("bottlenecks", "bottlenecks", ("edge", "capacity")),
        (
            "missing_connections",
            "missing_connections",
            ("commodity", "origin", "destination", "unusable_edges"),
        ),
    )
    scenarios = diagnosis.get("scenarios", ())
    return [
        Table.of(name, ("scenario", *columns), _rows(scenarios, "id", key)) for name, key, columns in layouts
    ]


def built_edges(solution: Record, flows: Sequence[Record], instance: Record | None) -> list[dict[str, Any]]:
    """Each edge of the design, with its own data and its peaks over all scenarios."""
    built: dict[str, dict[str, Any]] = {name: {"edge": name} for name in solution.get("design") or ()}
    for edge in instance["edges"] if instance else ():
        if record := built.get(id_text(edge["id"])):
            record.update(
                source=id_text(edge["source"]),
                target=id_text(edge["target"]),
                status=edge.get("status") or "candidate",
                fixed_cost=edge["fixed_cost"],
                capacity=edge.get("capacity"),
            )
    for flow in flows:
        for edge in flow["edges"]:
            for key in ("load", "utilisation"):
                if edge[key] is not None and (record := built.get(edge["id"])):
                    record[f"peak_{key}"] = max(record.get(f"peak_{key}", 0.0), edge[key])
    return list(built.values())


def _rows(scenarios: Sequence[Record], id_key: str, key: str) -> Iterator[Record]:
    for scenario in scenarios:
        for item in scenario.get(key, ()):
            joint = ", " if "unusable_edges" in item else " > "
            cells = {
                name: joint.join(each) if isinstance(each, list) else each for name, each in item.items()
            }
            yield {"scenario": scenario[id_key], **cells}
