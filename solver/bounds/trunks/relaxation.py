"""The relaxation over levels, raised by the volume algorithm."""

from typing import NamedTuple

import numpy as np
from scipy.sparse import coo_array, csgraph

from solver.arrays import Floats, Ints
from solver.bounds.trunks.cuts import Cut, packed
from solver.bounds.trunks.subproblem import Choice, Loading, Menu, evaluate
from solver.compiled import kernel
from solver.network.levels import Levels

MOST_CUTS = 400
CUT_METRIC = 10.0  # how fast the cuts' prices move beside the potentials
MISSES_TO_SHORTEN = 10


class Point(NamedTuple):
    """Multipliers to go on from."""

    multipliers: Floats
    cuts: list[Cut]


class LevelRelaxation:
    """`value` bounds all designs with levels from `low` to `high`, less the decisions' offset."""

    def __init__(self, levels: Levels, loading: Loading, potentials: Floats, halt: Ints) -> None:
        self._loading, self._menu, self._halt = loading, _menu(levels), halt
        self._choice = _choice(levels, loading)
        self.low, self.high = self._menu.low, self._menu.high
        self.cuts: list[Cut] = []
        self._packed = packed([], levels.cost.shape[1])
        self.centre, self._direction = potentials.flatten(), np.zeros(potentials.size)
        # Potentials are per unit, so they move as the shortfall's share of the demand, not as its size.
        typical = loading.demand.mean() if loading.demand.any() else 1.0
        by_item = (loading.demand > 0) / (typical * np.maximum(loading.demand, 0.02 * typical))
        self._metric = np.repeat(by_item[:, None], loading.num_nodes, axis=1).ravel()
        self._potentials = potentials.size
        self.usage = np.zeros(levels.cost.shape)  # how often each level is chosen of late
        self.value, self.work = -np.inf, 0
        self._step, self._is_new = 0.02, True

    @property
    def point(self) -> Point:
        return Point(self.centre.copy(), self.cuts)

    def go_to(self, point: Point) -> None:
        self.centre, self._direction = point.multipliers.copy(), np.zeros(len(point.multipliers))
        self._step, self._is_new = 0.0, True
        self._set_cuts(point.cuts)

    def ascend(self, target: float, steps: int, least_step: float, most_blend: float) -> None:
        """Start with a step of at least `least_step`, and weigh each subgradient by at most `most_blend`.

        The first point is the centre itself, since the cuts or the limits may have changed.
        """
        trial, gradient, misses = self.centre.copy(), np.zeros_like(self.centre), 0
        state, units = (self._loading, self._menu, self._packed, self._choice), np.arange(len(self.low))
        self.value, self._step = -np.inf, max(self._step, least_step)
        for _ in range(steps):
            value = evaluate(*state, trial, gradient, self._halt)
            if not np.isfinite(value):
                self.value = max(self.value, value)
                return
            norm, agreement, gradient_norm = _products(
                self._metric, self._direction, gradient, trial, self._potentials
            )
            blend = (norm - agreement) / max(norm - 2 * agreement + gradient_norm, 1e-300)
            blend = 1.0 if self._is_new else min(max(blend, most_blend / 10), most_blend)
            self._is_new = False
            self.usage *= 1 - blend
            self.usage[units, self._choice.level] += blend
            if value > self.value:
                if self.value > -np.inf:
                    self._step = min(self._step * (1.1 if agreement >= 0 else 1.05), 2.0)
                self.value, self.centre, trial, misses = value, trial, self.centre, 0
            elif (misses := misses + 1) == MISSES_TO_SHORTEN:
                self._step, misses = max(self._step * 0.66, 1e-4), 0
            self.work += self._work_per_step()
            if self.value >= target:
                break
            norm = (1 - blend) ** 2 * norm + 2 * blend * (1 - blend) * agreement + blend**2 * gradient_norm
            distance = self._step * max(target - self.value, 0.01 * abs(target))
            length = distance / norm if norm > 1e-30 * distance else 0.0
            _move(
                self._metric, self._direction, gradient, self.centre, trial, self._potentials, blend, length
            )
        self.usage[self.usage < 1e-9] = 0

    def add_cuts(self, cuts: list[Cut]) -> None:
        """Take in new cuts, and let go of those that have no price and room to spare."""
        prices = self.centre[self._potentials :]
        spare = self._sums(1) - self._packed.need
        kept = np.flatnonzero((prices > 0) | (spare < 0.02))
        known = {self.cuts[at].key for at in kept}
        added = [cut for cut in cuts if cut.key not in known][: MOST_CUTS - len(kept)]
        self._set_cuts([*(self.cuts[at] for at in kept), *added])
        places = np.r_[: self._potentials, self._potentials + kept]
        self.centre = np.r_[self.centre[places], np.zeros(len(added))]
        shortfall = self._packed.need - self._sums(1)
        self._direction = np.r_[self._direction[places], shortfall[len(kept) :]]

    def _set_cuts(self, cuts: list[Cut]) -> None:
        self.cuts, self._packed = cuts, packed(cuts, self.usage.shape[1])
        spreads = self._sums(2)
        self._metric = np.r_[self._metric[: self._potentials], CUT_METRIC / np.maximum(spreads, 0.02)]

    def _sums(self, power: int) -> Floats:
        """[cut]: the mean of late of its worths, to that power."""
        start, units, worth, need = self._packed
        by_entry = np.einsum("el,el->e", worth**power, self.usage[units])
        return np.bincount(np.repeat(np.arange(len(need)), np.diff(start)), by_entry, len(need)).astype(float)

    def _work_per_step(self) -> int:
        picks = self._choice.picks.size + 20 * int(self._choice.picked.sum())
        return 15_000 + picks + 2 * len(self.centre) + self._packed.worth.size // 6


