"""The costs that every design pays. They would swamp the gap, so a solve stops on the gap in the rest."""

import numpy as np

from solver.arrays import Floats
from solver.model.design import Design
from solver.model.objective import Objective
from solver.model.solution import Unavoidable
from solver.network.lowering import Lowering
from solver.routing.pricing import Pricing
from solver.wording import amount, named

DOMINANT = 0.9  # the share of the objective from which even ordinary routing is set aside
DWARFS = 1000.0
MOST_GIANTS = 5


class Floor:
    """`largest` is the routing of the largest design, where that was worth finding: none routes for less."""

    def __init__(self, lowering: Lowering, objective: Objective, largest: Pricing | None = None) -> None:
        instance = self._instance = lowering.instance
        self._fixed_cost = lowering.decisions.least_cost
        self._costs = largest.costs if largest else np.zeros(instance.num_scenarios)
        self._unmet = largest.unmet if largest else np.zeros_like(instance.demand)
        penalty = lowering.problem.unmet_penalty
        self._penalties: Floats = self._unmet @ np.where(np.isfinite(penalty), penalty, 0)
        self._with_routing = objective.value(self._fixed_cost, self._costs, instance.probability)
        self._with_penalties = objective.value(self._fixed_cost, self._penalties, instance.probability)
        self.bound = self._fixed_cost + float(
            objective.weights(self._costs, instance.probability) @ self._costs
        )

    def avoidable(self, design: Design, value: float) -> float:
        """The part of a design's objective that the gap is measured on."""
        is_dominant = self._with_routing > DOMINANT * value
        rest = abs(value - (self._with_routing if is_dominant else self._with_penalties))
        # A few giant fixed costs may be unavoidable too, which only the search can show.
        giants = -np.sort(-design.spent[~self._instance.assets.required])[:MOST_GIANTS]
        others = rest - np.cumsum(giants)
        dwarfed = others[(others > 1e-12 * value) & (giants > DWARFS * others)]
        return float(dwarfed[0]) if len(dwarfed) else min(rest, value)

    def account(self, value: float) -> Unavoidable | None:
        """None unless some demand always goes short, or the floor is nearly all of the objective."""
        instance = self._instance
        routing, penalties = (float(instance.probability @ each) for each in (self._costs, self._penalties))
        cost = self._fixed_cost + routing
        if not penalties and not 0 < 0.99 * value <= cost:
            return None
        short = [instance.commodity_ids[each] for each in np.flatnonzero(instance.probability @ self._unmet)]
        parts = [
            f"{amount(self._fixed_cost)} in fixed costs" if self._fixed_cost else "",
            f"{amount(routing - penalties)} for routing" if routing > penalties else "",
            f"{amount(penalties)} in penalties, since {named(short)} goes short with everything built"
            * bool(short),
        ]
        summary = f"No design costs less than {amount(cost)}: {', and '.join(filter(None, parts))}."
        return Unavoidable(cost, f"{summary} The search stops on the gap in the rest.", tuple(short))
