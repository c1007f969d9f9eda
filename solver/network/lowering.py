"""The one place where the planner's model becomes arcs, resources and rules."""

from dataclasses import replace
from functools import cached_property
from typing import NamedTuple

import numpy as np
from scipy import sparse

from solver.arrays import Bools, Floats, Ints
from solver.model.design import Design
from solver.model.instance import Instance
from solver.network.decisions import Decisions
from solver.network.layout import Layout
from solver.network.problem import Problem
from solver.network.room import Room


class Cases(NamedTuple):
    """Scenarios after a loss: they cost nothing, and all their demand must be delivered."""

    scenario: Ints  # [case]
    loss: Ints  # [case]

    def picked(self, cases: Ints | slice) -> "Cases":
        return Cases(self.scenario[cases], self.loss[cases])


class Lowering:
    """An instance as a `problem` at its largest, the `decisions`, and the `room` that they make."""

    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.layout = Layout(instance)
        self.decisions = Decisions(instance)
        self.gate = self.by_edge(self.decisions.of_asset, -1)  # the decision that opens an edge, if any
        self.forbidden = self.by_edge(instance.assets.forbidden, False)
        self.assignable = self.by_edge(instance.assets.assignable, False)

    def by_edge(self, by_asset: np.ndarray, for_supplies: float) -> np.ndarray:
        values: np.ndarray = np.append(by_asset, for_supplies)[self.layout.asset]
        return values

    @cached_property
    def room(self) -> Room:
        decisions, modules, asset = self.decisions, self.instance.modules, self.layout.asset
        columns = len(decisions.free) + np.arange(len(modules))
        shape = len(decisions.of_asset) + 1, len(decisions)
        steps = sparse.csr_array((modules.capacity, (modules.asset, columns)), shape=shape)[asset]
        own = np.where(self.forbidden, 0, self._available(self.layout.own_capacity))
        return Room(self.gate, own, self.layout.availability, steps)

    @cached_property
    def problem(self) -> Problem:
        """Every edge at its largest, and at the least cost of having any capacity there."""
        instance, layout, decisions = self.instance, self.layout, self.decisions
        unit_cost, modules = layout.unit_cost(), instance.modules
        entry_cost = np.full(len(decisions.of_asset), np.inf)
        np.minimum.at(entry_cost, modules.asset, modules.cost)
        entry_cost = self.by_edge(entry_cost, np.inf)
        needs_module = np.isfinite(entry_cost) & ~layout.own_capacity.any(axis=0)
        return Problem(
            num_nodes=layout.num_nodes,
            ways=layout.ways,
            tail=layout.tail,
            head=layout.head,
            fixed_cost=np.append(np.maximum(decisions.cost, 0), 0)[self.gate]
            + np.where(needs_module, entry_cost, 0),
            required=(self.gate < 0) & ~self.forbidden & ~needs_module,
            forbidden=self.forbidden,
            origin=layout.origin,
            destination=layout.destination,
            cost_class=instance.cost_class * (unit_cost.shape[2] > 1),
            unmet_penalty=instance.unmet_penalty * instance.horizon,
            probability=instance.probability,
            demand=instance.demand,
            capacity=self._available(layout.own_capacity + self.room.modules @ self.largest),
            unit_cost=unit_cost,
            base_cost=np.zeros(instance.num_scenarios),
        )

    @cached_property
    def costless(self) -> Problem:
        """`problem` as a question of feasibility alone."""
        return self.problem.without_costs()

    @cached_property
    def largest(self) -> Floats:
        """The decisions that give every asset the most capacity that it may have, whatever the rules."""
        modules, first = self.instance.modules, len(self.decisions.free)
        vector: Floats = self.decisions.upper.copy()
        left = self.instance.assets.max_modules.copy()
        for module in np.argsort(-modules.capacity, kind="stable"):
            vector[first + module] = min(vector[first + module], left[modules.asset[module]])
            left[modules.asset[module]] -= vector[first + module]
        return vector

    @cached_property
    def is_plain(self) -> bool:
        """Whether `problem` is the whole truth: each decision builds one edge, at a cost, under no rule."""
        instance, layout = self.instance, self.layout
        if (
            len(instance.modules)
            or instance.rules
            or instance.nodes.single_source.any()
            or self.cases.loss.size
        ):
            return False
        has_opposite_arcs = layout.ways == 1 or len(layout.tail) == layout.link_arcs
        is_one_each = (self.gate >= 0).sum() == len(self.decisions)
        return bool(has_opposite_arcs and is_one_each and (self.decisions.cost >= 0).all())

    def edges_of(self, design: Design) -> Bools:
        """The edges that it may use."""
        return self.by_edge(design.usable, True)

    def design_of(self, edges: Bools) -> Design:
        """The design that builds these edges, with no modules."""
        built = np.zeros(len(self.decisions.of_asset) + 1, bool)
        built[self.layout.asset[edges]] = True
        return Design(self.instance, built[:-1], np.zeros(len(self.instance.modules), np.int64))

    def capacity_of(self, design: Design) -> Floats:
        """[scenario|1, edge], whether or not it is built."""
        if not len(design.counts):
            return self.problem.capacity
        return self._available(
            self.layout.own_capacity + self.room.modules @ self.decisions.vector_of(design)
        )

    @cached_property
    def cases(self) -> Cases:
        survival = self.instance.survival
        scenario, loss = np.meshgrid(survival.scenarios, np.arange(len(survival.losses)), indexing="ij")
        return Cases(scenario.ravel().astype(np.int64), loss.ravel())

    def cases_that_matter(self, design: Design) -> Cases:
        """Losing what is not built changes nothing, so one such loss stands for all of a scenario's."""
        instance, first = self.instance, dict[tuple[int, ...], int]()
        matters = design.usable | instance.assets.assignable
        matters[instance.num_edges :] = True  # its demand is excused
        for number, loss in enumerate(instance.survival.losses):
            first.setdefault(tuple(asset for asset in loss.assets if matters[asset]), number)
        return self.cases.picked(np.flatnonzero(np.isin(self.cases.loss, list(first.values()))))

    def after(self, cases: Cases, capacity: Floats) -> Problem:
        """The cases as scenarios, on `capacity[scenario|1, edge]`. Assignable edges are open in all."""
        instance, survival = self.instance, self.instance.survival
        lost = self._lost(cases)
        lost_nodes = lost[:, instance.num_edges :]
        excused = lost_nodes[:, instance.origin] | lost_nodes[:, instance.destination]
        return replace(
            self.costless,
            probability=np.zeros(len(lost)),
            base_cost=np.zeros(len(lost)),
            demand=instance.demand[cases.scenario] * survival.share * ~excused,
            capacity=np.where(lost[:, self.layout.asset], 0, capacity[cases.scenario % len(capacity)]),
        )

    def room_after(self, cases: Cases) -> Room:
        room, kept = self.room.with_open(self.assignable), ~self._lost(cases)[:, self.layout.asset]
        own, share = (np.where(kept, each[cases.scenario % len(each)], 0) for each in (room.own, room.share))
        return room._replace(own=own, share=share)

    def _lost(self, cases: Cases) -> Bools:
        """[case, asset], and a last column for what is no asset."""
        lost = np.zeros((len(cases.loss), len(self.instance.assets.ids) + 1), bool)
        for case, loss in enumerate(cases.loss):
            lost[case, list(self.instance.survival.losses[loss].assets)] = True
        return lost

    def _available(self, capacity: Floats) -> Floats:
        share = self.layout.availability
        available: Floats = np.where(share > 0, capacity, 0) * share
        return available
