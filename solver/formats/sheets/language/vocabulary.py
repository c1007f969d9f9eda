"""The tables and their columns: those that the schema declares, and those that only tables have."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass, replace
from typing import Any

from solver.formats.fields import MAX_AMOUNT, Declared
from solver.formats.schema import TABLES
from solver.formats.sheets.language import synonyms
from solver.formats.sheets.language.measures import without_unit
from solver.formats.sheets.language.words import squashed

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


def _declared(key: str, field: Declared, more_names: str = "") -> Column:
    kind = "number" if field.kind in ("whole", "cost") else field.kind
    names = (*field.synonyms, *more_names.split())
    return Column(key, kind, names, field.refers_to, getattr(field, "most", MAX_AMOUNT), field)


def _cells(table: str) -> dict[str, Column]:
    more, fields = synonyms.OF_FIELDS.get(table, {}), TABLES[table].fields.items()
    return {
        key: _declared(key, field, more.get(key, "")) for key, field in fields if field.kind not in _NESTED
    }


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


def _own(*keys: str) -> list[Column]:
    entries = ((key, *synonyms.OWN_COLUMNS[key]) for key in keys)
    return [Column(key, kind, tuple(names.split())) for key, kind, names in entries]


def _references(*keys: str) -> list[Column]:
    """Columns that name a record. Those of an edge's ends also serve for a commodity's."""
    named = [(key, *synonyms.REFERENCES[key]) for key in keys]
    ends = [DECLARED["edges"][key] for key in ("source", "target")]
    return [*(Column(key, "id", tuple(names.split()), table) for key, table, names in named), *ends]


def _numbers(table: str) -> list[Column]:
    return [column for column in DECLARED[table].values() if column.kind == "number"]


def _table(*groups: Iterable[Column]) -> dict[str, Column]:
    """A column that comes again adds its names to those it has."""
    columns: dict[str, Column] = {}
    for column in (each for group in groups for each in group):
        first = columns.get(column.key, replace(column, names=()))
        columns[column.key] = replace(first, names=(*first.names, *column.names))
    return columns


def _all_columns() -> dict[str, dict[str, Column]]:
    nodes, goods, history = DECLARED["nodes"], DECLARED["commodities"], DECLARED["history"]
    statuses = _own("active", "required", "forbidden")
    node_id = replace(nodes["id"], names=tuple(synonyms.TIERED_PLACE.split()))
    amounts = _table(_numbers("edges"), _numbers("lanes"), _numbers("commodities"))
    changed = {column: TABLES["scenarios"].fields[key] for (_, column), key in SCENARIO_KEYS.items()}
    of_scenarios = [amounts.get(key) or _declared(key, field) for key, field in changed.items()]
    of_scenarios = [replace(column, kind="number") for column in of_scenarios]
    subjects = [*_references("edge", "node", "supply", "commodity"), *_own("mode")]
    # A rule for lanes looks like an edge, so the two share a table. Its ends tell them apart.
    return {kind: columns for kind, columns in DECLARED.items() if kind != "lanes"} | {
        "settings": _table(_own("setting", "value")),
        "nodes": _table(
            [node_id, *nodes.values(), goods["product"]],
            _numbers("commodities"),
            _own("supply", "deviation"),
            statuses,
        ),
        "edges": _table(DECLARED["edges"].values(), _numbers("lanes"), _own("mode"), statuses),
        "commodities": _table(goods.values(), _own("active", "deviation")),
        "costs": _table(subjects, amounts.values(), [nodes["unit_cost"], nodes["fixed_cost"]]),
        "overrides": _table(
            _references("scenario"),
            subjects,
            of_scenarios,
            _numbers("scenarios"),
            _own("availability", "demand_factor"),
        ),
        "history": _table(
            [replace(history["period"], kind="period")], _references("commodity", "node"), [goods["demand"]]
        ),
        "modules": _table(_references("edge", "node"), DECLARED["modules"].values()),
    }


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
