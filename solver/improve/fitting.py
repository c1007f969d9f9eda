"""From loads to the cheapest decisions that hold them."""

import math

import numpy as np

from solver.arrays import Bools, Floats
from solver.network.lowering import Lowering
from solver.network.room import Room

SPARE = 1e-9  # a load may pass a capacity by this share, as rounding
MOST_COUNTS_TRIED = 30  # of each kind of module


class Fitter:
    """Keeps to the limits on modules and to single sources, and knows nothing of the other rules."""

    def __init__(self, lowering: Lowering) -> None:
        self._lowering, self._decisions = lowering, lowering.decisions
        modules, first = lowering.instance.modules, len(lowering.decisions.free)
        self._kinds: dict[
            int, list[tuple[int, float, float]]
        ] = {}  # decision, capacity and cost; best rate first
        useful = np.flatnonzero(modules.capacity > 0)
        for module in useful[
            np.argsort(modules.cost[useful] / modules.capacity[useful], kind="stable")
        ].tolist():
            kind = first + module, float(modules.capacity[module]), float(modules.cost[module])
            self._kinds.setdefault(int(modules.asset[module]), []).append(kind)

    def fitted(self, loads: Floats, room: Room, start: Floats | None = None) -> Floats:
        """For `loads[scenario|1, edge]`. Nothing is taken from `start`, but for a second source."""
        lowering, decisions = self._lowering, self._decisions
        vector = (decisions.cost < 0).astype(float) if start is None else start.copy()
        beyond = (loads * (1 - SPARE) - room.own) / np.where(room.share > 0, room.share, 1)
        need = np.where(room.share > 0, beyond, 0).max(axis=0)
        short = np.flatnonzero(need > room.modules @ vector)
        for edge in short[np.argsort(need[short])].tolist():
            self.install(vector, int(lowering.layout.asset[edge]), float(need[edge]))
        gates = np.where(need > 0, lowering.gate, room.gate)[loads.max(axis=0) > 0]
        vector[gates[gates >= 0]] = 1
        vector[decisions.of_asset[self._second_sources(vector, loads.sum(axis=0))]] = 0
        return decisions.vector_of(decisions.design_of(vector))

    def install(self, vector: Floats, asset: int, need: float) -> None:
        """Give an asset the cheapest modules that hold `need`, or else the largest."""
        kinds = self._kinds.get(asset, [])
        counts = self._cheapest(kinds, need, float(self._lowering.instance.assets.max_modules[asset]))[1]
        columns = [decision for decision, _, _ in kinds]
        vector[columns] = self._lowering.largest[columns] if counts is None else counts

    def _cheapest(
        self, kinds: list[tuple[int, float, float]], need: float, most: float, limit: float = math.inf
    ) -> tuple[float, list[int] | None]:
        """The cost and the counts; None where nothing holds `need` for less than `limit`."""
        if need <= 0:
            return 0.0, [0] * len(kinds)
        best: list[int] | None = None
        if kinds and need * kinds[0][2] / kinds[0][1] < limit:
            (decision, capacity, cost), *others = kinds
            highest = int(min(math.ceil(need / capacity), self._decisions.upper[decision], most))
            for count in range(highest, max(highest - MOST_COUNTS_TRIED, -1), -1):
                rest, counts = self._cheapest(
                    others, need - count * capacity, most - count, limit - count * cost
                )
                if counts is not None and count * cost + rest < limit:
                    limit, best = count * cost + rest, [count, *counts]
        return limit, best

    def _second_sources(self, vector: Floats, loads: Floats) -> np.ndarray:
        """The built links into single-sourced nodes, but for the one with most load."""
        instance = self._lowering.instance
        built: Bools = self._decisions.design_of(vector).built[: instance.num_edges]
        links = np.flatnonzero(built & instance.nodes.single_source[instance.target])
        links = links[np.lexsort((-loads[links], ~instance.required[links], instance.target[links]))]
        seconds = links[1:][instance.target[links[1:]] == instance.target[links[:-1]]]
        return np.extract(~instance.required[seconds], seconds)
