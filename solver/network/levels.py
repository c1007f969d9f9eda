"""Each asset's decisions as one choice: closed, or open with the cheapest modules for some capacity."""

from functools import cached_property

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.design import Design
from solver.network.lowering import Lowering

MOST_LEVELS = 100
MOST_MIXES = 20_000
MOST_RULES = 20


class TooManyMixesError(Exception):
    """An asset's modules are too small beside the demand to list their mixes."""


class Levels:
    """A unit is a link, a split node or a supply, with its edges from `first[unit]`. Links come first.

    Tables are [unit, level], by rising capacity, and repeat a unit's last level. Whatever a design gives a
    unit, some level has as much useful capacity for a `least_cost` that is no higher.
    """

    def __init__(self, lowering: Lowering) -> None:
        self.lowering, layout, decisions = lowering, lowering.layout, lowering.decisions
        links = lowering.instance.num_edges
        self.unit = np.r_[layout.link, links + np.arange(len(layout.asset) - len(layout.link))]  # [edge]
        self.first = np.searchsorted(self.unit, np.arange(self.unit[-1] + 2))
        edge = self.first[:-1]
        self.asset, self._gate = layout.asset[edge], lowering.gate[edge]
        self._total = float(lowering.instance.demand.sum(axis=1).max())
        own = np.where(lowering.forbidden, 0, layout.own_capacity.max(axis=0))[edge]
        owners = lowering.instance.modules.asset
        self._modules = [np.flatnonzero(owners == asset) for asset in self.asset]
        self._mixes, tables = zip(*map(self._list, range(len(edge)), own), strict=True)
        self.count = np.array([len(mixes) for mixes in self._mixes])
        padded = np.minimum(np.arange(self.count.max()), self.count[:, None] - 1)
        whole = np.array([table[:, at] for table, at in zip(tables, padded, strict=True)])
        self.opening, self.extra, self.module_cost, self._least_module_cost = whole.transpose(1, 0, 2).copy()
        building = np.append(decisions.cost, 0)[self._gate, None] * self.opening
        self.cost, self.least_cost = building + self.module_cost, building + self._least_module_cost
        # In the best scenario. Unlimited is as good as all demand, even where little of it is available.
        least_share = np.where(layout.availability > 0, layout.availability, 1).min(axis=0)[edge]
        self.capacity = np.minimum(own, self._total / least_share)[:, None] * self.opening + self.extra

    def __len__(self) -> int:
        return len(self.count)

    @cached_property
    def closable(self) -> Bools:
        """[unit]: the links that a design may give some capacity, or none."""
        is_link = np.arange(len(self)) < self.lowering.instance.num_edges
        closable: Bools = is_link & (self.capacity[:, 0] == 0) & (self.capacity[:, -1] > 0)
        return closable

    @cached_property
    def idle(self) -> Ints:
        """[unit]: the cheapest level, which closing costs can make an open one."""
        idle: Ints = self.cost.argmin(axis=1)
        return idle

    @cached_property
    def rate(self) -> Floats:
        """[unit]: the least price of capacity in modules, or in all where it has none; above 0."""
        paid = np.where(self.extra[:, -1:] > 0, self.module_cost, np.maximum(self.cost, 0))
        held = np.where(self.extra[:, -1:] > 0, self.extra, self.capacity)
        rate: Floats = np.divide(paid, held, out=np.full(held.shape, np.inf), where=held > 0).min(axis=1)
        rate[np.isinf(rate)] = 0
        return rate + 1e-6 * (float(np.median(rate)) or 1e-3)

    @cached_property
    def limits(self) -> tuple[Floats, Floats]:
        """The first rules with a `max`: at least what each level uses, [rule, unit, level], and the max."""
        instance, rules = self.lowering.instance, self.lowering.decisions.rules
        rows = np.flatnonzero(np.isfinite(rules.high[: len(instance.rules)]))[:MOST_RULES]
        used = np.zeros((len(rows), *self.cost.shape))
        for table, row in zip(used, rows, strict=True):
            rule, entries = instance.rules[row], np.append(rules.matrix[[row]].toarray(), 0)
            table += entries[self._gate, None] * self.opening
            table += (np.isin(self.asset, rule.assets) * rule.by_cost)[:, None] * self._least_module_cost
        return used, rules.high[rows]

    def at(self, table: Floats, chosen: Ints) -> Floats:
        picked: Floats = table[np.arange(len(self)), chosen]
        return picked

    def passes_a_limit(self, chosen: Ints) -> bool:
        used, most = self.limits
        return bool((used[:, np.arange(len(self)), chosen].sum(axis=1) > most).any())

    def holding(self, loads: Floats) -> Ints:
        """The cheapest levels for `loads[unit]`, or else the largest."""
        lowest = (self.capacity < loads[:, None] * (1 - 1e-9)).sum(axis=1)
        chosen: Ints = np.clip(lowest, self.idle, self.count - 1)
        return chosen

    def of_design(self, design: Design) -> Ints:
        decisions = self.lowering.decisions
        vector = decisions.vector_of(design)
        extra = (self.lowering.room.modules @ vector)[self.first[:-1]]
        is_open = np.append(vector, 1)[self._gate]
        is_less = (self.extra < extra[:, None] * (1 - 1e-9)) | (self.opening < is_open[:, None])
        is_useless = (self.capacity[:, 0] == 0) & (extra == 0) & (self.extra[:, 1:2] > 0).any(axis=1)
        chosen: Ints = np.where(is_useless, 0, np.minimum(is_less.sum(axis=1), self.count - 1))
        return chosen

    def design_of(self, chosen: Ints) -> Design:
        instance = self.lowering.instance
        built, counts = (
            np.zeros(len(instance.assets.ids) + 1, bool),
            np.zeros(len(instance.modules), np.int64),
        )
        built[self.asset] = self.at(self.opening, chosen) > 0
        for unit in np.flatnonzero(chosen):
            counts[self._modules[unit]] = self._mixes[unit][chosen[unit]]
        return Design(instance, built[:-1], counts)

    def _list(self, unit: int, own: float) -> tuple[Floats, Floats]:
        """Its counts, [level, module], and the rows of its tables."""
        lowering, members = self.lowering, self._modules[unit]
        modules, decisions = lowering.instance.modules, lowering.decisions
        share = lowering.layout.availability[:, self.first[unit]]
        mixes = _cheapest_mixes(
            modules.capacity[members],
            modules.cost[members],
            decisions.upper[len(decisions.free) + members],
            lowering.instance.assets.max_modules[self.asset[unit]],
            self._total / share[share > 0].min(initial=1),
        )
        least = mixes @ modules.cost[members]
        if len(mixes) > MOST_LEVELS:
            # A level stands for those left out below it, so its least cost is that of the first of them.
            half = MOST_LEVELS // 2
            kept = np.unique(np.r_[:half, np.rint(np.geomspace(half, len(mixes) - 1, half))]).astype(np.int64)
            mixes, least = mixes[kept], least[np.r_[0, kept[:-1] + 1]]
        opening = np.ones(len(mixes))
        if self._gate[unit] >= 0:
            # Being open with no capacity is of use only to escape a closing cost.
            skip = int(own == 0 and len(mixes) > 1 and decisions.cost[self._gate[unit]] >= 0)
            skip *= not mixes[0].any()
            mixes = np.r_[np.zeros((1, len(members))), mixes[skip:]]
            opening, least = np.r_[0, opening[skip:]], np.r_[0, least[skip:]]
        return mixes, np.array(
            [opening, mixes @ modules.capacity[members], mixes @ modules.cost[members], least]
        )


