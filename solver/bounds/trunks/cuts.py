"""Inequalities on the levels of the links that leave a set of nodes.

Their capacities `x` must add up to the demand `D` that leaves. That stays true after any rounding that is
subadditive. Where it must hold without the largest of them too, the `x / (x + D)` add up to 1 or more.
"""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.bounds.trunks.subproblem import Cuts
from solver.network.levels import Levels
from solver.network.node_cuts import NodeCuts

MOST_DIVISORS = 3
MOST_TRIED = 1200  # sets, in a round
MOST_FOUND = 50
MOST_KEPT = 150
VIOLATION = 0.01
SLACK = 1e-9  # the share of a demand that a feasible design may leave out as rounding


class Cut(NamedTuple):
    key: bytes
    units: Ints
    worth: Floats  # [unit, level]
    need: float


def packed(cuts: list[Cut], levels: int) -> Cuts:
    return Cuts(
        np.cumsum([0, *(len(cut.units) for cut in cuts)]),
        np.concatenate([np.zeros(0, np.int64), *(cut.units for cut in cuts)]),
        np.concatenate([np.zeros((0, levels)), *(cut.worth for cut in cuts)]),
        np.array([cut.need for cut in cuts], float),
    )


class LevelCutFinder:
    """Searches the sets one node away from those that were tightest in its last round."""

    def __init__(self, levels: Levels, rng: np.random.Generator) -> None:
        self._levels, self._rng, instance = levels, rng, levels.lowering.instance
        self._cuts = NodeCuts(instance, np.isinf(instance.unmet_penalty))
        sizes, counts = np.unique(
            instance.modules.capacity[instance.modules.capacity > 0], return_counts=True
        )
        self._divisors = [0.0, np.inf, *sizes[np.argsort(-counts, kind="stable")[:MOST_DIVISORS]]]
        self._tight = np.eye(instance.num_nodes, dtype=bool)[:MOST_KEPT]
        self.knows_losses, self.work = bool(self._cuts.fragile.any()), 0

    def violated_by(self, usage: Floats) -> list[Cut]:
        instance = self._levels.lowering.instance
        sets = self._candidates(usage)
        crossings = self._cuts.crossings(sets)
        link, level = np.nonzero(
            (usage > 1e-3)[: instance.num_edges] & (self._levels.capacity[: instance.num_edges] > 0)
        )
        cut, entry = np.nonzero(crossings.links[:, link])
        link, level = link[entry], level[entry]
        forms = [(crossings.need, False), (crossings.need_after_loss, True)][: 1 + self.knows_losses]
        kinds = [(need, survives, divisor) for need, survives in forms for divisor in self._divisors]
        capacity, used, fragile = (
            self._levels.capacity[link, level],
            usage[link, level],
            self._cuts.fragile[link],
        )
        sums = np.array(
            [
                np.where(
                    need > 0,
                    np.bincount(
                        cut, used * _worth(capacity, need[cut], divisor, fragile & survives), len(sets)
                    ),
                    np.inf,
                )
                for need, survives, divisor in kinds
            ]
        )
        self.work += 1_000_000 + 8 * len(kinds) * len(cut) + len(sets) * instance.num_commodities * 2
        order = np.argsort(sums.min(axis=0), kind="stable")
        self._tight, found = sets[order[:MOST_KEPT]], self._broken_limits(usage)
        for at in order[:MOST_FOUND]:
            (need, survives, divisor), links = (
                kinds[sums[:, at].argmin()],
                np.flatnonzero(crossings.links[at]),
            )
            if sums[:, at].min() < 1 - VIOLATION:
                worth = _worth(
                    self._levels.capacity[links],
                    need[[at]],
                    divisor,
                    self._cuts.fragile[links, None] & survives,
                )
                found.append(Cut(links.tobytes() + bytes([sums[:, at].argmin()]), links, worth, 1.0))
        return found

    def _broken_limits(self, usage: Floats) -> list[Cut]:
        cuts = []
        for rule, (used, most) in enumerate(zip(*self._levels.limits, strict=True)):
            units, scale = np.flatnonzero(used.any(axis=1)), float((used * usage).sum())
            if scale > max(most, 0):
                cuts.append(Cut(b"rule %d" % rule, units, -used[units] / scale, -most / scale))
        return cuts

    def _candidates(self, usage: Floats) -> Bools:
        instance, rng, links = self._levels.lowering.instance, self._rng, len(self._cuts.fragile)
        opened = (usage * (self._levels.capacity > 0)).sum(axis=1)[:links]
        small = self._cuts.small_cuts(np.flatnonzero(opened > rng.uniform(0.2, 0.6, links)), rng)
        tight, link = np.nonzero(self._tight[:, instance.source] != self._tight[:, instance.target])
        chosen = rng.permutation(len(link))[: MOST_TRIED // 2]
        near, link = self._tight[tight[chosen]], link[chosen]
        near[
            np.arange(len(link)),
            np.where(rng.random(len(link)) < 0.5, instance.source[link], instance.target[link]),
        ] ^= True
        sets = np.concatenate([self._tight, near, rng.permutation(small)[: MOST_TRIED // 2]])
        if not instance.directed:
            sets ^= sets[:, :1].copy()
        distinct: Bools = sets[np.unique(sets @ rng.integers(0, 2**50, sets.shape[1]), return_index=True)[1]]
        return distinct


def _worth(capacity: Floats, need: Floats, divisor: float, fragile: Bools) -> Floats:
    """Each capacity's share in meeting a need. A divisor of 0 only counts links, and inf does not round."""
    need = np.where(need > 0, need, 1) * (1 - SLACK)
    if divisor == 0:
        share = 1.0 * (capacity > 0)
    elif divisor == np.inf:
        share = capacity / need
    else:
        whole, count = np.floor(capacity / divisor), np.ceil(need / divisor)
        rest = np.maximum(need - (count - 1) * divisor, SLACK * need)
        share = (whole + np.minimum((capacity - whole * divisor) / rest, 1)) / count
    share = np.minimum(share, 1)
    worth: Floats = share / (1 + share * fragile)
    return worth
