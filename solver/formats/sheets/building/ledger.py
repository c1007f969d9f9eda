"""Gathers changed values, refuses those that disagree, and writes them into the document's records."""

from typing import Any, NamedTuple

from solver.formats.document import Document
from solver.formats.errors import shown
from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.building.finding import Finder
from solver.formats.sheets.language.vocabulary import NOUNS, SCENARIO_KEYS
from solver.formats.sheets.language.words import NONE, UNLIMITED


class Slot(NamedTuple):
    scenario: str | None
    kind: str
    id: str
    column: str


class Ledger:
    def __init__(self, draft: Draft, finder: Finder) -> None:
        self._commodities, self._by_id = draft.tables["commodities"], finder.by_id
        self._has_products = any("product" in commodity for commodity in self._commodities)
        self._values: dict[Slot, dict[str | None, Any]] = {}

    def put(self, slot: Slot, payer: str | None, value: Any) -> None:
        """`payer` is a commodity or a product, or None for all. Raises ValueError with the cause."""
        given = self._values.setdefault(slot, {})
        if given.setdefault(payer, value) != value:
            raise ValueError(f"an earlier row gives {shown(given[payer])} for the same thing")
        if slot.scenario is None and payer is None:
            own = self._record(slot).get(slot.column)
            if own not in (None, NONE, value):
                raise ValueError(f"the {slot.kind} table gives {shown(own)} for this {NOUNS[slot.kind]}")

    def store(self) -> None:
        for slot, given in self._values.items():
            if slot.scenario is None:
                record = self._record(slot)
                record[slot.column] = self._per_commodity(given, given.get(None, record.get(slot.column)))
            else:
                value = self._per_commodity(given, given.get(None))
                scenario = self._by_id["scenario"][slot.scenario]
                changed = scenario.setdefault(SCENARIO_KEYS[slot.kind, slot.column], {})
                changed[slot.id] = None if value == UNLIMITED else value
        self._values = {}

    def _record(self, slot: Slot) -> Document:
        return self._by_id[NOUNS[slot.kind]][slot.id]

    def _per_commodity(self, given: dict[str | None, Any], rest: Any) -> Any:
        """A commodity's own value wins over its product's, and that over `rest`, the one for all."""
        if given.keys() == {None}:
            return rest
        own = {payer: value for payer, value in given.items() if payer}
        if rest in (None, NONE) and (self._has_products or len(own) < len(self._commodities)):
            return own
        if self._has_products:
            return {each.get("product") or each["id"]: rest for each in self._commodities} | own
        return [own.get(commodity["id"], rest) for commodity in self._commodities]
