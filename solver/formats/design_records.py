"""The parts of a design, each with its data from the instance's document and its peaks from the flows."""

from collections.abc import Mapping, Sequence
from typing import Any

from solver.formats.fields import id_text
from solver.model.design import module_rows

Record = Mapping[str, Any]
Row = dict[str, Any]


def built_edges(solution: Record, flows: Sequence[Record], instance: Record | None) -> list[Row]:
    return _edge_rows(solution.get("design") or (), solution, flows, instance)


def used_edges(solution: Record, flows: Sequence[Record], instance: Record) -> list[Row]:
    """The built edges, and then the available ones that carry something or have modules."""
    names = [*(solution.get("design") or ()), *_modules(solution, "edges"), *peaks_of(flows, "edges")]
    return _edge_rows(names, solution, flows, instance)


def site_records(solution: Record, flows: Sequence[Record], instance: Record | None) -> list[Row]:
    """Every site, the open ones first. There are none without a design."""
    if solution.get("design") is None:
        return []
    rows: dict[str, Row] = {name: {"site": name, "open": True} for name in solution.get("sites") or ()}
    peaks, installed = peaks_of(flows, "nodes"), _modules(solution, "nodes")
    for name, node in _by_id(instance, "nodes").items():
        status = node.get("status") or ("available" if node.get("fixed_cost") is None else "candidate")
        if status != "available":
            row = rows.setdefault(name, {"site": name, "open": False})
            row |= {"status": status, "group": node.get("group")}
            row |= {key: node.get(key) or 0 for key in ("fixed_cost", "closing_cost")}
            if row["open"]:
                row |= _size(node, installed.get(name, {}))
    return [row | peaks.get(name, {}) for name, row in rows.items()]


def installed_modules(solution: Record, instance: Record | None) -> list[Row]:
    """Capacity and cost are those of all the modules in a row together."""
    assets, rows = {kind: _by_id(instance, kind) for kind in ("edges", "nodes")}, []
    for kind, asset, module, count in module_rows(solution.get("modules")):
        each = _by_id(assets[kind].get(asset), "modules").get(module, {})
        totals = {key: count * each[key] for key in ("capacity", "cost") if key in each}
        rows.append(
            {"kind": kind.removesuffix("s"), "asset": asset, "module": module, "count": count, **totals}
        )
    return rows


def _edge_rows(
    names: Sequence[str], solution: Record, flows: Sequence[Record], instance: Record | None
) -> list[Row]:
    rows: dict[str, Row] = {name: {"edge": name} for name in names}
    peaks, installed = peaks_of(flows, "edges"), _modules(solution, "edges")
    for name, edge in _by_id(instance, "edges").items():
        if row := rows.get(name):
            row |= {end: id_text(edge[end]) for end in ("source", "target")}
            row |= {"status": edge.get("status") or "candidate", "fixed_cost": edge.get("fixed_cost") or 0}
            row |= _size(edge, installed.get(name, {}))
    return [row | peaks.get(name, {}) for name, row in rows.items()]


def _size(asset: Record, counts: Mapping[str, int]) -> Row:
    if not (offered := _by_id(asset, "modules")):
        return {"capacity": asset.get("capacity")}
    added = sum(count * offered[name]["capacity"] for name, count in counts.items())
    listed = ", ".join(f"{count} \N{MULTIPLICATION SIGN} {name}" for name, count in counts.items())
    return {"capacity": (asset.get("capacity") or 0) + added, "modules": listed}


def peaks_of(flows: Sequence[Record], kind: str) -> dict[str, Row]:
    peaks: dict[str, Row] = {}
    for use in (use for flow in flows for use in flow.get(kind, ())):
        row = peaks.setdefault(use["id"], {})
        for key in ("load", "utilisation"):
            if use[key] is not None:
                row[f"peak_{key}"] = max(row.get(f"peak_{key}", 0.0), use[key])
    return peaks


def _modules(solution: Record, kind: str) -> Mapping[str, Mapping[str, int]]:
    installed: Mapping[str, Mapping[str, int]] = (solution.get("modules") or {}).get(kind, {})
    return installed


def _by_id(owner: Record | None, kind: str) -> dict[str, Record]:
    return {id_text(each["id"]): each for each in (owner or {}).get(kind) or () if isinstance(each, dict)}
