"""A design as a vector of whole numbers, with its linear costs and rules."""

from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.model.design import RULE_TOLERANCE, Design
from solver.model.instance import Instance


class Rules(NamedTuple):
    """`low <= matrix @ y <= high`."""

    matrix: sparse.csr_array
    low: Floats
    high: Floats
    names: tuple[str | None, ...]  # None for what only keeps modules to their assets

    def picked(self, rows: Ints) -> "Rules":
        return Rules(
            self.matrix[rows], self.low[rows], self.high[rows], tuple(self.names[row] for row in rows)
        )

    def scaled(self) -> "Rules":
        """With entries near 1, for a solver with absolute tolerances. No more is ruled out than before."""
        entries = self.matrix.tocoo()
        limits = np.where(np.isfinite([self.low, self.high]), np.abs([self.low, self.high]), 0).max(axis=0)
        # What alone is far past the limits needs no exact size. Rows with negative entries have limits of 0.
        data = np.minimum(entries.data, np.where(limits > 0, 2 * limits, np.inf)[entries.row])
        largest = np.zeros(len(limits))
        np.maximum.at(largest, entries.row, data)
        unit = np.where(largest > 0, largest, np.where(limits > 0, limits, 1))
        matrix = sparse.csr_array((data / unit[entries.row], (entries.row, entries.col)), entries.shape)
        return Rules(matrix, self.low / unit, self.high / unit, self.names)


class Decisions:
    """Whether each free asset is built, then the count of each module. A design costs `offset + cost @ y`.

    Modules with a fixed count are part of their asset, so their own decisions stay at 0.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, assets, modules = instance, instance.assets, instance.modules
        self.free = np.flatnonzero(assets.decided & ~assets.required & ~assets.forbidden)
        self.asset = np.r_[self.free, modules.asset]  # [decision]
        self.of_asset = np.full(len(assets.ids), -1)  # the decision that builds it, if any
        self.of_asset[self.free] = np.arange(len(self.free))
        self._price = assets.fixed_cost + modules.fixed_total(modules.cost, len(assets.ids))
        self.cost = np.r_[(self._price - assets.closing_cost)[self.free], modules.cost]
        self.upper = np.r_[np.ones(len(self.free)), _most_modules(instance)]
        self.offset = self.design_of(np.zeros(len(self))).fixed_cost

    def __len__(self) -> int:
        return len(self.asset)

    @property
    def least_cost(self) -> float:
        """No design has a lower fixed cost."""
        return self.design_of(self.cost < 0).fixed_cost

    def vector_of(self, design: Design) -> Floats:
        chosen = design.counts * ~self.instance.modules.is_fixed
        vector: Floats = np.r_[design.built[self.free], chosen].astype(float)
        return vector

    def design_of(self, vector: np.ndarray) -> Design:
        built = np.zeros(len(self.of_asset), bool)
        built[self.free] = vector[: len(self.free)] > 0.5
        return Design(self.instance, built, np.rint(vector[len(self.free) :].astype(float)))

    @cached_property
    def rules(self) -> Rules:
        """The instance's rules, then its single sources and its limits on modules."""
        families = self._stated_rules(), self._single_sources(), self._module_totals(), self._module_ties()
        matrix = sparse.vstack([family.matrix for family in families], format="csr")
        matrix.eliminate_zeros()
        return Rules(
            matrix,
            np.concatenate([family.low for family in families]),
            np.concatenate([family.high for family in families]),
            tuple(name for family in families for name in family.names),
        )

    def _stated_rules(self) -> Rules:
        instance, least = self.instance, self.design_of(np.zeros(len(self)))
        spending = np.r_[self._price[self.free], instance.modules.cost]
        counting = np.arange(len(self)) < len(self.free)
        rows = np.zeros((len(instance.rules), len(self)))
        low, high = np.zeros((2, len(rows)))
        for row, rule in enumerate(instance.rules):
            rows[row] = np.isin(self.asset, rule.assets) * (spending if rule.by_cost else counting)
            slack = RULE_TOLERANCE * rule.by_cost
            low[row] = rule.low * (1 - slack) - least.total_of(rule)
            high[row] = rule.high * (1 + slack) - least.total_of(rule)
        return Rules(sparse.csr_array(rows), low, high, tuple(rule.id for rule in instance.rules))

    def _single_sources(self) -> Rules:
        instance = self.instance
        nodes = np.flatnonzero(instance.nodes.single_source)
        edges = self.free[self.free < instance.num_edges]
        edges = edges[instance.nodes.single_source[instance.target[edges]]]
        matrix = self._matrix(
            np.searchsorted(nodes, instance.target[edges]), self.of_asset[edges], 1, len(nodes)
        )
        taken = np.bincount(instance.target, instance.required, instance.num_nodes)[nodes]
        names = tuple(f"single source of {instance.node_ids[node]}" for node in nodes)
        return Rules(matrix, np.full(len(nodes), -np.inf), 1 - taken.astype(float), names)

    def _module_totals(self) -> Rules:
        instance, owner = self.instance, self.instance.modules.asset
        capped = np.flatnonzero(np.isfinite(instance.assets.max_modules[owner]))
        assets, row = np.unique(owner[capped], return_inverse=True)
        matrix = self._matrix(row, len(self.free) + capped, 1, len(assets))
        names = tuple(f"max_modules of {instance.asset_name(asset)}" for asset in assets)
        return self._only_when_built(matrix, assets, instance.assets.max_modules[assets], names)

    def _module_ties(self) -> Rules:
        tied = len(self.free) + np.flatnonzero(self.of_asset[self.instance.modules.asset] >= 0)
        matrix = self._matrix(np.arange(len(tied)), tied, 1, len(tied))
        return self._only_when_built(matrix, self.asset[tied], self.upper[tied], (None,) * len(tied))

    def _only_when_built(
        self, matrix: sparse.csr_array, assets: Ints, most: Floats, names: tuple[str | None, ...]
    ) -> Rules:
        """Each row is at most `most` where its asset is usable, and else 0."""
        most, gate = np.minimum(most, matrix @ self.upper), self.of_asset[assets]
        rows = np.flatnonzero(gate >= 0)
        matrix = matrix - self._matrix(rows, gate[rows], most[rows], len(assets))
        return Rules(matrix, np.full(len(assets), -np.inf), np.where(gate >= 0, 0.0, most), names)

    def _matrix(self, rows: Ints, columns: Ints, values: Floats | int, height: int) -> sparse.csr_array:
        return sparse.csr_array((values * np.ones(len(rows)), (rows, columns)), shape=(height, len(self)))


def _most_modules(instance: Instance) -> Floats:
    """More than hold all demand are of use only to meet a least spending."""
    modules = instance.modules
    shares = instance.availability, instance.nodes.availability
    least_share = np.concatenate([np.where(share > 0, share, 1).min(axis=0) for share in shares])
    step = modules.capacity * least_share[modules.asset]
    useful = np.ceil(instance.demand.sum(axis=1).max() / np.where(step > 0, step, np.inf))
    for rule in instance.rules:
        if rule.by_cost and rule.low > 0:
            counted = np.isin(modules.asset, rule.assets) & (modules.cost > 0)
            useful = np.maximum(useful, np.ceil(rule.low / np.where(counted, modules.cost, np.inf)))
    most = np.minimum(modules.max_count, instance.assets.max_modules[modules.asset])
    is_chosen = ~modules.is_fixed & ~instance.assets.forbidden[modules.asset]
    limit: Floats = np.minimum(np.minimum(useful, most), 2.0**53) * is_chosen
    return limit
