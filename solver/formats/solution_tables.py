"""A solution document and its flow documents, as tables."""

from collections.abc import Iterator, Sequence
from typing import Any

from solver.formats.design_records import Record as Record
from solver.formats.design_records import built_edges as built_edges
from solver.formats.design_records import installed_modules, site_records
from solver.formats.figures import Row, expected_cost, figure_rows, proof_rows
from solver.formats.table import Table
from solver.model.flows import COST_PARTS, RUNNING_COSTS

_PEAKS = ("peak_load", "peak_utilisation")
_USE = ("load", "capacity", "utilisation")
_DESIGN_KEYS = ("design", "sites", "modules", "costs", "units", "diagnosis", "unavoidable")


def solution_tables(
    solution: Record, flows: Sequence[Record] = (), instance: Record | None = None
) -> list[Table]:
    """The design first: its sites if there are any to choose, or else its edges.

    The same tables come for every solution, some with no rows. `instance` is the instance's document, which
    gives the design's parts their ends and costs.
    """
    edge_columns = ("edge", "source", "target", "status", "fixed_cost", "capacity", *_PEAKS)
    site_columns = (
        "site",
        "open",
        "group",
        "status",
        "fixed_cost",
        "closing_cost",
        "modules",
        "capacity",
        *_PEAKS,
    )
    module_columns = ("kind", "asset", "module", "count", "capacity", "cost")
    sites = Table.of("sites", site_columns, site_records(solution, flows, instance))
    money = (solution.get("units") or {}).get("money")
    tables = [
        Table.of("design", edge_columns, built_edges(solution, flows, instance)),
        Table("summary", ("figure", "value"), list(_figures(solution))),
        _scenario_table(solution, flows),
        *flow_tables(flows),
        *diagnosis_tables(solution.get("diagnosis") or {}),
    ]
    tables.insert(0 if sites.rows else 1, sites)
    tables.insert(2, Table.of("modules", module_columns, installed_modules(solution, instance)))
    costs = [(part, solution["costs"][part], money) for part in COST_PARTS if solution.get("costs")]
    tables.insert(4, Table("costs", ("part", "expected_cost", "unit"), costs))
    tables.insert(1, figure_table([*figure_rows(solution), *proof_rows(solution)] if solution else []))
    return tables


def figure_table(rows: Sequence[Row], columns: Sequence[str] = ("value",)) -> Table:
    """The figures under the names that they have everywhere. Several solutions get their change too."""
    if len(columns) == 1:
        return Table("figures", ("figure", *columns), [(row.name, *row.values) for row in rows])
    cells = [(row.name, *row.values, row.change) for row in rows]
    return Table("figures", ("figure", *columns, "change"), cells)


def flow_tables(flows: Sequence[Record]) -> list[Table]:
    def uses(name: str, key: str, noun: str, *more: str) -> Table:
        rows = ({**use, noun: use["id"]} for use in _rows(flows, "scenario", key))
        return Table.of(name, ("scenario", noun, *_USE, *more), rows)

    is_duplex = any("forward" in edge for flow in flows for edge in flow["edges"][:1])
    has_supplies = any(flow.get("supplies") for flow in flows)
    path_columns = ("scenario", "commodity", "amount", "nodes", "edges", *("supply",) * has_supplies)
    return [
        uses("loads", "edges", "edge", *("forward", "backward") * is_duplex),
        uses("node_loads", "nodes", "node"),
        uses("supply_loads", "supplies", "supply"),
        Table.of("paths", path_columns, _rows(flows, "scenario", "paths")),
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
        ("full_nodes", "full_nodes", ("id", "capacity")),
        ("short_supplies", "short_supplies", ("id", "capacity")),
    )
    scenarios = diagnosis.get("scenarios", ())
    after = ("loss",) * any(each.get("loss") for each in scenarios)
    forced = [asset | share for asset in diagnosis.get("forced", ()) for share in asset["shares"] or [{}]]
    return [
        *(
            Table.of(name, ("scenario", *columns, *after), _rows(scenarios, "id", key))
            for name, key, columns in layouts
        ),
        Table.of(
            "limits", ("rule", "side", "limit", "works", "bound", "proven"), diagnosis.get("limits", ())
        ),
        Table.of("forced", ("id", "kind", "status", "rule", "amount"), forced),
    ]


def _figures(solution: Record) -> Iterator[tuple[str, Any]]:
    for key, value in {"expected_cost": expected_cost(solution), **solution}.items():
        if key not in _DESIGN_KEYS and not isinstance(value, list | dict):
            yield key, value
    yield from (
        (f"{measure}_unit", label) for measure, label in (solution.get("units") or {}).items() if label
    )
    if unavoidable := solution.get("unavoidable"):
        yield from (("unavoidable_cost", unavoidable["cost"]), ("unavoidable", unavoidable["summary"]))
    diagnosis = solution.get("diagnosis") or {}
    yield "diagnosis", diagnosis.get("summary")
    yield from (("rule_at_fault", rule) for rule in diagnosis.get("rules", ()))


def _scenario_table(solution: Record, flows: Sequence[Record]) -> Table:
    """A scenario that is not carried has no split: its flows deliver only what fits."""
    splits = {flow["scenario"]: flow.get("costs") or {} for flow in flows}
    rows = (
        {
            **each,
            "scenario": each["id"],
            **{
                f"{part}_cost": cost
                for part, cost in splits.get(each["id"], {}).items()
                if each["routing_cost"] is not None
            },
        }
        for each in solution.get("scenarios") or ()
    )
    parts = (f"{part}_cost" for part in RUNNING_COSTS)
    return Table.of("scenarios", ("scenario", "probability", "routing_cost", "unmet_demand", *parts), rows)


def _rows(scenarios: Sequence[Record], id_key: str, key: str) -> Iterator[Record]:
    for scenario in scenarios:
        for item in scenario.get(key, ()):
            joint = ", " if "unusable_edges" in item else " > "
            cells = {
                name: joint.join(each) if isinstance(each, list) else each for name, each in item.items()
            }
            yield {"scenario": scenario[id_key], "loss": scenario.get("loss"), **cells}