def _cheapest_mixes(capacity: Floats, cost: Floats, upper: Floats, most: float, enough: float) -> Floats:
    """[mix, module], by rising capacity and cost: those that no other mix of at most `most` modules beats."""

    def unbeaten(mixes: Floats) -> Floats:
        held, paid = np.minimum(mixes @ capacity, enough), mixes @ cost
        order = np.lexsort((paid, -held))
        is_cheaper = paid[order] < np.minimum.accumulate(np.r_[np.inf, paid[order][:-1]])
        kept: Floats = mixes[order[is_cheaper][::-1]]
        return kept

    mixes = np.zeros((1, len(capacity)))
    for module, left in enumerate(upper.tolist()):
        bundle = 1.0  # bundles of 1, 2, 4 and so on make up any count
        while left > 0:
            more = mixes.copy()
            more[:, module] += min(bundle, left)
            left, bundle = left - bundle, 2 * bundle
            mixes = np.concatenate([mixes, more[more.sum(axis=1) <= most]])
            sizes = mixes.sum(axis=1) * (most < upper.sum())
            mixes = np.concatenate([unbeaten(mixes[sizes == size]) for size in set(sizes.tolist())])
            if len(mixes) > MOST_MIXES:
                raise TooManyMixesError
    return unbeaten(mixes)
