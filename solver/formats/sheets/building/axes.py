"""What the labels along a header or down a column are: nodes, scenarios, periods and so on."""

from collections.abc import Iterable
from typing import Any

from solver.formats.sheets.building.draft import Draft
from solver.formats.sheets.language.periods import is_period
from solver.formats.sheets.language.words import is_scenario_name, squashed

_ENDS = {"edges": ("source", "target"), "commodities": ("origin", "destination")}


class Axes:
    def __init__(self, draft: Draft, named_scenarios: Iterable[Any]) -> None:
        ends = (each.get(key) for kind, keys in _ENDS.items() for each in draft.tables[kind] for key in keys)
        self.are_scenarios_listed = bool(draft.tables["scenarios"])
        self.names: dict[str, set[str]] = {
            "scenario": {*draft.ids("scenarios"), *filter(None, named_scenarios)},
            "node": {*draft.ids("nodes"), *filter(None, ends)},
            "commodity": {*draft.ids("commodities"), *draft.products()},
            "edge": set(draft.ids("edges")),
            "supply": set(draft.ids("supplies")),
        }
        self._scenarios = {squashed(name): name for name in self.names["scenario"]}
        self._products = {squashed(name): name for name in self.names["commodity"] - self.names["node"]}

    def scenario(self, label: str) -> str | None:
        return label if label in self.names["scenario"] else self._scenarios.get(squashed(label))

    def product(self, label: str) -> str | None:
        return self._products.get(squashed(label))

    def of(self, labels: Iterable[Any], said: str | None = None) -> str | None:
        """`said` is what their header calls them."""
        names = list(filter(None, labels))
        counts = {axis: sum(name in known for name in names) for axis, known in self.names.items()}
        best = max(counts, key=counts.__getitem__)
        if said in ("source", "target", "scenario") or (said and counts.get(said, 0) >= counts[best]):
            return said
        if 2 * counts[best] >= len(names) > 0:
            return best
        if names and all(self.scenario(name) or is_scenario_name(name) for name in names):
            return "scenario"
        if names and all(map(is_period, names)):
            return "period"
        return best if counts[best] else None
