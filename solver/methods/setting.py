"""What a solve works out about its instance once, for all threads."""

from dataclasses import replace
from functools import cached_property

import numpy as np

from solver.bounds.lanes import lanes_of
from solver.model.instance import Instance
from solver.network.lowering import Lowering
from solver.network.problem import Problem
from solver.network.scale import Scale, scale_of
from solver.routing.tempering import Ceilings, temper

MOST_ASSIGNABLE = 150  # above this, single sources are left out of the bound and chosen afterwards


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
