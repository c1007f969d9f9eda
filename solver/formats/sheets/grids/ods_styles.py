"""What the styles of an OpenDocument spreadsheet say: which sheets are hidden, and how numbers are shown."""

import re
from typing import NamedTuple
from xml.etree.ElementTree import Element

from solver.formats.sheets.grids.archive import attributes, local_name
from solver.formats.sheets.grids.styles import unit_beside
from solver.formats.sheets.numbers import currency_in, readings

_SHOWN_NUMBER = re.compile(r"[.,]?\d(?:[\d.,'’\s]{0,40}\d)?")
_ANY_NUMBER = re.compile(r"[.,]?\d(?:[\d.,'’\s/Ee+-]{0,40}\d)?")  # 8.2E+01 and 82 1/2 too
_THOUSANDS = (1.0, 1e3, 1e6, 1e9, 1e12)
_DEEPEST = 8  # styles can inherit in a circle


class NumberStyle(NamedTuple):
    divisors: tuple[float, ...] = _THOUSANDS  # one for each of its sections, the least first
    suffix: str = ""  # which may look like more digits, as ",000" does
    sign: str = ""  # of its currency

    def unit(self, text: str) -> str:
        """What stands beside the number in a cell's text."""
        if self.sign and not currency_in(self.sign):  # the B/. of Panama is no billion
            text = text.replace(self.sign, " ")
        number = text.removesuffix(self.suffix)
        before, *after = _ANY_NUMBER.split(number, maxsplit=1)
        return unit_beside(before.strip(" -"), "".join(after) + text[len(number) :])

    def divisor(self, number: float, text: str) -> float:
        """What a number was divided by to be shown as `text`. That tells where the style leaves a choice."""
        if "E+" in text or not (found := _SHOWN_NUMBER.search(text)):
            return self.divisors[0]
        shown = readings(found[0]).values()

        def miss(divisor: float) -> float:
            return max(min((abs(abs(number) / divisor - each) for each in shown), default=0), 0.5)

        return min(self.divisors, key=miss)


class OdsStyles:
    def __init__(self) -> None:
        self.hidden: set[str] = set()
        self._cell_styles: dict[str | None, dict[str, str]] = {}
        self._number_styles: dict[str | None, NumberStyle] = {}

    def note(self, tag: str, element: Element) -> None:
        """Takes in any element that has ended."""
        if not tag.endswith("style") or (name := attributes(element).get("name")) is None:
            return
        if tag != "style":
            self._note_numbers(name, element)
        elif any(attributes(part).get("display") == "false" for part in element):
            self.hidden.add(name)
        elif attributes(element).get("family") == "table-cell":
            self._cell_styles[name] = attributes(element)

    def number_style(self, name: str | None) -> NumberStyle:
        """Of the cell style of that name."""
        for _ in range(_DEEPEST):
            if (style := self._cell_styles.get(name)) is None:
                break
            if found := self._number_styles.get(style.get("data-style-name")):
                return found
            name = style.get("parent-style-name")
        return NumberStyle()

    def _note_numbers(self, name: str, element: Element) -> None:
        applied = (self._number_styles.get(attributes(part).get("apply-style-name")) for part in element)
        own = set(filter(None, map(_divisor_of, element.iterfind("{*}number"))))
        if divisors := own.union(*(section.divisors for section in applied if section)):
            parts = [part for part in element if local_name(part.tag) != "map"]
            suffix = parts[-1].text if parts and local_name(parts[-1].tag) == "text" else None
            sign = element.findtext("{*}currency-symbol") or ""
            self._number_styles[name] = NumberStyle(tuple(sorted(divisors)), (suffix or "").rstrip(), sign)


def _divisor_of(number: Element) -> float | None:
    """A point that is put among the digits divides too."""
    if (factor := float(attributes(number).get("display-factor", 1))) not in _THOUSANDS:
        return None
    places = [int(attributes(part).get("position", 0)) for part in number if part.text == "."]
    is_grouping = places == [3] and int(attributes(number).get("min-integer-digits", 1)) < 4
    return factor * 10.0 ** min(places[0], 9) if len(places) == 1 and not is_grouping else factor
