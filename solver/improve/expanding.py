"""Adding capacity to a design until it carries every scenario and survives every loss."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.improve.fitting import Fitter
from solver.network.lowering import Lowering
from solver.network.problem import Problem
from solver.network.room import Room
from solver.routing.router import HaltedError
from solver.routing.sketch import Sketcher

NOISE = 0.2


class Expander:
    """Routes over each edge twice: over the room that it has for nothing, and over more at a price."""

    def __init__(self, lowering: Lowering, rng: np.random.Generator, halt: Ints, clock: Ints) -> None:
        self._lowering, self._rng, self._halt = lowering, rng, halt
        self._fitter, problem = Fitter(lowering), lowering.costless
        self._must_deliver = problem
        self._doubled = replace(
            problem,
            tail=np.tile(problem.tail, 2),
            head=np.tile(problem.head, 2),
            fixed_cost=np.tile(problem.fixed_cost, 2),
            required=np.tile(problem.required, 2),
            forbidden=np.tile(problem.forbidden, 2),
            capacity=np.tile(problem.capacity, 2),
            unit_cost=np.ones((1, 2 * len(problem.tail), 1)),
        )
        self._sketcher = Sketcher(self._doubled, halt, clock)
        steps, self._rate = lowering.room.modules.tocoo(), np.full(problem.num_edges, np.inf)
        np.minimum.at(
            self._rate, steps.row, lowering.decisions.cost[steps.col] / np.maximum(steps.data, 1e-300)
        )
        self._rate[np.isinf(self._rate)] = 0

    def expanded(self, vector: Floats) -> Floats | None:
        """None where even the largest design seems to fall short."""
        for problem, room in self._requirements():
            if self._halt[0]:
                raise HaltedError
            total = problem.demand.sum(axis=1)
            held = room.capacity(vector, total)
            capacity = np.c_[held, np.maximum(np.minimum(problem.capacity, total) - held, 0)]
            lengths = self._lengths(vector, room, np.minimum(problem.capacity[0], 0.1 * total))
            doubled = replace(
                self._doubled.with_scenarios(np.zeros(1, np.int64), np.ones(1)),
                demand=problem.demand,
                capacity=capacity,
                unit_cost=lengths,
            )
            sketch = self._sketcher.sketch(doubled, doubled.allowed & (capacity[0] > 0))
            if sketch.short[0]:
                return None
            kept, added = np.split(sketch.load[0], 2)
            if (added > 1e-9 * total).any():
                vector = self._fitter.fitted(
                    np.where(added > 1e-9 * total, kept + added, 0)[None], room, vector
                )
        return vector

    def _lengths(self, vector: Floats, room: Room, usual_load: Floats) -> Floats:
        """[1, arc, 1], at most 1: next to nothing for room at hand, and else about what more costs a unit."""
        entry = np.append(np.maximum(self._lowering.decisions.cost, 0), 0)[room.gate] * (
            1 - room.opening(vector)
        )
        price = (self._rate + entry / np.where(usual_load > 0, usual_load, np.inf)) * self._rng.lognormal(
            0, NOISE, len(entry)
        )
        usual = np.median(price[price > 0]) if price.any() else 1.0
        lengths = np.r_[np.zeros(len(price)), np.clip(price / (1000 * usual), 1e-5, 1)] + 1e-6
        return np.repeat(np.minimum(lengths, 1), self._doubled.ways)[None, :, None]

    def _requirements(self) -> Iterator[tuple[Problem, Room]]:
        """One scenario at a time, the busiest first, and then the losses in any order."""
        lowering, problem = self._lowering, self._must_deliver
        totals = problem.demand.sum(axis=1)
        for scenario in np.argsort(-totals, kind="stable")[: np.count_nonzero(totals)]:
            yield (
                problem.with_scenarios(np.array([scenario]), np.ones(1)),
                lowering.room.in_scenario(scenario),
            )
        for case in self._rng.permutation(len(lowering.cases.loss)):
            cases = lowering.cases.picked(np.array([case]))
            yield lowering.after(cases, problem.capacity), lowering.room_after(cases)
