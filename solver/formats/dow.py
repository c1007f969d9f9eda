"""The Canad .dow format, and its scenario file: a count, then a probability and the demands per line."""

import json
import re
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import islice
from pathlib import PurePath
from typing import Any

from solver.formats.document import Document, Loaded, load_document
from solver.formats.errors import Faults, UnreadableError, shown
from solver.formats.fields import MAX_ID_LENGTH
from solver.formats.limits import Limits
from solver.formats.places import Steps, in_file, placed

NAME_PREFIX = "name: "  # a title line that names the instance, as a JSON string

_NAME = re.compile(rf'{NAME_PREFIX}("(?:[^"\\\0-\x1f]|\\["\\bfnrt]|\\u00[01][0-9a-f](?<!0000))*")')
_NUMBER = re.compile(r"[+-]?(\d+(\.\d*)?|\.\d+)([eE][+-]?\d+)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"0,\d+|\d+,(\d{1,2}|\d{4,})", re.ASCII)  # 1,234 could be either
_LINE = re.compile(r"([^\r\n]*)(?:\r\n?|\n|$)")
_ARC = ("source", "target", "unit_cost", "capacity", "fixed_cost")
_COMMODITY = ("origin", "destination", "demand")
_NODE_KEYS = {"source", "target", "origin", "destination"}


@dataclass(frozen=True)
class TextFile:
    name: str
    text: str


@dataclass(frozen=True)
class _Line:
    place: str
    words: list[str]


def load_dow(network: TextFile, limits: Limits, scenario_file: TextFile | None = None) -> Loaded:
    faults = Faults()
    lines = _lines(network)
    num_nodes, num_arcs, num_commodities = _header(lines, network.name)
    with placed(in_file(network.name)):
        limits.check_dimensions(num_nodes, num_arcs, num_commodities, 1)
    rows = _exactly(num_arcs + num_commodities, lines, network.name, "arcs and commodities")
    sources = {"edges": rows[:num_arcs], "commodities": rows[num_arcs:]}
    title = _NAME.match(network.text[: 10 * MAX_ID_LENGTH])
    document: Document = {
        "name": json.loads(title[1]) if title else PurePath(network.name).stem[:MAX_ID_LENGTH],
        "directed": True,
        "nodes": [str(node + 1) for node in range(num_nodes)],
        "edges": _records(sources["edges"], _ARC, 2, faults),
        "commodities": _records(sources["commodities"], _COMMODITY, 0, faults),
    }
    if scenario_file:
        lines = _lines(scenario_file)
        count = _scenario_count(lines, scenario_file.name)
        with placed(in_file(scenario_file.name)):
            limits.check_dimensions(num_nodes, num_arcs, num_commodities, count)
        sources["scenarios"] = _exactly(count, lines, scenario_file.name, "scenarios")
        document["scenarios"] = _scenarios(sources["scenarios"], faults)
    faults.raise_any()

    def place_of(steps: Steps) -> str:
        if len(steps) > 2:
            return f"{sources[steps[0]][int(steps[1])].place}, {steps[2]}"
        return scenario_file.name if scenario_file and steps == ["scenarios"] else network.name

    with placed(place_of):
        return load_document(document, limits)


def _lines(file: TextFile) -> Iterator[_Line]:
    for number, match in enumerate(_LINE.finditer(file.text.rstrip("\x1a")), 1):
        words = match[1].split()
        if words and not words[0].startswith("#"):
            yield _Line(f"{file.name}, line {number}", words)


def _counts(line: _Line, length: int) -> list[int] | None:
    numbers = [_number(word) for word in line.words[: length + 1]]
    whole = [number for number in numbers if isinstance(number, int) and number >= 0]
    return whole if len(whole) == len(numbers) == length else None


def _header(lines: Iterator[_Line], name: str) -> list[int]:
    for line in islice(lines, 5):
        if counts := _counts(line, 3):
            return counts
        if len(line.words) > 1 and all(_number(word) is not None for word in line.words):
            break  # not a title
    raise UnreadableError(f"{name}: must start with a line of three counts: nodes, arcs and commodities")


def _scenario_count(lines: Iterator[_Line], name: str) -> int:
    for line in islice(lines, 5):
        if counts := _counts(line, 1):
            return counts[0]
    raise UnreadableError(f"{name}: a scenario file must start with the number of scenarios")


def _exactly(count: int, lines: Iterator[_Line], name: str, what: str) -> list[_Line]:
    rows = list(islice(lines, count + 1))
    if len(rows) > count:
        raise UnreadableError(f"{rows[-1].place}: is past the {count} {what} that the file announces")
    if len(rows) < count:
        raise UnreadableError(f"{name}: announces {count} {what}, but ends after {len(rows)}")
    return rows


def _number(word: str) -> int | float | None:
    if _DECIMAL_COMMA.fullmatch(word):
        word = word.replace(",", ".")
    if not _NUMBER.fullmatch(word):
        return None
    number = float(word)
    return int(number) if number.is_integer() and abs(number) < 2**53 else number


def _numbers(line: _Line, words: list[str], faults: Faults) -> list[Any]:
    numbers = [_number(word) for word in words]
    for column, (word, number) in enumerate(zip(words, numbers, strict=True), 1):
        if number is None:
            hint = "; write it with a decimal point and no separators" if "," in word else ""
            faults.add("", f"{line.place}, field {column}: {shown(word)} is not a number{hint}")
    return numbers


def _records(lines: list[_Line], keys: tuple[str, ...], spare: int, faults: Faults) -> list[Document]:
    records = []
    for position, line in enumerate(lines, 1):
        if not len(keys) <= len(line.words) <= len(keys) + spare:
            faults.add("", f"{line.place}: must give {', '.join(keys)}, but has {len(line.words)} fields")
        values = zip(keys, _numbers(line, line.words[: len(keys)], faults), strict=False)
        record = {key: str(value) if key in _NODE_KEYS else value for key, value in values}
        records.append({"id": str(position), **record})
    return records


def _scenarios(lines: list[_Line], faults: Faults) -> list[Document]:
    rows = [_numbers(line, line.words, faults) for line in lines]
    return [{"id": f"s{at}", "probability": row[0], "demand": row[1:]} for at, row in enumerate(rows, 1)]
