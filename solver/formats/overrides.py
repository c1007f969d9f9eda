"""Demands, capacities and unit costs: each part's own value, then each scenario's overrides.

Numbers are checked in bulk. A pointer is worked out only for a value that is at fault.
"""

from collections.abc import Callable
from itertools import chain
from typing import Any

import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.errors import Faults, child, listed, shown
from solver.formats.fields import MAX_AMOUNT, MAX_FACTOR, number_fault
from solver.formats.parts import Part
from solver.formats.schema import COST_KEYS

Locator = Callable[[int], str]  # from a position among some values to that value's pointer
_NUMBER_TYPES = {int, float}


class Overrides:
    def __init__(self, edges: Part, commodities: Part, scenarios: Part, faults: Faults) -> None:
        self._edges, self._commodities, self._scenarios = edges, commodities, scenarios
        self._faults = faults
        self._num_scenarios = max(len(scenarios), 1)

    def demand(self) -> Floats:
        demand = np.tile(self._commodities.numbers("demand"), (self._num_scenarios, 1))
        faults_before = len(self._faults)
        for scenario, value, pointer in self._given("demand"):
            positions, values, locate = self._entries(value, pointer, self._commodities)
            demand[scenario, positions] = self._numbers(values, locate, MAX_FACTOR)
        if len(self._faults) == faults_before:  # else a gap may be only a faulty override
            self._check_no_gaps(demand)
        return demand

    def capacity(self) -> Floats:
        given = self._given("capacity")
        capacity = np.tile(self._edges.numbers("capacity"), (self._num_scenarios if given else 1, 1))
        for scenario, value, pointer in given:
            positions, values, locate = self._entries(value, pointer, self._edges)
            unlimited = [at for at, item in enumerate(values) if item is None]
            finite = [0 if item is None else item for item in values] if unlimited else values
            capacity[scenario, positions] = self._numbers(finite, locate, MAX_AMOUNT)
            capacity[scenario, positions[unlimited]] = np.inf
        return without_repeats(capacity, 0)

    def unit_cost(self, directed: bool) -> Floats:
        own = [self._edges.values(key) for key in COST_KEYS]
        given = [self._given(key) for key in COST_KEYS]
        groups = chain(own, (_values(value) for _, value, _ in chain(*given)))
        by_commodity = any({list, dict} & set(map(type, group)) for group in groups)
        width = max(len(self._commodities), 1) if by_commodity else 1
        base = np.zeros((len(self._edges), 2, width))
        base[:, 1] = np.nan  # until given
        for way, key in enumerate(COST_KEYS):
            every_edge = np.arange(len(self._edges))
            self._put_costs(base[:, way], every_edge, own[way], _edge_locator(key))
        cost = np.tile(base, (self._num_scenarios if any(given) else 1, 1, 1, 1))
        for way, overrides in enumerate(given):
            for scenario, value, pointer in overrides:
                self._put_costs(cost[scenario, :, way], *self._entries(value, pointer, self._edges))
        if directed:
            cost = cost[:, :, :1]
        else:
            for layer in cost:
                np.copyto(layer[:, 1], layer[:, 0], where=np.isnan(layer[:, 1]))
        return without_repeats(without_repeats(cost, 0), 3)

    def _given(self, key: str) -> list[tuple[int, Any, str]]:
        values = enumerate(self._scenarios.values(key))
        return [(at, value, f"/scenarios/{at}/{key}") for at, value in values if value is not None]

    def _check_no_gaps(self, demand: Floats) -> None:
        gaps = np.isnan(demand)
        for commodity in np.flatnonzero(gaps.any(axis=0)):
            if self._commodities.records[commodity].get("id") is None:
                continue
            detail = "is required, here or in every scenario"
            if not gaps[:, commodity].all():
                ids = self._scenarios.values("id")
                detail += (
                    f"; it is missing from {listed([ids[at] for at in np.flatnonzero(gaps[:, commodity])])}"
                )
            self._faults.add(f"/commodities/{commodity}/demand", detail)

    def _entries(self, value: Any, pointer: str, part: Part) -> tuple[Ints, list[Any], Locator]:
        """The positions and values in a full list, or in an object keyed by id."""
        if isinstance(value, dict):
            known = self._known(value, pointer, part)
            positions = np.fromiter(map(part.index.__getitem__, known), np.int64, len(known))
            keys = list(known)
            return positions, list(known.values()), lambda at: child(pointer, keys[at])
        if not isinstance(value, list):
            self._faults.add(
                pointer, f"must be a list or an object keyed by {part.noun} id, not {shown(value)}"
            )
            value = []
        elif not self._is_full(value, pointer, part):
            value = []
        return np.arange(len(value)), value, lambda at: f"{pointer}/{at}"

    def _known(self, value: dict[str, Any], pointer: str, part: Part) -> dict[str, Any]:
        if value.keys() <= part.index.keys():
            return value
        return {key: item for key, item in value.items() if part.position(key, child(pointer, key)) >= 0}

    def _is_full(self, values: list[Any], pointer: str, part: Part) -> bool:
        if len(values) != len(part) and part.records:
            self._faults.add(pointer, f"must have one value per {part.noun} ({len(part)}), not {len(values)}")
        return len(values) == len(part) > 0

    def _numbers(self, values: list[Any], locate: Locator, most: float) -> Floats:
        try:
            if set(map(type, values)) <= _NUMBER_TYPES:
                numbers = np.fromiter(values, float, len(values))
                if ((numbers >= 0) & (numbers <= most)).all():
                    return numbers
        except OverflowError:
            pass
        for at, value in enumerate(values):
            if fault := number_fault(value, most):
                self._faults.add(locate(at), fault)
        return np.zeros(len(values))

    def _put_costs(self, cost: Floats, edges: Ints, values: list[Any], locate: Locator) -> None:
        """Fill `cost[edge, commodity|1]` from values that are numbers, lists, objects or None."""
        if set(map(type, values)) <= _NUMBER_TYPES:
            cost[edges] = self._numbers(values, locate, MAX_FACTOR)[:, None]
            return
        width = len(self._commodities)
        plain, full = [], []
        owners: list[int] = []  # with `keys` and `keyed`: an item for each entry of each object
        keys: list[str] = []
        keyed: list[Any] = []
        for at, value in enumerate(values):
            if isinstance(value, list):
                if len(value) == width > 0 or self._is_full(value, locate(at), self._commodities):
                    full.append(at)
            elif isinstance(value, dict):
                known = self._known(value, locate(at), self._commodities)
                owners += [at] * len(known)
                keys += known
                keyed += known.values()
            elif value is not None:
                plain.append(at)
        numbers = self._numbers([values[at] for at in plain], lambda n: locate(plain[n]), MAX_FACTOR)
        cost[edges[plain]] = numbers[:, None]
        if full:
            flat = list(chain.from_iterable(values[at] for at in full))
            numbers = self._numbers(flat, lambda n: f"{locate(full[n // width])}/{n % width}", MAX_FACTOR)
            cost[edges[full]] = numbers.reshape(-1, width)
        if keyed:
            numbers = self._numbers(keyed, lambda n: child(locate(owners[n]), keys[n]), MAX_FACTOR)
            cost[edges[owners], [self._commodities.index[key] for key in keys]] = numbers


def without_repeats(array: Floats, axis: int) -> Floats:
    """The array with an axis cut to length 1 if nothing varies along it."""
    first = array.take([0], axis)
    return first if (array == first).all() else array


def _edge_locator(key: str) -> Locator:
    return lambda edge: f"/edges/{edge}/{key}"


def _values(value: Any) -> Any:
    return value.values() if isinstance(value, dict) else value if isinstance(value, list) else ()
