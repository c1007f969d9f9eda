"""Tables in which a column is not one field: two in a cell, one over several columns, or a set per mode."""

import re
from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from solver.formats.errors import listed, shown
from solver.formats.sheets.grids.styles import label
from solver.formats.sheets.language.vocabulary import COLUMNS, MAX_HEADER_LENGTH
from solver.formats.sheets.language.words import GAP_WORDS, MODES, squashed, words
from solver.formats.sheets.layout.block import Block
from solver.formats.sheets.layout.headers import Header, columns_of, meaning_of
from solver.formats.sheets.report import Report

_DITTOS = {'"', "''", "〃", "”", "″", '-"-', "ditto", "dito"}
_LATITUDE, _LONGITUDE = "lat(itude)?", "(lon|lng|long|longitude)"
_BOTH = re.compile(rf"(geo|gps)?(coordinates|coords)?({_LATITUDE}{_LONGITUDE}|{_LONGITUDE}{_LATITUDE})?|wkt")
_PARTS_OF_DATES = ("year", "quarter", "month", "week", "day")
_MODE = re.compile(rf"(?:by |via )?(?<![a-z])({'|'.join(MODES)})(?![a-z])", re.IGNORECASE)
_PRICES = {"unit_cost", "fixed_cost", "cost_per_km", "fixed_cost_per_km"}


def reshaped(blocks: list[Block], report: Report) -> Iterator[Block]:
    for block in blocks:
        if not block.has_own_headers:
            _fill_dittos(block)
        if block.kind == "nodes":
            _find_pair_of_coordinates(block, report)
        if block.kind == "history" and "period" in block.columns:
            _join_periods(block, report)
        yield from _by_mode(block) or [block]


def _fill_dittos(block: Block) -> None:
    for at in filter(block.is_name, block.columns.values()):
        above = None
        for _, cells in block.rows:
            if above is not None and cells.get(at) in _DITTOS:
                cells[at] = above
            above = cells.get(at)


def _find_pair_of_coordinates(block: Block, report: Report) -> None:
    for at, header in block.headers.items():
        name = squashed(header.full[:MAX_HEADER_LENGTH])
        is_free = at not in block.columns.values() and not (header.is_ignored or header.target)
        if name and is_free and _BOTH.fullmatch(name) and block.columns.keys().isdisjoint("xy"):
            block.columns |= {"y": at, "x": at}
            if "lat" not in name and name != "wkt":
                report.warn(f"{block.place}: {shown(header.full)} is taken to have the latitude first.")


def _join_periods(block: Block, report: Report) -> None:
    """A year and a month make one period. Beside a date, they say nothing new."""
    own = block.columns["period"]
    parts = {
        at: _PARTS_OF_DATES.index(name)
        for at, header in block.headers.items()
        if (name := squashed(header.full)) in _PARTS_OF_DATES and not (header.is_ignored or header.target)
    }
    if not (others := [at for at in parts if at != own]):
        return
    if "date" in words(block.header(own)):
        names = [block.header(at) for at in others]
        report.warn(f"{block.place}: these columns were ignored: {listed(names)}.")
    else:
        order = sorted({own, *others}, key=lambda at: parts.get(at, len(_PARTS_OF_DATES)))
        for _, cells in block.rows:
            texts = [_part_of_date(cells.pop(at), block.header(at)) for at in order if at in cells]
            if len(texts) == len(order):  # else the row is refused for having no period
                cells[own] = "-".join(text for text in texts if not _is_within_another(text, texts))
        block.remarks.append(f"periods from {listed([block.header(at) for at in order])}")
    block.headers |= {at: replace(block.headers[at], is_ignored=True) for at in others}


def _part_of_date(cell: Any, header: str) -> str:
    text = label(cell).removesuffix(" 00:00:00")
    if not text.isdecimal():
        return text
    return {"quarter": f"Q{text}", "week": f"W{text:0>2}"}.get(squashed(header), f"{text:0>2}")


def _is_within_another(text: str, texts: list[str]) -> bool:
    """Such as the year beside the month 2030-01."""
    return len(text) == 4 and any(text in other and text != other for other in texts)


def _by_mode(block: Block) -> list[Block]:
    """With "Road cost" and "Rail cost", a row is a lane for each mode that it prices."""
    if block.kind not in ("edges", "costs") or "mode" in block.columns or "source" not in block.columns:
        return []
    groups: dict[str, dict[int, Header]] = {}
    for at, header in block.headers.items():
        if own := _of_mode(header, block.kind):
            groups.setdefault(own.upper.casefold(), {})[at] = own
    taken = {at: replace(block.headers[at], is_ignored=True) for own in groups.values() for at in own}
    shared = columns_of(block.headers | taken, block.kind)
    are_priced = all(_PRICES & columns_of(own, block.kind).keys() for own in groups.values())
    if len(groups) < 2 or not are_priced or {"id", "edge", "capacity", "fixed_cost"} & shared.keys():
        return []  # what the modes would have to share is not in the model, so their columns are refused
    return [_in_mode(block, block.headers | taken | own, own) for own in groups.values()]


def _of_mode(header: Header, kind: str) -> Header | None:
    """The header with its mode above it."""
    text = header.full[:MAX_HEADER_LENGTH].replace("_", " ")
    if header.is_ignored or header.target or len(modes := _MODE.findall(text)) != 1:
        return None
    own = Header(re.sub(r"\( *\)|\[ *\]", "", _MODE.sub("", text)).strip(" -:"), modes[0])
    meaning = meaning_of(own, kind)
    return own if meaning and COLUMNS[kind][meaning.key].kind == "number" else None


def _in_mode(block: Block, headers: dict[int, Header], own: dict[int, Header]) -> Block:
    mode = next(iter(own.values())).upper
    rows = [
        (line, cells)
        for line, cells in block.rows
        if any(label(cells[at]).casefold() not in GAP_WORDS for at in own if at in cells)
    ]
    columns = columns_of(headers, block.kind)
    return replace(
        block, headers=headers, columns=columns, rows=rows, mode=mode, remarks=[mode], spare=[], factors={}
    )
