"""Trading capacity against routing costs and penalties, a level or two at a time, as the duals suggest."""

import numpy as np

from solver.arrays import Floats, Ints
from solver.improve.trunks.metrics import Metrics
from solver.model.objective import Objective
from solver.network.levels import Levels
from solver.network.problem import Problem
from solver.routing.sketch import Sketcher

NOISE = 0.5
MOST_LOWERED = 4  # in one move, to pay for a rise under a rule


class Retuner:
    """For one thread."""

    def __init__(
        self,
        levels: Levels,
        problem: Problem,
        objective: Objective,
        rng: np.random.Generator,
        halt: Ints,
        clock: Ints,
    ) -> None:
        self._levels, self._problem, self._objective = levels, problem, objective
        self._rng, self._halt, self._clock = rng, halt, clock
        self._sketcher = Sketcher(problem, halt, clock)
        self._metrics = Metrics(levels, problem.without_costs(), halt, clock)

    def retuned(self, chosen: Ints, moves: int) -> Ints:
        """Levels that seem no worse, after so many moves tried."""
        levels, metrics, (value, worth) = self._levels, self._metrics, self._value(chosen)
        tried = {chosen.tobytes()}
        for _ in range(moves):
            trial = self._moved(chosen, worth)
            self._clock[0] += 100_000
            is_short = (metrics.rows @ levels.at(levels.capacity, trial) < metrics.needs).any()
            if self._halt[0] or is_short or trial.tobytes() in tried or levels.passes_a_limit(trial):
                continue
            tried.add(trial.tobytes())
            new_value, new_worth = self._value(trial)
            if new_value == np.inf:
                metrics.carries(trial)  # to learn why
            elif new_value < value and (not levels.lowering.cases.loss.size or metrics.carries(trial)):
                chosen, value, worth = trial, new_value, new_worth
        return chosen

    def _value(self, chosen: Ints) -> tuple[float, Floats]:
        """About the objective, and at most what one more unit of each unit's capacity would save."""
        levels, problem, design = self._levels, self._problem, self._levels.design_of(chosen)
        sketch = self._sketcher.sketch(
            problem.with_capacity(levels.lowering.capacity_of(design)), levels.lowering.edges_of(design)
        )
        costs, price = problem.base_cost + sketch.costs, np.where(np.isfinite(sketch.price), sketch.price, 0)
        worth = np.bincount(levels.unit, self._objective.weights(costs, problem.probability) @ price)
        value = self._objective.value(design.fixed_cost, costs, problem.probability)
        self._clock[0] += 200_000
        return np.inf if sketch.short.any() else value, worth.astype(float)

    def _moved(self, chosen: Ints, worth: Floats) -> Ints:
        """Raise a unit, lower one, or both; and lower more while a rule's max is passed."""
        trial, kind = chosen.copy(), self._rng.integers(3)
        if kind != 0:
            self._step(trial, worth, int(self._rng.integers(1, 3)), np.zeros(len(trial), bool))
        for lowered in range(MOST_LOWERED):
            if (lowered == 0 and kind != 1) or self._levels.passes_a_limit(trial):
                self._step(trial, worth, -1, trial > chosen)
        return trial

    def _step(self, trial: Ints, worth: Floats, step: int, barred: np.ndarray) -> None:
        """Move the unit for which that promises most for its cost, with some luck."""
        levels = self._levels
        moved = np.clip(trial + step, 0, levels.count - 1)
        paid = np.abs(levels.at(levels.cost, moved) - levels.at(levels.cost, trial))
        held = np.abs(levels.at(levels.capacity, moved) - levels.at(levels.capacity, trial))
        units = np.flatnonzero((moved != trial) & ~barred & (levels.at(levels.capacity, trial) > 0))
        if len(units):
            ratio = (worth * held)[units] / np.maximum(paid[units], 1e-300)
            score = np.sign(step) * np.log(ratio + 0.1) + self._rng.gumbel(0, NOISE, len(units))
            trial[units[score.argmax()]] = moved[units[score.argmax()]]
