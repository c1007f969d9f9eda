"""How a design uses its edges, nodes, supplies and rules, over all scenarios."""

import numpy as np

from solver.analysis.costs import finite, scenario_names
from solver.analysis.results import Document
from solver.analysis.survival import LossTrials
from solver.arrays import Bools, Floats
from solver.model.design import Design
from solver.model.flows import Flows, assets_of_note

FULL = 1 - 1e-7


class Usage:
    """A column is an asset or, after those, a supply."""

    def __init__(self, design: Design, flows: Flows, trials: LossTrials) -> None:
        self._instance = instance = design.instance
        self._trials = trials
        self.costs = flows.cost_split(instance, design.fixed_cost)
        on_assets = flows.asset_loads(instance)
        self.loads: Floats = np.hstack([on_assets, flows.drawn(instance)])  # [scenario, column]
        self.capacity = capacities(design)
        noted = np.flatnonzero(assets_of_note(design, on_assets.max(axis=0) + trials.worst))
        self.columns = {
            "edges": noted[noted < instance.num_edges].tolist(),
            "nodes": noted[noted >= instance.num_edges].tolist(),
            "supplies": list(range(len(design.built), self.loads.shape[1])),
        }

    def full(self, column: int) -> Bools:
        """[scenario]: open, and with no room left."""
        capacity = self.capacity[:, column]
        return (capacity > 0) & (self.loads[:, column] >= FULL * capacity)

    def documents(self) -> dict[str, list[Document]]:
        return {kind: list(map(self.document, columns)) for kind, columns in self.columns.items()}

    def document(self, column: int) -> Document:
        instance, loads, capacity = self._instance, self.loads[:, column], self.capacity[:, column]
        assets, limited = instance.assets.ids, (capacity > 0) & np.isfinite(capacity)
        return {
            "id": assets[column] if column < len(assets) else instance.supplies.ids[column - len(assets)],
            "peak_load": float(loads.max()),
            "peak_utilisation": finite(min((loads[limited] / capacity[limited]).max(initial=-np.inf), 1)),
            "full_in": scenario_names(instance, self.full(column)),
            **({"survival": self._trials.worst_case(column)} if column < len(assets) else {}),
        }


def capacities(design: Design) -> Floats:
    """[scenario, column]"""
    supply = design.instance.supplies.capacity
    scenarios = range(design.instance.num_scenarios)
    return np.array([np.r_[design.capacity_in(each), supply[each % len(supply)]] for each in scenarios])


def rule_totals(design: Design) -> list[Document]:
    return [
        {
            "id": rule.id,
            "sum": "cost" if rule.by_cost else "count",
            "total": design.total_of(rule),
            "min": finite(rule.low),
            "max": finite(rule.high),
        }
        for rule in design.instance.rules
    ]
