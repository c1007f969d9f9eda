"""Values by scenario: each part's own, then each scenario's overrides.

Numbers are checked in bulk. A pointer is worked out only for a value that is at fault.
"""

from collections.abc import Callable
from typing import Any, cast

import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.draft import Draft
from solver.formats.errors import child, listed, shown
from solver.formats.fields import number_fault
from solver.formats.parts import Part
from solver.formats.schema import TABLES
from solver.formats.schema.compound import Each

Locator = Callable[[int], str]  # from a position among some values to that value's pointer
NUMBER_TYPES = {int, float}
_PROBABILITY_TOLERANCE = 0.01 + 1e-9


class Overrides:
    def __init__(self, draft: Draft) -> None:
        self._draft, self._scenarios, self._faults = draft, draft.scenarios, draft.faults
        self.num_scenarios = max(len(draft.scenarios), 1)

    def probability(self) -> Floats:
        given = self._scenarios.numbers("probability")
        missing = np.isnan(given)
        if missing.all():
            return np.full(self.num_scenarios, 1 / self.num_scenarios)
        for position in np.flatnonzero(missing).tolist():
            self._scenarios.fault(position, "probability", "is required, since other scenarios give one")
        total = float(given.sum())
        if abs(total - 1) > _PROBABILITY_TOLERANCE:
            self._faults.add("/scenarios", f"the probabilities must sum to 1 (within 1%), not {total:.6g}")
        return given / (total or 1)

    def demand(self) -> Floats:
        faults_before = len(self._faults)
        demand = self.by_scenario("demand", self._draft.commodities.numbers("demand"))
        demand = np.broadcast_to(demand, (self.num_scenarios, demand.shape[1]))
        if len(self._faults) == faults_before:  # else a gap may be only a faulty override
            self._check_no_gaps(demand)
        return demand

    def by_scenario(self, key: str, own: Floats | None = None, has_modules: Ints | None = None) -> Floats:
        """[scenario|1, record]: the records' own values, or else the key's default, with the overrides."""
        field = cast(Each, TABLES["scenarios"].fields[key])
        part: Part = getattr(self._draft, str(field.refers_to))
        given = self._scenarios.given(key)
        layers = self.num_scenarios if given else 1
        self._draft.limits.check_product(**{part.kind: len(part)}, scenarios=layers)
        table = np.tile(np.full(len(part), field.default, float) if own is None else own, (layers, 1))
        for scenario, value, pointer in given:
            positions, values, locate = self.entries(value, pointer, part)
            if has_modules is not None and len(has_modules):
                for at in np.flatnonzero(np.isin(positions, has_modules)).tolist():
                    self._faults.add(locate(at), "cannot be set for an edge with modules; use availability")
            unlimited = [at for at, item in enumerate(values) if item is None] if field.takes_null else []
            finite = [0 if item is None else item for item in values] if unlimited else values
            table[scenario, positions] = self.numbers(finite, locate, field.most)
            table[scenario, positions[unlimited]] = np.inf
        return without_repeats(table, 0)

    def entries(self, value: Any, pointer: str, part: Part) -> tuple[Ints, list[Any], Locator]:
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
        elif not self.is_full(value, pointer, part):
            value = []
        return np.arange(len(value)), value, lambda at: f"{pointer}/{at}"

    def is_full(self, values: list[Any], pointer: str, part: Part) -> bool:
        if len(values) != len(part) and not self._faults.holds(part.pointer):
            self._faults.add(pointer, f"must have one value per {part.noun} ({len(part)}), not {len(values)}")
        return len(values) == len(part) > 0

    def numbers(self, values: list[Any], locate: Locator, most: float) -> Floats:
        try:
            if set(map(type, values)) <= NUMBER_TYPES:
                numbers = np.fromiter(values, float, len(values))
                if ((numbers >= 0) & (numbers <= most)).all():
                    return numbers
        except OverflowError:
            pass
        for at, value in enumerate(values):
            if fault := number_fault(value, most):
                self._faults.add(locate(at), fault)
        return np.zeros(len(values))

    def _check_no_gaps(self, demand: Floats) -> None:
        gaps, commodities = np.isnan(demand), self._draft.commodities
        for commodity in np.flatnonzero(gaps.any(axis=0)).tolist():
            if commodities.records[commodity].get("id") is None:
                continue
            detail = "is required, here or in every scenario"
            if not gaps[:, commodity].all():
                ids = self._scenarios.values("id")
                detail += (
                    f"; it is missing from {listed([ids[at] for at in np.flatnonzero(gaps[:, commodity])])}"
                )
            commodities.fault(commodity, "demand", detail)

    def _known(self, value: dict[str, Any], pointer: str, part: Part) -> dict[str, Any]:
        if value.keys() <= part.index.keys():
            return value
        return {key: item for key, item in value.items() if part.position(key, child(pointer, key)) >= 0}


def without_repeats(array: Floats, axis: int) -> Floats:
    """The array with an axis cut to length 1 if nothing varies along it."""
    first = array.take([0], axis)
    return first if (array == first).all() else array
