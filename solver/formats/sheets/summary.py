"""What was understood, in a few lines."""

from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from solver.formats.document import Loaded
from solver.formats.errors import shown, storable
from solver.formats.forecast import describe_forecast
from solver.formats.sheets.language.words import squashed
from solver.formats.sheets.layout.block import MATRIX, Block

_PLAIN = {"from", "to", "lat", "lon", "lng", "latitude", "longitude"}
_MOST_TABLES = 25


@dataclass(frozen=True)
class Read(Loaded):
    """An instance from files, with a few lines on what they were taken to say."""

    understood: tuple[str, ...] = ()
    is_from_tables: bool = False

    @classmethod
    def of(cls, loaded: Loaded, tables: Iterable[str] = (), warnings: Iterable[str] = ()) -> "Read":
        lines = list(tables)
        understood = tuple(map(storable, (*lines, *of_instance(loaded))))
        parts: dict[str, Any] = vars(loaded) | {"warnings": (*warnings, *loaded.warnings)}
        return cls(**parts, understood=understood, is_from_tables=bool(lines))


def of_tables(blocks: list[Block]) -> list[str]:
    lines = [_of_table(block) for block in blocks if block.kind != MATRIX or block.remarks]
    rest = len(lines) - _MOST_TABLES
    return lines[:_MOST_TABLES] + [f"And {rest:,} more tables."] * (rest > 0)


def _of_table(block: Block) -> str:
    renamed = [
        f"{shown(block.header(at))} as {key}"
        for key, at in block.columns.items()
        if block.header(at)
        and not block.is_name(at)
        and squashed(block.header(at)) not in (squashed(key), *_PLAIN)
    ]
    title = f" under {shown(block.title)}" if block.title else ""
    kind = "a matrix" if block.kind == MATRIX else block.kind
    details = "".join(f", {each}" for each in (*block.remarks, *renamed))
    return f"{block.grid.name.strip()}{title}: {kind}, {_count(len(block.rows), 'row')}{details}."


def of_instance(loaded: Loaded) -> list[str]:
    instance = loaded.instance
    sizes = [
        _count(instance.num_nodes, "node"),
        _count(instance.num_edges, "edge"),
        _count(instance.num_commodities, "commodity", "commodities"),
        _count(instance.num_scenarios, "scenario"),
    ]
    totals = instance.demand.sum(axis=1)
    demand = f"Total demand {_amount(totals @ instance.probability)}"
    if totals.min() < totals.max():
        demand += f" on average, from {_amount(totals.min())} to {_amount(totals.max())}"
    ways = "one-way" if instance.directed else "both ways"
    forecast = describe_forecast(loaded.document) if loaded.document.get("forecast") is not None else []
    forecast = [line for line in forecast if line not in loaded.warnings]
    return [f"{', '.join(sizes)}. {demand}. Edges run {ways}.", *forecast]


def _count(number: int, noun: str, plural: str | None = None) -> str:
    return f"{number:,} {noun if number == 1 else plural or noun + 's'}"


def _amount(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").removesuffix(".") if value >= 1 else f"{value:.3g}"
