"""A sound design priced again with one thing changed, in only the scenarios that this can affect."""

from dataclasses import replace

import numpy as np

from solver.analysis.costs import moved, routing_costs, scenario_names
from solver.analysis.evaluate import Evaluation
from solver.analysis.inquiry import Inquiry
from solver.analysis.results import Document, difference
from solver.analysis.usage import FULL, Usage, capacities
from solver.arrays import Floats
from solver.model.design import Design
from solver.model.instance import Instance

_NOISE = 1e-13  # of a scenario's cost; one unit's worth can be a very small share of it


class Variations:
    def __init__(self, inquiry: Inquiry, base: Evaluation, usage: Usage) -> None:
        self._base, self._usage, self._halt = base, usage, inquiry.halt
        self._objective = inquiry.options.objective
        instance = base.design.instance
        nodes = replace(instance.nodes, required=np.zeros(instance.num_nodes, bool))
        # So that what is required can be priced without, too, and what is fixed at another size.
        modules = replace(instance.modules, fixed_count=np.full(len(instance.modules), np.inf))
        required = np.zeros(instance.num_edges, bool)
        self._instance = replace(instance, required=required, nodes=nodes, modules=modules)
        self._design = moved(base.design, self._instance)

    def without(self, asset: int) -> Document:
        built = self._design.built.copy()
        built[asset] = False
        return self._changed(replace(self._design, built=built), asset)

    def one_fewer(self, module: int) -> Document | None:
        return self._with_modules(fewer=module) if self._design.counts[module] else None

    def one_more(self, module: int) -> Document | None:
        """Where the asset has room for just one module, this one in place of that one."""
        modules, counts = self._instance.modules, self._design.counts
        own = modules.asset == modules.asset[module]
        room = self._instance.assets.max_modules[modules.asset[module]]
        if counts[module] >= modules.max_count[module]:
            return None
        if counts[own].sum() < room:
            return self._with_modules(more=module)
        if room == 1 and not counts[module]:
            return self._with_modules(fewer=int(np.argmax(counts * own)), more=module)
        return None

    def extra_capacity(self, column: int) -> Document | None:
        """Priced again, because a dual price only bounds the saving: something else may be full as well.

        Where there is room in one optimal routing, more of it saves nothing.
        """
        full, before, probability = self._usage.full(column), self._base.costs, self._instance.probability
        if not (scenarios := np.flatnonzero(full)).size:
            return None
        eased = routing_costs(moved(self._design, _widened(self._instance, column)), scenarios, self._halt)
        savings, after = np.maximum(before[scenarios] - eased, 0), before.copy()
        savings[savings < _NOISE * before[scenarios]] = 0
        after[scenarios] -= savings
        return {
            "expected_saving": float(probability[scenarios] @ savings),
            "objective_saving": self._value(before) - self._value(after),
            "scenarios": [
                {"id": name, "saving": saving}
                for name, saving in zip(scenario_names(self._instance, full), savings.tolist(), strict=True)
            ],
        }

    def _with_modules(self, fewer: int = -1, more: int = -1) -> Document:
        numbers = np.arange(len(self._design.counts))
        counts = self._design.counts - (numbers == fewer) + (numbers == more)
        return self._changed(
            replace(self._design, counts=counts), self._instance.modules.asset[max(fewer, more)]
        )

    def _changed(self, design: Design, asset: int) -> Document:
        """`design` differs from the base in that asset alone."""
        base, probability = self._base, self._instance.probability
        loads, old, new = (
            each[:, asset] for each in (self._usage.loads, self._usage.capacity, capacities(design))
        )
        affected = np.flatnonzero(np.where(new > old, loads >= FULL * old, (new < old) & (loads > new)))
        costs = base.costs.copy()
        costs[affected] = routing_costs(design, affected, self._halt)
        failing = scenario_names(self._instance, np.isinf(costs))
        loss = (
            None if failing or (new >= old).all() else base.trials.first_unsurvived(design, asset, self._halt)
        )
        found: Document = {
            "failing_scenarios": failing,
            "broken_rules": [breach.rule for breach in design.broken_rules()],
            "unsurvived": [loss.id] if loss else [],
            **dict.fromkeys(("objective_change", "expected_routing_cost_change", "risk_change")),
        }
        if failing:
            return found
        running = difference(self._value(costs), self._value(base.costs))
        return found | {
            "objective_change": difference(running, self._design.fixed_cost - design.fixed_cost),
            "expected_routing_cost_change": difference(probability @ costs, probability @ base.costs),
            "risk_change": difference(
                *(self._objective.risk(each, probability) for each in (costs, base.costs))
            ),
        }

    def _value(self, costs: Floats) -> float:
        return self._objective.value(0, costs, self._instance.probability)


def _widened(instance: Instance, column: int) -> Instance:
    """With one more unit of capacity on an edge, a node or a supply."""
    nodes, supplies = instance.nodes, instance.supplies
    unit = np.arange(len(instance.assets.ids) + len(supplies)) == column
    on_edges, on_nodes, on_supplies = np.split(unit, [instance.num_edges, len(instance.assets.ids)])
    return replace(
        instance,
        capacity=instance.capacity + on_edges,
        nodes=replace(nodes, capacity=nodes.capacity + on_nodes),
        supplies=replace(supplies, capacity=supplies.capacity + on_supplies),
    )
