"""Data frames of any library in, and pandas out."""

from collections.abc import Iterable, Mapping
from typing import TYPE_CHECKING, Any

import narwhals as nw

from solver.formats.errors import Fault, InputError
from solver.formats.networks.loose import plain
from solver.formats.table import Table, to_csv

if TYPE_CHECKING:
    import pandas as pd


def is_frame(value: Any) -> bool:
    return isinstance(nw.from_native(value, pass_through=True), nw.DataFrame | nw.LazyFrame)


def rows_of(part: Any, name: str) -> list[Any]:
    """From a data frame, a list, a dict of records by id, or a dict of columns."""
    if is_frame(part):
        return _frame_rows(part)
    if isinstance(part, Mapping):
        if all(isinstance(each, Mapping) for each in part.values()):
            return [{"id": key, **record} for key, record in part.items()]
        columns = [plain(list(each)) for each in part.values() if _is_collection(each)]
        if len(columns) == len(part) and len(set(map(len, columns))) == 1:
            return [dict(zip(part, row, strict=True)) for row in zip(*columns, strict=True)]
    elif _is_collection(part):
        return list(part)
    cause = "must be a data frame, a list of records, a dict of records by id, or a dict of equal columns"
    raise InputError([Fault(f"/{name}", cause)])


def as_csv(part: Any, name: str) -> bytes:
    rows = plain(rows_of(part, name))
    if not all(isinstance(row, dict) for row in rows):
        raise InputError([Fault(f"/{name}", "must hold records")])
    return to_csv(Table.of(name, list(dict.fromkeys(key for row in rows for key in row)), rows))


def as_frames(tables: Iterable[Table]) -> dict[str, "pd.DataFrame"]:
    import pandas as pd  # slow to load

    return {table.name: pd.DataFrame(list(table.rows), columns=list(table.columns)) for table in tables}


def _is_collection(value: Any) -> bool:
    return isinstance(value, Iterable) and not isinstance(value, str | bytes)


def _frame_rows(native: Any) -> list[dict[str, Any]]:
    """An index of pandas counts as a column if it has a name, and as the ids if it holds text."""
    try:
        index = nw.maybe_get_index(nw.from_native(native))
        if index is not None and any(index.names):
            native = native.reset_index(drop=set(index.names) <= set(native.columns))
        elif index is not None and index.inferred_type == "string" and "id" not in native.columns:
            native = native.reset_index(names="id")
        frame = nw.from_native(native)
    except ValueError as error:  # such as a repeated column
        raise InputError(str(error)) from None
    rows: list[dict[str, Any]] = (frame.collect() if isinstance(frame, nw.LazyFrame) else frame).rows(
        named=True
    )
    return rows
