"""Which arcs and resources an instance becomes."""

from functools import cached_property

import numpy as np

from solver.arrays import Floats, Ints
from solver.model.instance import Instance


class Layout:
    """Resources are the links, then the nodes that cost or limit anything, then the supplies.

    Such a node is split in two: all that arrives or starts there crosses it. Each product has a source of its
    own, and a supply is an arc from there. The links' arcs keep the instance's numbers.
    """

    def __init__(self, instance: Instance) -> None:
        self.instance, supplies = instance, instance.supplies
        self.ways = 1 if instance.duplex else instance.ways
        self.link_arcs = instance.num_edges * instance.ways
        self.split = _nodes_to_split(instance)
        exits = np.arange(instance.num_nodes)
        exits[self.split] = instance.num_nodes + np.arange(len(self.split))
        sources = instance.num_nodes + len(self.split)
        self.num_nodes = sources + len(instance.product_ids)
        ends = np.stack([instance.source, instance.target], axis=1)
        tail, head = np.r_[self.split, sources + supplies.product], np.r_[exits[self.split], supplies.node]
        self.tail = np.r_[exits[ends[:, : instance.ways]].ravel(), np.repeat(tail, self.ways)]
        self.head = np.r_[
            ends[:, ::-1][:, : instance.ways].ravel(), np.c_[head, tail][:, : self.ways].ravel()
        ]
        self.origin = np.where(instance.origin >= 0, instance.origin, sources + instance.product)
        self.destination = exits[instance.destination]
        self.link = np.repeat(np.arange(instance.num_edges), instance.ways // self.ways)
        self.asset = np.r_[self.link, instance.num_edges + self.split, np.full(len(supplies), -1)]
        self.first_supply = len(self.asset) - len(supplies)

    @cached_property
    def own_capacity(self) -> Floats:
        """[scenario|1, resource], without the modules that a design chooses, and before availability."""
        instance, modules = self.instance, self.instance.modules
        fixed = modules.fixed_total(modules.capacity, len(instance.assets.ids))[None]
        on_edges, on_nodes = np.split(fixed, [instance.num_edges], axis=1)
        return self._by_resource(
            instance.capacity + on_edges, instance.nodes.capacity + on_nodes, instance.supplies.capacity
        )

    @cached_property
    def availability(self) -> Floats:
        """[scenario|1, resource]"""
        instance = self.instance
        whole = np.ones((1, len(instance.supplies)))
        return self._by_resource(instance.availability, instance.nodes.availability, whole)

    def unit_cost(self) -> Floats:
        """[scenario|1, arc, cost class], over the whole horizon."""
        instance = self.instance
        links = instance.unit_cost.reshape(
            len(instance.unit_cost), self.link_arcs, instance.unit_cost.shape[3]
        )
        if len(self.tail) == self.link_arcs and instance.horizon == 1:
            return links
        others = instance.nodes.unit_cost[self.split], instance.supplies.unit_cost[:, None]
        parts = [links, *(np.repeat(each, self.ways, axis=0)[None] for each in others)]
        classes = max(part.shape[2] for part in parts)
        whole = [np.broadcast_to(part, (len(links), part.shape[1], classes)) for part in parts]
        costs: Floats = np.concatenate(whole, axis=1) * instance.horizon
        return costs

    def _by_resource(self, edges: Floats, nodes: Floats, supplies: Floats) -> Floats:
        parts = edges[:, self.link], nodes[:, self.split], supplies
        rows = max(map(len, parts))
        return np.concatenate([np.broadcast_to(part, (rows, part.shape[1])) for part in parts], axis=1)


def _nodes_to_split(instance: Instance) -> Ints:
    nodes = instance.nodes
    split = ~nodes.available | np.isfinite(nodes.capacity) | nodes.unit_cost.any(axis=1)
    split |= (nodes.availability == 0).any(axis=0)
    named = np.r_[
        instance.modules.asset, [asset for loss in instance.survival.losses for asset in loss.assets]
    ]
    split[named[named >= instance.num_edges].astype(np.int64) - instance.num_edges] = True
    return np.flatnonzero(split)