@kernel
def _products(
    metric: Floats, direction: Floats, gradient: Floats, trial: Floats, prices: int
) -> tuple[float, float, float]:
    """First takes out of the gradient what would only push a price below 0."""
    for index in range(prices, len(trial)):
        if trial[index] == 0 and direction[index] <= 0:
            direction[index], gradient[index] = 0.0, max(gradient[index], 0.0)
    norm = agreement = gradient_norm = 0.0
    for index in range(len(trial)):
        norm += metric[index] * direction[index] * direction[index]
        agreement += metric[index] * direction[index] * gradient[index]
        gradient_norm += metric[index] * gradient[index] * gradient[index]
    return norm, agreement, gradient_norm


@kernel
def _move(
    metric: Floats,
    direction: Floats,
    gradient: Floats,
    centre: Floats,
    trial: Floats,
    prices: int,
    blend: float,
    length: float,
) -> None:
    for index in range(len(trial)):
        # The tiny term keeps a fading entry from becoming denormal, which is very slow.
        direction[index] += blend * (gradient[index] + 1e-100 - direction[index])
        trial[index] = centre[index] + length * metric[index] * direction[index]
    for index in range(prices, len(trial)):
        trial[index] = max(trial[index], 0.0)


def _menu(levels: Levels) -> Menu:
    instance = levels.lowering.instance
    joins = (instance.origin >= 0) & np.isinf(instance.unmet_penalty) & instance.demand.any(axis=0)
    pairs = (np.ones(joins.sum()), (instance.origin[joins], instance.destination[joins]))
    return Menu(
        first=levels.first,
        opens_at=(levels.capacity == 0).sum(axis=1),
        low=np.zeros(len(levels), np.int64),
        high=levels.count - 1,
        extra=levels.extra,
        cost=levels.least_cost,
        ends=np.c_[instance.source, instance.target].astype(np.int64),
        most_parts=int(
            csgraph.connected_components(coo_array(pairs, (instance.num_nodes,) * 2), directed=False)[0]
        ),
    )


def _choice(levels: Levels, loading: Loading) -> Choice:
    commodities = len(loading.origin)
    return Choice(
        level=np.zeros(len(levels), np.int64),
        net=np.zeros(levels.cost.shape),
        best_open=np.zeros(len(levels), np.int64),
        part=np.zeros(levels.lowering.instance.num_nodes, np.int64),
        picks=np.zeros((*loading.own.shape, commodities), np.uint32),
        picked=np.zeros(loading.own.shape, np.int64),
        gain=np.zeros(commodities),
        amount=np.zeros(commodities),
        from_here=np.zeros(levels.cost.shape[1]),
        ends=np.zeros(2 * commodities + 3, np.int64),
        sums=np.zeros((2 * commodities + 3, 2)),
    )
