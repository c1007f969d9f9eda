"""The modules for a topology: the cheapest that meet its cut-sets, and what the scenario LPs add to those."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.arrays import Bools, Floats, Ints
from solver.draws import new_dice
from solver.improve.trunks.level_search import Choice, Demands, Watched, cheapen
from solver.improve.trunks.metrics import Metrics
from solver.model.design import Design
from solver.network.levels import Levels
from solver.network.node_cuts import NodeCuts
from solver.network.problem import Problem

WORK_PER_LINK = 20_000
MOST_WATCHED = 2000
MOST_ROUNDS = 80
PATIENT_ROUNDS = 25


class Sizer:
    """For one thread. It keeps what it learns of feasibility between topologies."""

    def __init__(
        self,
        levels: Levels,
        problem: Problem,
        served: Bools,
        rng: np.random.Generator,
        halt: Ints,
        clock: Ints,
    ) -> None:
        """It makes room for the `served[commodity]`, whatever their penalties."""
        self._levels, self._rng, self._halt, self._clock = levels, rng, halt, clock
        self._cuts = NodeCuts(levels.lowering.instance, served)
        needs = replace(problem, unmet_penalty=np.where(served, np.inf, 0)).without_costs()
        self._metrics = Metrics(levels, needs, halt, clock)
        first = (levels.capacity > levels.capacity[:, :1]).argmax(axis=1)
        steps = (levels.at(levels.capacity, first) - levels.capacity[:, 0])[levels.closable]
        self._grain = float(np.median(steps))
        self._fine = float(np.median(np.abs(levels.at(levels.cost, first))[levels.closable])) or 1.0

    def sized(self, links: Bools, start: Ints, limit: float, work: int) -> Ints | None:
        """Levels on `links[unit]` that seem to carry everything, and cost less than `limit`."""
        levels = self._levels
        units = np.flatnonzero(links | ~levels.closable)
        cut_rows, cut_needs = self._cut_sets(units)
        chosen = np.where(links | ~levels.closable, start, levels.idle)
        limit -= levels.at(levels.cost, chosen).sum() - levels.at(levels.cost, chosen)[units].sum()
        for done in range(MOST_ROUNDS):
            rows, needs = self._metrics.rows[:, units], self._metrics.needs
            rows = sparse.vstack([cut_rows, sparse.csr_array(rows)], format="csr")
            # Each new optimum tends to break some row not yet known; levels that only rise soon break none.
            floor = chosen[units] * (done >= PATIENT_ROUNDS)
            found = self._cheapest(units, floor, chosen[units], rows, np.r_[cut_needs, needs], work)
            if found is None or found[0] >= limit:
                return None
            chosen[units] = found[1]
            if self._metrics.carries(chosen):
                return chosen
        return None

    def resized(self, design: Design) -> Design | None:
        """With the same links, or fewer."""
        start = self._levels.of_design(design)
        links = self._levels.at(self._levels.capacity, start) > 0
        chosen = self.sized(links, start, np.inf, WORK_PER_LINK * int(links.sum() + 1))
        return None if chosen is None else self._levels.design_of(chosen)

    def _cut_sets(self, units: Ints) -> tuple[sparse.csr_array, Floats]:
        """Each small cut whole, and without each of its fragile links."""
        links = units[units < len(self._cuts.fragile)]
        crossings = self._cuts.crossings(self._cuts.small_cuts(links, self._rng))
        rows = np.zeros((len(crossings.need), len(units)), bool)
        rows[:, : len(links)] = crossings.links[:, links]
        cut, lost = np.nonzero(crossings.links[:, links] & self._cuts.fragile[links])
        after = rows[cut]
        after[np.arange(len(cut)), lost] = False
        self._clock[0] += 300_000 + len(rows) * (
            self._levels.lowering.problem.num_commodities + 5 * len(units)
        )
        return sparse.csr_array(np.r_[rows, after], dtype=float), np.r_[
            crossings.need, crossings.need_after_loss[cut]
        ]

    def _cheapest(
        self, units: Ints, floor: Ints, start: Ints, rows: sparse.csr_array, needs: Floats, work: int
    ) -> tuple[float, Ints] | None:
        levels, shape = self._levels, (len(units), MOST_WATCHED)
        if (rows @ levels.capacity[units, -1] < needs * (1 - 1e-9)).any():
            return None
        demands = Demands(
            rows.indptr.astype(np.int64), rows.indices.astype(np.int64), rows.data, needs / self._grain
        )
        watched = Watched(
            np.zeros(len(units) + 1, np.int64),
            np.empty(shape, np.uint32),
            np.empty(shape),
            np.empty(MOST_WATCHED),
            np.empty(MOST_WATCHED),
        )
        choice = Choice(
            levels.capacity[units] / self._grain,
            levels.cost[units],
            floor,
            levels.count[units],
            start,
            start.copy(),
        )
        cost = cheapen(demands, watched, choice, self._fine, work, new_dice(self._rng), self._halt)
        self._clock[0] += work + 200_000
        return (cost, choice.best) if cost < np.inf else None
