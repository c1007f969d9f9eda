"""What a design carries after each loss that it must survive, on the cheapest routes that are left."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from solver.analysis.costs import finite, moved, priced_groups, routing_costs
from solver.analysis.results import Document
from solver.arrays import Floats, Ints
from solver.model.assets import Loss
from solver.model.design import Design


class LossTrials:
    """Tries one loss after another, and keeps each asset's worst load."""

    def __init__(self, design: Design) -> None:
        self._design, size = design, len(design.built)
        self.losses = _losses_that_differ(design)
        self.peaks: list[Floats] = []  # [loss tried][asset], over the scenarios
        self.unsurvived: list[tuple[Loss, int]] = []  # with the scenario
        self.worst = np.zeros(size)  # [asset]
        self._cause = np.full((size, 2), -1)  # [asset]: the loss and the scenario of its worst load

    def try_each(self, halt: Ints | None) -> Iterator[None]:
        """Pauses after each loss."""
        scenarios = np.array(self._design.instance.survival.scenarios, np.int64)
        for number, loss in enumerate(self.losses):
            hit, peak = after_loss(self._design, loss), np.zeros(len(self.worst))
            for group, pricing in priced_groups(hit, scenarios, halt):
                if pricing is None:
                    self.unsurvived += [(loss, scenario) for scenario in group.tolist()]
                    continue
                loads = pricing.flows.asset_loads(hit.instance.with_scenarios(group, np.ones(len(group))))
                peak = np.maximum(peak, loads.max(axis=0))
                worse = peak > self.worst * (1 + 1e-9)
                self.worst[worse] = peak[worse]
                self._cause[worse, 0], self._cause[worse, 1] = number, group[loads.argmax(axis=0)[worse]]
            self.peaks.append(peak)
            yield

    def first_unsurvived(self, weaker: Design, asset: int, halt: Ints | None) -> Loss | None:
        """Of a design that differs from the one tried in that asset alone. The likeliest are tried first."""
        scenarios = np.array(weaker.instance.survival.scenarios, np.int64)
        loads = np.array([peak[asset] for peak in self.peaks])
        for number in map(int, np.argsort(-loads, kind="stable")[: np.count_nonzero(loads)]):
            if np.isinf(routing_costs(after_loss(weaker, self.losses[number]), scenarios, halt)).any():
                return self.losses[number]
        return None

    def worst_case(self, asset: int) -> Document | None:
        loss, scenario = self._cause[asset].tolist()
        if loss < 0:
            return None
        load = float(self.worst[asset])
        capacity = finite(after_loss(self._design, self.losses[loss]).capacity_in(scenario)[asset])
        return {
            "load": load,
            "capacity": capacity,
            "utilisation": min(load / capacity, 1.0) if capacity else None,
            "loss": loss_name(self.losses[loss]),
            "scenario": self._design.instance.scenario_ids[scenario],
        }


def loss_name(loss: Loss) -> str | None:
    """None for the loss of what the design does not hold."""
    return loss.id if loss.assets else None


def after_loss(design: Design, loss: Loss) -> Design:
    """The design on an instance that lacks what is lost, and demands in full what must still be delivered."""
    instance, nodes = design.instance, design.instance.nodes
    left = np.ones(len(design.built))
    left[list(loss.assets)] = 0
    edges_left, nodes_left = np.split(left, [instance.num_edges])
    is_owed = nodes_left[instance.destination] * np.append(nodes_left, 1)[instance.origin]
    any_source = np.zeros(instance.num_nodes, bool)
    hit = replace(
        instance,
        demand=instance.demand * instance.survival.share * is_owed,
        unmet_penalty=np.full(instance.num_commodities, np.inf),
        availability=instance.availability * edges_left,
        nodes=replace(nodes, availability=nodes.availability * nodes_left, single_source=any_source),
    )
    return moved(design, hit)


def valid_costs(design: Design, halt: Ints | None = None) -> Floats:
    """[scenario]: the routing cost, or inf where the design would not do if that were the only scenario."""
    if design.broken_rules():
        return np.full(design.instance.num_scenarios, np.inf)
    costs = routing_costs(design, halt=halt)
    scenarios = np.array(design.instance.survival.scenarios, np.int64)
    for loss in _losses_that_differ(design):
        scenarios = scenarios[np.isfinite(costs[scenarios])]
        costs[scenarios[np.isinf(routing_costs(after_loss(design, loss), scenarios, halt))]] = np.inf
    return costs


def _losses_that_differ(design: Design) -> list[Loss]:
    """Losing an edge that is not there changes nothing. A lost node always excuses its demand."""
    instance, distinct = design.instance, dict[tuple[int, ...], Loss]()
    matters = design.usable | instance.assets.assignable
    matters[instance.num_edges :] = True
    for loss in instance.survival.losses if instance.survival.scenarios else ():
        assets = tuple(sorted(asset for asset in loss.assets if matters[asset]))
        distinct.setdefault(assets, Loss(loss.id, assets))
    return sorted(distinct.values(), key=lambda loss: bool(loss.assets))
