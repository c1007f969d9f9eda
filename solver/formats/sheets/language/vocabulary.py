"""The tables and their columns: those that the schema declares, and those that only tables have."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from solver.formats.fields import MAX_AMOUNT, Declared
from solver.formats.schema import TABLES
from solver.formats.sheets.language.measures import without_unit
from solver.formats.sheets.language.words import TIER_WORDS, squashed

Path = tuple[str, ...]  # keys, from the document down
CHANGES = ("overrides", "costs", "history")  # their rows name a record of another table
MAX_HEADER_LENGTH = 100
GUIDE = "guide"  # the template's sheet of advice
SINGULAR = {"edges": "edge", "nodes": "node", "commodities": "commodity", "supplies": "supply"}
NOUNS = SINGULAR | {"scenarios": "scenario"}


@dataclass(frozen=True)
class Column:
    key: str
    kind: str  # id, period, ids, text, choice, flag, number or metadata
    names: tuple[str, ...] = ()  # other headers, best first
    refers_to: str | None = None
    most: float = MAX_AMOUNT
    field: Any = None  # its declaration, unless only tables have it

    @property
    def is_cost(self) -> bool:
        """Whether it may differ by commodity."""
        return self.field is not None and self.field.kind == "cost"

    @property
    def is_share(self) -> bool:
        return self.kind == "number" and (self.most <= 1.01 or self.key.endswith(("spread", "demand_factor")))


def _declared(key: str, field: Declared) -> Column:
    kind = "number" if field.kind in ("whole", "cost") else field.kind
    return Column(key, kind, field.synonyms, field.refers_to, getattr(field, "most", MAX_AMOUNT), field)


def _own(key: str, kind: str, names: str = "", refers_to: str | None = None) -> Column:
    return Column(key, kind, tuple(names.split()), refers_to)


def _cells(table: str) -> dict[str, Column]:
    fields = TABLES[table].fields.items() if table in TABLES else ()
    return {key: _declared(key, field) for key, field in fields if field.kind not in _NESTED}


def _walk(table: str = "settings", path: Path = ()) -> Iterator[tuple[Path, Any]]:
    for key, field in TABLES[table].fields.items():
        if field.kind == "record":
            yield from _walk(field.table, (*path, key))  # type: ignore[attr-defined]
        else:
            yield (*path, key), field


_NESTED = ("record", "records", "each")
# Where each table's records stand in a document.
PATHS: dict[str, Path] = {field.table: path for path, field in _walk() if field.kind == "records"}
SETTINGS = {
    ".".join(path): _declared(".".join(path), field) for path, field in _walk() if field.kind not in _NESTED
}
# What a scenario can change: the key that holds it, by the table and the column that are changed.
SCENARIO_KEYS = {
    (field.refers_to or "", "capacity" if key == "supply" else key.removeprefix("node_")): key
    for key, field in TABLES["scenarios"].fields.items()
    if field.kind == "each"
}
DECLARED = {table: _cells(table) for table in (*PATHS, "modules")}

_PLACES = " ".join(("node location site city", *TIER_WORDS, "distributioncenter distributioncentre"))


def _ids_of(nouns: Iterable[str]) -> list[str]:
    return [f"{noun}{end}" for end in ("id", "code", "no", "number", "", "name") for noun in nouns]


_PLACE_IDS = " ".join(_ids_of(_PLACES.split()))


def _ends(starts: str) -> str:
    nouns = ("", "id", "code", "name", "zip", *_PLACES.split())
    return " ".join(f"{start}{noun}" for noun in nouns for start in starts.split())


_START, _END = (
    _ends("from origin source start shipfrom") + " aend sitea nodea von",
    _ends("to destination target end shipto") + " bend zend siteb nodeb nach",
)
_DEMAND = "basedemand demandforecast forecast traffic orders orderquantity orderqty units sales menge"
_CAPACITY = "capacities bandwidth throughput maximumcapacity maxthroughput maxvolume kapazität"
_FIXED = "investment investmentcost installationcost fixkosten"
_RATE = _own("cost_per_km", "number", "costkm rateperkm costperkilometre costperkilometer costperunitkm")
_ACTIVE = _own("active", "flag", "enabled allowed include included use inuse usable available isactive")
_STATUS_FLAGS = (
    _ACTIVE,
    _own("required", "flag", "existing mandatory mustbuild mustopen keep"),
    _own("forbidden", "flag", "exclude excluded disabled blocked inactive"),
)
_SHARE_NAMES = {"availability": "available active open status inuse"}
_MODE = _own("mode", "text", "transportmode modeoftransport")
_PRODUCT = _own("product", "id", "productid productcode sku item productname material article", "products")
_KEYS = {
    "scenario": _own("scenario", "id", "scenarioid scenarioname case", "scenarios"),
    "edge": _own("edge", "id", "edgeid linkid link arcid arc laneid lane edgename route", "edges"),
    "node": _own("node", "id", _PLACE_IDS, "nodes"),
    "supply": _own("supply", "id", "supplyid", "supplies"),
    "commodity": _own(
        "commodity", "id", "commodityid commodityname product " + " ".join(_PRODUCT.names), "commodities"
    ),
    "source": _own("source", "id", _START, "nodes"),
    "target": _own("target", "id", _END, "nodes"),
    "mode": _MODE,
}
_MORE = {
    "nodes": (
        _own("id", "id", _PLACE_IDS),
        _own("group", "id", "type tier role echelon nodetype sitetype locationtype"),
        _own("capacity", "number", _CAPACITY),
        _own("fixed_cost", "number", _FIXED + " rent"),
        _own("unit_cost", "number", "handlingcost handling productioncost variable"),
        _own("supply", "number", "production maxsupply supplycapacity"),
        *(_PRODUCT, *_STATUS_FLAGS),
    ),
    "edges": (
        *(_own("source", "id", _START), _own("target", "id", _END), _own("capacity", "number", _CAPACITY)),
        _own("fixed_cost", "number", _FIXED),
        _own(
            "unit_cost",
            "number",
            "variable variablecosts opex rate freightrate freightcost shippingcost costs",
        ),
        _own("distance", "number", "km dist length kilometres kilometers"),
        *(_RATE, _MODE, *_STATUS_FLAGS),
    ),
    "commodities": (
        _own("origin", "id", _START),
        _own("destination", "id", f"{_END} {_ends('customer client store market')}"),
        *(_own("demand", "number", _DEMAND), _PRODUCT, _ACTIVE),
    ),
    "scenarios": (_own("id", "id", "case"), _own("probability", "number", "weight weighting probabilities")),
    "supplies": (
        _own("node", "id", f"{_PLACE_IDS} origin source"),
        _own("capacity", "number", "supply quantity"),
        _PRODUCT,
    ),
    "history": (_own("period", "period", "date month week year quarter day orderdate shipdate time"),),
}


def _merged(*groups: Any) -> dict[str, Column]:
    """A column that comes again adds its names to those it has."""
    columns: dict[str, Column] = {}
    for column in (each for group in groups for each in group):
        first = columns.get(column.key, replace(column, names=()))
        columns[column.key] = replace(first, names=(*first.names, *column.names))
    return columns


def _all_columns() -> dict[str, dict[str, Column]]:
    tables = {kind: _merged(own.values(), _MORE.get(kind, ())) for kind, own in DECLARED.items()}
    node_id = tables["nodes"]["id"]
    tables["nodes"]["id"] = replace(node_id, names=("nodeid", "node", *_ids_of(TIER_WORDS), *node_id.names))
    nodes, edges, goods = tables["nodes"], tables["edges"], tables["commodities"]
    # A rule for lanes looks like an edge, and is told from one by its ends, which are groups.
    lanes = [column for column in tables.pop("lanes", {}).values() if column.kind == "number"]
    edges |= _merged(edges.values(), [column for column in lanes if column.key not in DECLARED["edges"]])
    of_demand = [column for column in goods.values() if column.kind == "number"]
    nodes |= {column.key: column for column in of_demand}
    values = [column for column in (*edges.values(), *of_demand) if column.kind == "number"]
    keys = _merged(_KEYS.values(), [replace(edges[end], field=None) for end in ("source", "target")])
    names = [column for column in keys.values() if column.key != "scenario"]
    changed = {column for _, column in SCENARIO_KEYS}
    tables["costs"] = _merged(names, values, [nodes["unit_cost"], nodes["fixed_cost"]])
    tables["overrides"] = _merged(
        keys.values(),
        [column for column in values if column.key in changed],
        [
            replace(_own(key, "number", _SHARE_NAMES.get(key, "")), most=1)
            for key in sorted(changed - tables["costs"].keys())
        ],
        [tables["scenarios"]["probability"], _own("demand_factor", "number", "demandmultiplier demandindex")],
    )
    period = _merged(
        _MORE["history"], [each for each in tables.pop("history", {}).values() if each.key == "period"]
    )
    tables["history"] = _merged(
        period.values(), (keys[key] for key in ("commodity", "node", "source", "target")), [goods["demand"]]
    )
    tables["modules"] = _merged(
        (keys[key] for key in ("edge", "node", "source", "target")), tables["modules"].values()
    )
    tables["settings"] = _merged(
        [
            _own("setting", "text", "key parameter option field property name assumption"),
            _own("value", "text"),
        ]
    )
    return tables


def _header_names(columns: dict[str, Column]) -> dict[str, tuple[str, int]]:
    names: dict[str, tuple[str, int]] = {}
    for column in columns.values():  # of two that claim a name, the later is the more particular
        names |= {name: (column.key, rank) for rank, name in reversed(list(enumerate(column.names, 1)))}
    return names | {squashed(key): (key, 0) for key in columns}


COLUMNS = _all_columns()
# By table: each squashed header, with the column that it stands for and its rank among that one's names.
HEADER_NAMES = {kind: _header_names(columns) for kind, columns in COLUMNS.items()}
_KNOWN_NAMES = {name for names in HEADER_NAMES.values() for name in names}
# The values that a row of changes may give, and those of them that belong to commodities.
VALUES = {key: column for kind in CHANGES for key, column in COLUMNS[kind].items() if column.kind == "number"}
OF_DEMAND = {"demand_factor", *VALUES.keys() & DECLARED["commodities"].keys()}


def is_known_header(text: str) -> bool:
    return len(text) <= MAX_HEADER_LENGTH and any(form in _KNOWN_NAMES for form, _ in without_unit(text))
