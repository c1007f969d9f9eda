"""What the styles of an OpenDocument spreadsheet say: which sheets are hidden, and which numbers divided."""

import re
from xml.etree.ElementTree import Element

from solver.formats.sheets.grids.archive import attributes
from solver.formats.sheets.numbers import readings

SHOWN_NUMBER = re.compile(r"[.,]?\d(?:[\d.,'’\s]{0,40}\d)?")
_DIVISORS = (1.0, 1e3, 1e6, 1e9, 1e12)
_DEEPEST = 8  # styles can inherit in a circle


class OdsStyles:
    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self._cell_styles: dict[str | None, dict[str, str]] = {}
        self._divisors: dict[str | None, set[float]] = {}  # by number style; one for each of its sections

    def note(self, tag: str, element: Element) -> None:
        """Takes in any element that has ended."""
        if not tag.endswith("style") or (name := attributes(element).get("name")) is None:
            return
        parts = list(map(attributes, element))
        if tag != "style":
            own = {float(attributes(part).get("display-factor", 1)) for part in element.iterfind("{*}number")}
            sections = (self._divisors.get(part.get("apply-style-name"), ()) for part in parts)
            self._divisors[name] = own.union(*sections).intersection(_DIVISORS)
        elif any(part.get("display") == "false" for part in parts):
            self.hidden.add(name)
        elif attributes(element).get("family") == "table-cell":
            self._cell_styles[name] = attributes(element)

    def divisor(self, name: str | None, number: float, text: str) -> float:
        """What a number was divided by to be shown as `text`. That tells where its style leaves a choice."""
        if "E+" in text or not (found := SHOWN_NUMBER.search(text)):
            return min(self._possible(name))
        shown = readings(found[0]).values()

        def miss(divisor: float) -> float:
            return max(min((abs(abs(number) / divisor - each) for each in shown), default=0), 0.5)

        return min(self._possible(name), key=miss)

    def _possible(self, name: str | None) -> list[float]:
        for _ in range(_DEEPEST):
            if (style := self._cell_styles.get(name)) is None:
                break
            if divisors := self._divisors.get(style.get("data-style-name")):
                return sorted(divisors)
            name = style.get("parent-style-name")
        return list(_DIVISORS)
