"""What a solve works out about its instance once, for all threads."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.bounds.lanes import lanes_of
from solver.improve.local_search import MOST_SCENARIOS
from solver.model.instance import Instance
from solver.network.levels import Levels, TooManyMixesError
from solver.network.lowering import Lowering
from solver.network.problem import Problem
from solver.network.scale import Scale, scale_of
from solver.routing.tempering import Ceilings, temper

MOST_ASSIGNABLE = 150  # above this, single sources are left out of the bound and chosen afterwards
FEW_TRUNKS = 20
MANY_COMMODITIES = 60  # above this the relaxation knows much, and a construction little
LARGE_MAP = 60  # nodes
VAST = 400_000  # edges × commodities


class Setting:
    def __init__(self, instance: Instance) -> None:
        self.instance = instance
        self.lowering = Lowering(instance)
        self.problem = self.lowering.problem
        self.halt_pricing = np.zeros(
            1, np.int64
        )  # set a little after the search's, so that its last find is priced

    @cached_property
    def scale(self) -> Scale:
        return scale_of(self.problem)

    @cached_property
    def tempered(self) -> tuple[Problem, Ceilings]:
        return temper(self.problem, self.scale, self.halt_pricing)

    @cached_property
    def builds_links(self) -> bool:
        """Whether it is the paper's problem, and no mere choice of depots, which cutting planes do better."""
        lowering, is_gated = self.lowering, self.lowering.gate >= 0
        if not lowering.is_plain:
            return False
        is_depot = lanes_of(self.problem, lowering.gate, is_gated, lowering.layout.link_arcs).is_depot[:-1]
        return not (is_gated.any() and is_depot[is_gated].all())

    @property
    def has_many_commodities(self) -> bool:
        return self.problem.num_commodities > MANY_COMMODITIES

    @property
    def is_map(self) -> bool:
        """Whether paths are long, and parcels so many that one path for each is a fair model."""
        is_large = self.problem.num_nodes >= LARGE_MAP and self.has_many_commodities
        return self.builds_links and is_large and self.problem.num_scenarios <= MOST_SCENARIOS

    @property
    def is_vast(self) -> bool:
        """Whether it is a map so large that only rerouting gets anywhere."""
        return self.is_map and self.problem.num_edges * self.problem.num_commodities > VAST

    @property
    def searches_whole_links(self) -> bool:
        return self.builds_links and not self.is_vast

    @cached_property
    def trunks(self) -> Levels | None:
        """The levels, where most decisions are on links to lay, and these have modules or must survive."""
        instance, lowering = self.instance, self.lowering
        has_modules = (instance.modules.asset < instance.num_edges).any()
        if instance.nodes.single_source.any() or not (has_modules or lowering.cases.loss.size):
            return None
        try:
            levels = Levels(lowering)
        except TooManyMixesError:
            return None
        return levels if 2 * levels.closable.sum() > (levels.count > 1).sum() else None

    @cached_property
    def has_routing_costs(self) -> bool:
        return bool(self.problem.unit_cost.any() or np.isfinite(self.problem.unmet_penalty).any())

    @cached_property
    def uses_planes(self) -> bool:
        """On trunks, cutting planes pay only where links are few, or for a `min`, which levels ignore."""
        if self.trunks is None:
            return not self.builds_links
        return self.trunks.closable.sum() <= FEW_TRUNKS or any(rule.low > 0 for rule in self.instance.rules)

    @cached_property
    def relaxes_sources(self) -> bool:
        assignable = self.instance.assets.assignable
        is_wanted = any(rule.low > 0 and assignable[rule.assets].any() for rule in self.instance.rules)
        return bool(assignable.sum() > MOST_ASSIGNABLE and not is_wanted)

    @cached_property
    def relaxed(self) -> Lowering:
        """What the cutting planes bound. It has the same edges, and no design of it costs more."""
        if not self.relaxes_sources:
            return self.lowering
        nodes = replace(self.instance.nodes, single_source=np.zeros(self.instance.num_nodes, bool))
        return Lowering(replace(self.instance, nodes=nodes))
