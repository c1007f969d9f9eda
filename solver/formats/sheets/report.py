"""All that reading has to tell: faults, warnings, and what the user could settle with a hint."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass

from solver.formats.errors import Fault, Faults, InputError, storable

_LONGEST_NAME = 400


@dataclass(frozen=True)
class Doubt:
    """What a hint would settle. A page can offer it as a choice."""

    hint: str  # `map` for a name that may be mapped or ignored; `setting` for a setting
    name: str
    choices: tuple[str, ...] = ()


class TablesError(InputError):
    def __init__(self, faults: Iterable[Fault] | str, doubts: Sequence[Doubt] = ()) -> None:
        super().__init__(faults)
        self.doubts = tuple(doubts)


class MissingTableError(TablesError):
    """The files hold no network, no demand, or nothing that a hint names."""


class Report:
    def __init__(self) -> None:
        self.faults = Faults()  # each under its place, in the stead of a pointer
        self._warnings: list[str] = []
        self._tallies: dict[str, tuple[int, str]] = {}
        self.doubts: dict[Doubt, None] = {}
        self.understood: list[str] = []
        self.unread: list[str] = []  # the sheets with numbers in which no table was found

    def refuse(self, place: str, cause: str) -> None:
        self.faults.add(place, cause)

    def warn(self, text: str) -> None:
        self._warnings.append(text)

    def tally(self, what: str, place: Callable[[], str]) -> None:
        """One warning for many rows, which names the first."""
        count, first = self._tallies.get(what) or (0, place())
        self._tallies[what] = count + 1, first

    def warnings(self) -> list[str]:
        tallies = (f"{what}: {count:,}, the first at {at}." for what, (count, at) in self._tallies.items())
        return list(map(storable, dict.fromkeys((*self._warnings, *tallies))))

    def doubt(self, place: str, cause: str, name: str, choices: Sequence[str] = ()) -> None:
        """Refuse a sheet, a column or some cells, and say how to go on."""
        self.offer(name, choices)
        ways = f"leave it out with --ignore {quoted(name)}"
        if choices:
            is_sure = len(choices) == 1 or cause.endswith("?")
            mapping = quoted(f"{name}={choices[0] if is_sure else 'MEANING'}")
            examples = "" if is_sure else f" (such as {', '.join(choices[:4])})"
            ways = f"say what it is with --map {mapping}{examples}, or {ways}"
        self.refuse(place, f"{cause} S{ways[1:]}" if cause.endswith("?") and choices else f"{cause}; {ways}")

    def offer(self, name: str, choices: Sequence[str]) -> None:
        self.doubts[Doubt("map", storable(name), tuple(choices))] = None

    def ask_for(self, setting: str, *choices: str) -> None:
        self.doubts[Doubt("setting", setting, choices)] = None


def quoted(name: str) -> str:
    """For a flag in a message, which may be pasted into a shell."""
    return "'" + name[:_LONGEST_NAME].replace("'", "'\\''") + "'"
