"""Records whose keys are named freely, as the attributes of a graph and the columns of a data frame are."""

import math
import re
from collections.abc import Iterable, Mapping
from datetime import date, datetime, time
from decimal import Decimal
from functools import cache
from typing import Any

import numpy as np

from solver.formats.document import Document
from solver.formats.errors import Fault, InputError, listed, shown, suggestion
from solver.formats.lanes import free_name
from solver.formats.schema import TABLES


def plain(value: Any) -> Any:
    """As JSON would hold it. NaN, which stands for a blank, becomes None."""
    if isinstance(value, Mapping):
        return {str(plain(key)): plain(item) for key, item in value.items()}
    if isinstance(value, np.datetime64):
        return plain(value.astype("datetime64[us]").item())
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if isinstance(value, list | tuple | set | frozenset | range):
        return [
            plain(item) for item in (sorted(value, key=str) if isinstance(value, set | frozenset) else value)
        ]
    if isinstance(value, date):
        if value != value:  # pandas' missing time
            return None
        return (value.date() if isinstance(value, datetime) and value.time() == time() else value).isoformat()
    if isinstance(value, Decimal):
        return plain(float(value))
    is_blank = (isinstance(value, float) and math.isnan(value)) or type(value).__name__ == "NAType"
    return None if is_blank else value


def declared_records(
    table: str, rows: Iterable[Mapping[Any, Any]], warnings: list[str], more: Mapping[str, str] | None = None
) -> list[Document]:
    """The rows under the table's own keys, without blanks. `more` gives further synonyms, the weakest."""
    rows = list(rows)
    given = list(dict.fromkeys(name for row in rows for name in row))
    meanings = {name: (key, 1000) for name, key in (more or {}).items()} | _meanings(table)
    ranked = sorted(
        (name for name in given if _squashed(name) in meanings), key=lambda n: meanings[_squashed(n)]
    )
    names: dict[str, Any] = {}
    for name in ranked:
        names.setdefault(meanings[_squashed(name)][0], name)
    if ignored := [str(name) for name in given if name not in names.values()]:
        _refuse_misspellings(table, ignored, names)
        warnings.append(f"These values of {table} were ignored: {listed(ignored, 10)}.")
    keys = [key for key in TABLES[table].fields if key in names]
    records = ({key: _value(table, key, row.get(names[key])) for key in keys} for row in rows)
    return [{key: value for key, value in record.items() if value is not None} for record in records]


def key_of(table: str, name: Any) -> str | None:
    """The table's key that goes by this name."""
    return _meanings(table).get(_squashed(name), (None,))[0]


def name_after_ends(records: list[Document], *keys: str) -> list[Document]:
    """Give each record without an id one from these of its values; parallel ones are numbered."""
    taken = {str(record["id"]) for record in records if "id" in record}
    return [
        record if "id" in record else {"id": free_name(_joined(record, keys), taken), **record}
        for record in records
    ]


def open_unpriced(edges: list[Document]) -> list[Document]:
    """As in a table: where no edge has a fixed cost, all are available."""
    if any("fixed_cost" in edge for edge in edges):
        return edges
    return [edge | {"status": edge.get("status", "available")} for edge in edges]


def _joined(record: Document, keys: tuple[str, ...]) -> str:
    values = (record[key] for key in keys if key in record)
    return "-".join(
        str(int(each) if isinstance(each, float) and each.is_integer() else each) for each in values
    )


def _value(table: str, key: str, value: Any) -> Any:
    value, field = plain(value), TABLES[table].fields[key]
    if isinstance(value, float) and value == field.default == math.inf:
        return None
    if field.kind == "flag" and isinstance(value, int | float) and value in (0, 1):
        return bool(value)
    return [value] if field.kind == "records" and isinstance(value, dict) else value  # GML's list of one


def _refuse_misspellings(table: str, ignored: list[str], found: dict[str, Any]) -> None:
    absent = [key for key in TABLES[table].fields if key not in found and len(key) > 4]
    hints = {name: suggestion(name, absent, 0.85) for name in ignored}
    if faults := [
        Fault(f"/{table}", f"unknown name {shown(name)}{hint}") for name, hint in hints.items() if hint
    ]:
        raise InputError(faults)


@cache
def _meanings(table: str) -> dict[str, tuple[str, int]]:
    """Each name that a key may go by, with the key and the name's rank."""
    fields = TABLES[table].fields
    synonyms = {name: (key, rank) for key in fields for rank, name in enumerate(fields[key].synonyms, 1)}
    return synonyms | {_squashed(key): (key, 0) for key in fields}


def _squashed(name: Any) -> str:
    return re.sub(r"[\W_]+", "", str(name).casefold())
