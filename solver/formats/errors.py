"""What is wrong with an input, and where."""

import difflib
import json
from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Any

MAX_FAULTS = 100


@dataclass(frozen=True)
class Fault:
    """`pointer` is a JSON Pointer. Outside JSON it is empty, and `detail` starts with the place."""

    pointer: str
    detail: str

    def __str__(self) -> str:
        return f"{self.pointer}: {self.detail}" if self.pointer else self.detail


class InputError(ValueError):
    """An input that is refused, with every fault found."""

    def __init__(self, faults: Iterable[Fault] | str) -> None:
        self.faults = (Fault("", storable(faults)),) if isinstance(faults, str) else tuple(faults)
        super().__init__(self.faults)

    def __str__(self) -> str:
        return "; ".join(map(str, self.faults))


class UnreadableError(InputError):
    """An input that cannot be parsed at all."""


class LimitError(InputError):
    """An input past a size limit, which the fault names."""


class Faults:
    """Collects faults, and gives up once there are more than anyone would read."""

    def __init__(self) -> None:
        self._found: dict[str | Fault, Fault] = {}

    def __len__(self) -> int:
        return len(self._found)

    def add(self, pointer: str, detail: str) -> None:
        """Note a fault; a value keeps only its first, since any other follows from that one."""
        fault = Fault(storable(pointer), storable(detail))
        key = fault.pointer or fault
        if len(self._found) == MAX_FAULTS and key not in self._found:
            rest = Fault("", f"there are more faults; these are the first {MAX_FAULTS}")
            raise InputError([*self._found.values(), rest])
        self._found.setdefault(key, fault)

    def holds(self, pointer: str) -> bool:
        return pointer in self._found

    def raise_any(self) -> None:
        if self._found:
            raise InputError(self._found.values())


def child(pointer: str, key: str | int) -> str:
    return f"{pointer}/{str(key).replace('~', '~0').replace('/', '~1')}"


def shown(value: Any) -> str:
    """A user's value, short enough for a message."""
    if isinstance(value, list | dict):
        return "a list" if isinstance(value, list) else "an object"
    if isinstance(value, int) and abs(value) >= 10**30:
        return "a number of over 30 digits"
    if isinstance(value, str) and len(value) > 60:
        value = value[:60] + "…"
    return storable(json.dumps(value, ensure_ascii=False, default=str))


def listed(names: Collection[str], most: int = 5) -> str:
    head = ", ".join(shown(name) for name, _ in zip(names, range(most), strict=False))
    return head if len(names) <= most else f"{head} and {len(names) - most:,} more"


def suggestion(name: str, known: Collection[str], cutoff: float = 0.6) -> str:
    """A hint at the known name nearest to a wrong one, to append to a message."""
    if len(known) > 1000:  # comparing with each would be slower than reading the file
        return ""
    folded = {other.casefold(): other for other in known}
    nearest = difflib.get_close_matches(name[:60].casefold(), folded, 1, cutoff)
    return f"; did you mean {shown(folded[nearest[0]])}?" if nearest else ""


def storable(text: str) -> str:
    """Text that UTF-8 and a database can hold."""
    return text.encode(errors="backslashreplace").decode().replace("\0", "\\u0000")
