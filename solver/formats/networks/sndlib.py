"""SNDlib's native format for networks: sections of nodes, links, demands and admissible paths."""

import re
from pathlib import PurePosixPath
from typing import NamedTuple

from solver.formats.document import Document, Loaded, load_document
from solver.formats.errors import Faults, InputError, UnreadableError, listed, shown
from solver.formats.fields import MAX_ID_LENGTH
from solver.formats.limits import Limits
from solver.formats.places import Steps, placed

_WORD = r"([^\s()]+)"
_ENDS = rf"{_WORD} \( {_WORD} {_WORD} \)"
# By section: its list in a document, a line with single spaces between its words, and that line for people.
_LINES = {
    "NODES": ("nodes", re.compile(rf"{_WORD}(?: \( {_WORD} {_WORD} \))?(?: \( \))*"), "id ( x y )"),
    "LINKS": (
        "edges",
        re.compile(rf"{_ENDS} {_WORD} {_WORD} {_WORD} {_WORD} \(((?: [^\s()]+ [^\s()]+)*) \)"),
        "id ( source target ) capacity its_cost routing_cost setup_cost ( module_capacity module_cost … )",
    ),
    "DEMANDS": (
        "commodities",
        re.compile(rf"{_ENDS} {_WORD} {_WORD} {_WORD}"),
        "id ( source target ) routing_unit value max_path_length",
    ),
}
_SECTIONS = (*_LINES, "META", "ADMISSIBLE_PATHS")
_MODEL = (
    "SNDlib keeps its model in a file that is not read. Links are taken as {} (see the settings directed "
    "and duplex), with any number of each module. Demands may split, and no loss must be survived."
)


class _Line(NamedTuple):
    number: int
    text: str


def load_sndlib(name: str, text: str, limits: Limits, settings: Document) -> Loaded:
    sections = _sections(name, text)
    nodes, links, demands = (len(sections.get(section, ())) for section in _LINES)
    limits.check_dimensions(nodes, links, demands, 1)
    title = re.search(r"^# network (\S+)", text[:4096], re.MULTILINE)
    document: Document = {"name": (title[1] if title else PurePosixPath(name).stem)[:MAX_ID_LENGTH]}
    reader, faults = _Records(), Faults()
    for section, (kind, pattern, form) in _LINES.items():
        document[kind] = []
        if not sections.get(section):
            faults.add("", f"{name}: has no {section}")
        for line in sections.get(section, ()):
            try:
                if not (found := pattern.fullmatch(line.text)):
                    raise ValueError(f"must be: {form}")
                document[kind].append(getattr(reader, kind)(*found.groups()))
            except ValueError as error:
                faults.add("", f"{name}, line {line.number}: {error}")
    faults.raise_any()
    for line in sections.get("META", ()):
        if unit := re.fullmatch("unit ?= ?(.+)", line.text):
            document["units"] = {"flow": unit[1][:MAX_ID_LENGTH]}
    lines = {kind: sections[section] for section, (kind, _, _) in _LINES.items()}

    def place_of(steps: Steps) -> str:
        if len(steps) < 2 or steps[0] not in lines:
            return name
        return ", ".join([name, f"line {lines[steps[0]][int(steps[1])].number}", *steps[2:3], *steps[4:]])

    kind = next((key for key in ("directed", "duplex") if settings.get(key)), "undirected")
    warnings = [_MODEL.format(kind), *reader.warnings()]
    if sections.get("ADMISSIBLE_PATHS"):
        warnings.append("The admissible paths were ignored: a demand may take any path.")
    with placed(place_of):
        return load_document(document | settings, limits).after(warnings)


def _sections(name: str, text: str) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = {}
    section, depth = "", 0
    for number, raw in enumerate(text.splitlines(), 1):
        line = " ".join(raw.partition("#")[0].replace("(", " ( ").replace(")", " ) ").split())
        if line.startswith("?") and (kind := re.search(r"type: (\w+)", line)) and kind[1] != "network":
            raise InputError(f"{name}: holds an SNDlib {kind[1]}; give the file of the network")
        if not line or line.startswith("?"):
            continue
        was_inside = depth > 0
        # A link, node or demand takes one line, so that a bracket left open is told there.
        if not was_inside or section == "ADMISSIBLE_PATHS" or line == ")":
            depth += line.count("(") - line.count(")")
        if not was_inside:
            section = line.removesuffix(" )").removesuffix(" (")
            if section not in _SECTIONS or section in sections or "(" not in line:
                known = ", ".join(each for each in _SECTIONS if each not in sections)
                raise UnreadableError(
                    f"{name}, line {number}: {shown(line)} opens none of the sections {known}"
                )
            sections[section] = []
        elif depth > 0:
            sections[section].append(_Line(number, line))
    if depth:
        raise UnreadableError(f"{name}: the section {section} is not closed")
    return sections


class _Records:
    """Makes a record from the words of a line, and notes what it could not keep."""

    def __init__(self) -> None:
        self._with_hop_limit: list[str] = []
        self._with_routing_unit: list[str] = []
        self._with_paid_capacity: list[str] = []

    def nodes(self, name: str, x: str | None, y: str | None) -> Document | str:
        return {"id": name, "x": _number(x, -1), "y": _number(y, -1)} if x and y else name

    def edges(self, name: str, source: str, target: str, *words: str) -> Document:
        capacity, its_cost, unit_cost, setup_cost = map(_number, words[:4])
        edge: Document = {"id": name, "source": source, "target": target, "capacity": capacity}
        if setup_cost:
            edge |= {"fixed_cost": setup_cost + its_cost} | ({"closing_cost": its_cost} if its_cost else {})
        else:
            edge |= {"status": "required", "fixed_cost": its_cost} if its_cost else {"status": "available"}
        if its_cost:
            self._with_paid_capacity.append(name)
        numbers = list(map(_number, words[4].split()))
        steps = enumerate(zip(numbers[::2], numbers[1::2], strict=True), 1)
        modules = [{"id": f"m{at}", "capacity": size, "cost": cost} for at, (size, cost) in steps]
        return edge | {"unit_cost": unit_cost} | ({"modules": modules} if modules else {})

    def commodities(self, name: str, source: str, target: str, unit: str, value: str, hops: str) -> Document:
        if hops != "UNLIMITED":
            _number(hops)
            self._with_hop_limit.append(name)
        if _number(unit) != 1:
            self._with_routing_unit.append(name)
        return {"id": name, "origin": source, "destination": target, "demand": _number(unit) * _number(value)}

    def warnings(self) -> list[str]:
        notes = {
            "Limits on a path's length (hop limits) were ignored": self._with_hop_limit,
            "Demands were multiplied by their routing units, and may split at will": self._with_routing_unit,
            "The cost of pre-installed capacity counts in every design": self._with_paid_capacity,
        }
        return [f"{note}: {listed(names)}." for note, names in notes.items() if names]


def _number(word: str, sign: int = 1) -> float:
    """Not negative, unless `sign` is."""
    try:
        number = float(word)
    except ValueError:
        raise ValueError(f"{shown(word)} must be a number") from None
    if number < 0 < sign:
        raise ValueError(f"{shown(word)} must not be negative")
    return int(number) if number.is_integer() and abs(number) < 2**53 else number
