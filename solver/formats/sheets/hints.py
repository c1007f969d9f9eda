"""What a user says about files, so that they need no editing: --map, --ignore and settings."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from pathlib import PurePosixPath

from solver.formats.errors import InputError, shown
from solver.formats.sheets.grids.grid import Area, Grid, column_number
from solver.formats.sheets.language.naming import Naming, stated_naming

_TARGET = re.compile(
    r"\s*([\w ]+?)\s*(?::\s*(scenario|period|product)\s*)?(?:\*\s*(\d{1,12}(?:\.\d{1,12})?)\s*)?"
)
_AREA = re.compile(r"([A-Z]{1,3})?(\d{1,7})?(?::([A-Z]{1,3})?(\d{1,7})?)?", re.ASCII)
_BEYOND = 2**31


@dataclass(frozen=True)
class Hints:
    """A name is a sheet, a file or a header; `Sheet!Header`, `Sheet!F` and `Sheet!A7:C9` narrow it."""

    map: Sequence[str] = ()  # each NAME=MEANING
    ignore: Sequence[str] = ()
    settings: Mapping[str, str] = field(default_factory=dict)  # they win over a settings table


NO_HINTS = Hints()


@dataclass(frozen=True)
class Target:
    """`demand`, `fixed_cost*1000`, or `demand:scenario` for a column that is named after its scenario."""

    key: str
    axis: str | None = None
    factor: float = 1


def parse_settings(pairs: Sequence[str], **named: object) -> dict[str, str]:
    """From NAME=VALUE, and from those that have a flag of their own; None is not given."""
    for pair in pairs:
        if "=" not in pair:
            raise InputError(f"the setting {shown(pair)} must have the form NAME=VALUE")
    own = {name: str(value) for name, value in named.items() if value is not None}
    return own | {name: value for name, _, value in (pair.partition("=") for pair in pairs)}


class Guide:
    """Looks hints up, and keeps track of those that matched nothing."""

    def __init__(self, hints: Hints) -> None:
        self._ignored = {_folded(name): name for name in hints.ignore}
        self._mapped: dict[str, tuple[str, Target]] = {}
        for pair in hints.map:
            name, _, meaning = pair.rpartition("=")
            if not name or not (parts := _TARGET.fullmatch(meaning)):
                raise InputError(
                    f"--map {shown(pair)} must have the form NAME=MEANING, such as Opex=unit_cost"
                )
            key = parts[1].casefold().replace(" ", "_")
            self._mapped[_folded(name)] = pair, Target(key, parts[2], float(parts[3] or 1))
        self._used: set[str] = set()
        self.has_hints = bool(hints.map or hints.ignore)

    def unused(self) -> list[str]:
        maps = [f"--map {shown(pair)}" for name, (pair, _) in self._mapped.items() if name not in self._used]
        return maps + [
            f"--ignore {shown(text)}" for name, text in self._ignored.items() if name not in self._used
        ]

    def ignores(self, grid: Grid, *headers: str) -> bool:
        """The whole grid, or else a column by any of its names."""
        return self._find(self._ignored, _names(grid, headers)) is not None

    def target(self, grid: Grid, *headers: str) -> Target | None:
        name = self._find(self._mapped, _names(grid, headers))
        return None if name is None else self._mapped[name][1]

    def naming(self, grid: Grid, *titles: str) -> Naming | None:
        for name in _names(grid, titles):
            if name in self._mapped and (naming := stated_naming(self._mapped[name][1].key)):
                self._used.add(name)
                return naming
        return None

    def ignored_areas(self, grid: Grid) -> dict[str, Area]:
        areas = {}
        for name, text in self._ignored.items():
            sheet, _, reference = text.rpartition("!")
            if reference and _folded(sheet) in _names(grid, ()) and (parts := _AREA.fullmatch(reference)):
                left, top, right, bottom = parts.groups()
                lines = range(int(top) - 1, int(bottom or top)) if top else range(_BEYOND)
                columns = (
                    range(column_number(left), column_number(right or left) + 1) if left else range(_BEYOND)
                )
                areas[name] = lines, columns
        return areas

    def note_used(self, name: str) -> None:
        self._used.add(name)

    def _find(self, known: Mapping[str, object], names: list[str]) -> str | None:
        found = [name for name in names if name in known]
        self._used.update(found)
        return next(iter(found), None)


def _folded(name: str) -> str:
    return " ".join(name.casefold().split())


def _names(grid: Grid, headers: Sequence[str]) -> list[str]:
    """A header that starts with ! is a column's letter, which needs its sheet."""
    file = PurePosixPath(grid.file)
    sheets = [grid.name, file.name, *([file.stem] if grid.sheet is None else [f"{file.name}!{grid.name}"])]
    if not headers:
        return list(map(_folded, sheets))
    narrowed = [f"{sheet}!{header.removeprefix('!')}" for header in headers if header for sheet in sheets]
    return list(map(_folded, (*narrowed, *filter(None, headers))))
