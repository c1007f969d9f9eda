"""An instance document from data frames, dicts or a graph."""

from collections.abc import Mapping
from typing import Any

from hedgenet.frames import rows_of
from solver.formats.document import Document
from solver.formats.errors import Fault, InputError, shown
from solver.formats.fields import id_fault, id_text
from solver.formats.networks.graphs import graph_document, node_demands, price_by_length
from solver.formats.networks.loose import declared_records, name_after_ends, open_unpriced, plain
from solver.formats.networks.positions import placed_rows
from solver.formats.schema import TABLES
from solver.formats.schema.compound import Record, Records

_NAMED_AFTER = {
    "edges": ("source", "target"),
    "commodities": ("origin", "product", "destination"),
    "supplies": ("product", "node"),
}
_ADDRESS = {"edge": "edges", "node": "nodes"}


def document_of(source: Any, parts: dict[str, Any], warnings: list[str]) -> Document:
    """`parts` replace those of the source. What is still amiss is left for the usual check to name."""
    document = _from_source(source, warnings)
    parts = {key: value for key, value in parts.items() if value is not None}
    modules, cost_per_km = parts.pop("modules", None), parts.pop("cost_per_km", None)
    if "history" in parts:
        forecast = parts.get("forecast") or document.get("forecast") or {}
        parts["forecast"] = {**forecast, "history": parts.pop("history")}
    if "nodes" in parts:
        parts["nodes"] = [
            row if isinstance(row, Mapping) else {"id": row} for row in rows_of(parts["nodes"], "nodes")
        ]
        document |= _take_demands(parts)
    document |= _converted("settings", parts, warnings)
    if "nodes" not in document and "edges" in document:
        ends = (edge.get(end) for edge in document["edges"] for end in ("source", "target"))
        document["nodes"] = list(dict.fromkeys(id_text(end) for end in ends if not id_fault(end)))
    if modules is not None:
        _add_modules(document, rows_of(modules, "modules"), warnings)
    if cost_per_km is not None:
        is_drawn = "nodes" not in parts and hasattr(source, "is_multigraph") and placed_rows(source)[1]
        if document.get("edges"):
            price_by_length(document["edges"], document["nodes"], cost_per_km, is_drawn)
        elif is_drawn:
            raise InputError("cost_per_km needs longitudes and latitudes, not the positions of a drawing")
    return document


def _from_source(source: Any, warnings: list[str]) -> Document:
    if source is None or isinstance(source, Mapping):
        return dict(plain(source or {}))
    if hasattr(source, "is_multigraph"):
        return graph_document(source, warnings)
    raise TypeError("give a document or a networkx graph, and data frames by name; files go to hedgenet.read")


def _take_demands(parts: dict[str, Any]) -> Document:
    """The commodities that a `demand` column of the nodes stands for."""
    key = next((key for row in parts["nodes"] for key in row if str(key).casefold() == "demand"), None)
    if key is None or "commodities" in parts:
        return {}
    amounts = [plain(row.get(key)) for row in parts["nodes"]]
    parts["nodes"] = [{name: row[name] for name in row if name != key} for row in parts["nodes"]]
    ids = [node.get("id") for node in declared_records("nodes", parts["nodes"], [])]
    return node_demands(zip(ids, amounts, strict=True))


def _converted(table: str, record: Mapping[str, Any], warnings: list[str]) -> Document:
    converted: Document = {}
    for key, value in record.items():
        field = TABLES[table].fields.get(key)
        if isinstance(field, Records) and value is not None:
            converted[key] = _records(field.table, rows_of(value, key), warnings)
        elif isinstance(field, Record) and isinstance(value, Mapping):
            converted[key] = _converted(field.table, value, warnings)
        else:
            converted[key] = plain(value)
    return converted


def _records(table: str, rows: list[Any], warnings: list[str]) -> list[Document]:
    if table == "edges":  # as networkx lists them
        rows = [_edge(*row) if isinstance(row, tuple) and len(row) in (2, 3) else row for row in rows]
    if faults := [at for at, row in enumerate(rows) if not isinstance(row, Mapping)]:
        raise InputError(
            [Fault(f"/{table}/{faults[0]}", f"must be a record, not {shown(plain(rows[faults[0]]))}")]
        )
    records = declared_records(table, rows, warnings)
    if table in _NAMED_AFTER:
        records = name_after_ends(records, *_NAMED_AFTER[table])
    return open_unpriced(records) if table == "edges" else records


def _edge(source: Any, target: Any, values: Any = ()) -> Any:
    return (
        {**dict(values), "source": source, "target": target}
        if isinstance(values, Mapping | tuple)
        else values
    )


def _add_modules(document: Document, rows: list[Any], warnings: list[str]) -> None:
    """Each row names its `edge` or its `node`."""
    document["nodes"] = [
        node if isinstance(node, dict) else {"id": node} for node in document.get("nodes", ())
    ]
    assets = {
        (noun, id_text(asset["id"])): asset
        for noun, kind in _ADDRESS.items()
        for asset in document.get(kind, ())
        if not id_fault(asset.get("id"))
    }
    own = [
        {k: v for k, v in row.items() if k not in _ADDRESS} if isinstance(row, Mapping) else row
        for row in rows
    ]
    for at, module in enumerate(_records("modules", own, warnings)):
        names = {noun: plain(rows[at].get(noun)) for noun in _ADDRESS}
        named = [(noun, id_text(name)) for noun, name in names.items() if not id_fault(name)]
        if len(named) != 1 or named[0] not in assets:
            raise InputError([Fault(f"/modules/{at}", "must name one `edge` or one `node` of the network")])
        assets[named[0]]["modules"] = [*(assets[named[0]].get("modules") or ()), module]
