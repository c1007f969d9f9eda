"""Unit costs of edges and nodes, by scenario, direction and class of commodity."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.draft import Draft
from solver.formats.errors import child, shown, suggestion
from solver.formats.fields import MAX_FACTOR, id_text
from solver.formats.overrides import NUMBER_TYPES, Locator, Overrides, without_repeats
from solver.formats.parts import Part
from solver.formats.schema import COST_KEYS


class Costs:
    """Commodities that no cost tells apart are of one class, and the costs have a column for each class.

    Without products they have a column for each commodity, and a class is the first column of its members.
    """

    def __init__(self, draft: Draft, overrides: Overrides) -> None:
        self._draft, self._overrides = draft, overrides
        self._by_scenario = [draft.scenarios.given(key) for key in COST_KEYS]
        named = self._named()
        ids, products = (_texts(draft.commodities, key) for key in ("id", "product"))
        keys = [
            (at if named is None or name in named else None, product if named and product in named else None)
            for at, (name, product) in enumerate(zip(ids, products, strict=True))
        ]
        first: dict[Any, int] = {}
        self.cost_class: Ints = np.array([first.setdefault(key, at) for at, key in enumerate(keys)], np.int64)
        self._member = column = np.arange(len(ids))  # a commodity for each column, and the reverse
        if any(products):
            self._member, column = np.unique(self.cost_class, return_inverse=True)
            self.cost_class = column
        self._width = 1 if named == set() else max(len(self._member), 1)
        self._own_column = dict(zip(ids, column.tolist(), strict=True))
        self._product_columns: dict[str | None, list[int]] = {
            product: [] for product in _texts(draft.supplies, "product")
        }
        for at, commodity in enumerate(self._member.tolist()):
            self._product_columns.setdefault(products[commodity], []).append(at)
        self._known = {name for name in (*ids, *products, *self._product_columns) if name}

    def of_edges(self) -> Floats:
        """[scenario|1, edge, way, column|1]"""
        edges = self._draft.edges
        layers = self._overrides.num_scenarios if any(self._by_scenario) else 1
        self._draft.limits.check_product(edges=len(edges), costs=self._width, scenarios=layers)
        base = np.zeros((len(edges), 2, self._width))
        base[:, 1] = np.nan  # until given
        for way, key in enumerate(COST_KEYS):
            self._put_own(base[:, way], edges, key)
        cost = np.tile(base, (layers, 1, 1, 1))
        for way, given in enumerate(self._by_scenario):
            for scenario, value, pointer in given:
                self._put(cost[scenario, :, way], *self._overrides.entries(value, pointer, edges))
        if self._draft.setting("directed"):
            cost = cost[:, :, :1]
        else:
            for layer in cost:
                np.copyto(layer[:, 1], layer[:, 0], where=np.isnan(layer[:, 1]))
        return without_repeats(without_repeats(cost, 0), 3)

    def of_nodes(self) -> Floats:
        """[node, column|1]"""
        nodes = self._draft.nodes
        if not nodes.given("unit_cost"):
            return np.zeros((len(nodes), 1))
        self._draft.limits.check_product(nodes=len(nodes), costs=self._width)
        cost = np.zeros((len(nodes), self._width))
        self._put_own(cost, nodes, "unit_cost")
        return without_repeats(cost, 1)

    def _named(self) -> set[str] | None:
        """The ids that key any cost; None where a full list names every commodity."""
        draft = self._draft
        own = [draft.nodes.values("unit_cost"), *map(draft.edges.values, COST_KEYS)]
        named: set[str] = set()
        for values in chain(own, (_values(value) for _, value, _ in chain(*self._by_scenario))):
            types = set(map(type, values))
            if list in types:
                return None
            if dict in types:
                named.update(*(value for value in values if type(value) is dict))
        return named

    def _put_own(self, cost: Floats, part: Part, key: str) -> None:
        self._put(cost, np.arange(len(part)), part.values(key), lambda at: f"{part.pointer}/{at}/{key}")

    def _put(self, cost: Floats, assets: Ints, values: list[Any], locate: Locator) -> None:
        """Fill `cost[asset, column]` from values that are numbers, lists, objects or None."""
        numbers, commodities = self._overrides.numbers, self._draft.commodities
        if set(map(type, values)) <= NUMBER_TYPES:
            cost[assets] = numbers(values, locate, MAX_FACTOR)[:, None]
            return
        width = len(commodities)
        plain, full, keyed = [], [], []
        for at, value in enumerate(values):
            if isinstance(value, list):
                if len(value) == width > 0 or self._overrides.is_full(value, locate(at), commodities):
                    full.append(at)
            elif isinstance(value, dict):
                keyed += [(at, key, item) for key, item in self._sound(value, locate(at)).items()]
            elif value is not None:
                plain.append(at)
        given = numbers([values[at] for at in plain], lambda n: locate(plain[n]), MAX_FACTOR)
        cost[assets[plain]] = given[:, None]
        if full:
            flat = list(chain.from_iterable(values[at] for at in full))
            given = numbers(flat, lambda n: f"{locate(full[n // width])}/{n % width}", MAX_FACTOR)
            cost[assets[full]] = given.reshape(-1, width)
        if keyed:
            owners, keys, items = map(list, zip(*keyed, strict=True))
            given = numbers(items, lambda n: child(locate(owners[n]), keys[n]), MAX_FACTOR)
            self._put_keyed(cost, assets[owners], keys, given)

    def _put_keyed(self, cost: Floats, assets: Ints, keys: list[str], given: Floats) -> None:
        for at, key in enumerate(keys):
            if key in self._product_columns:
                cost[assets[at], self._product_columns[key]] = given[at]
        column = np.array([self._own_column.get(key, -1) for key in keys])
        own = column >= 0  # last, since a commodity's own entry wins
        cost[assets[own], column[own]] = given[own]

    def _sound(self, value: dict[str, Any], pointer: str) -> dict[str, Any]:
        if value.keys() <= self._known:
            return value
        known = self._known
        noun = "commodity or product" if self._product_columns.keys() - {None} else "commodity"
        for key in value:
            if key not in known and not self._draft.faults.holds("/commodities"):
                hint = suggestion(str(key), known, 0.75)
                self._draft.faults.add(child(pointer, key), f"unknown {noun} {shown(key)}{hint}")
        return {key: item for key, item in value.items() if key in known}


def _texts(part: Part, key: str) -> list[str | None]:
    return [None if value is None else id_text(value) for value in part.values(key)]


def _values(value: Any) -> Iterable[Any]:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
