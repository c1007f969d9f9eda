"""Sets of the planner's nodes: the links that leave one, and the demand that has to cross them."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.model.instance import Instance

MOST_SETS = 2500
MOST_LINKS_PAIRED = 400


class Crossings(NamedTuple):
    links: Bools  # [set, link]
    need: Floats  # [set], in the busiest scenario
    need_after_loss: Floats  # [set], once any one fragile link is lost


class NodeCuts:
    def __init__(self, instance: Instance, required: Bools) -> None:
        """`required[commodity]` marks those that must be delivered while nothing is lost."""
        self._instance, survival = instance, instance.survival
        self.fragile = np.zeros(instance.num_edges, bool)  # [link], whose loss alone must be survived
        alone = [loss.assets[0] for loss in survival.losses if len(loss.assets) == 1]
        self.fragile[[asset for asset in alone if asset < instance.num_edges]] = True
        surviving = instance.demand[list(survival.scenarios) * bool(survival.losses)] * survival.share
        if any(max(loss.assets, default=0) >= instance.num_edges for loss in survival.losses):
            surviving = surviving[: len(surviving) * self.fragile.any()]  # a lost node excuses some demand
        self._demand = np.r_[surviving, instance.demand * required].T.copy()  # [commodity, case]
        self._survivals = len(surviving)
        self._supplied = np.zeros((instance.num_nodes, len(instance.product_ids)))
        self._supplied[instance.supplies.node, instance.supplies.product] = 1
        self._start = np.where(instance.origin >= 0, instance.origin, instance.num_nodes + instance.product)

    def crossings(self, inside: Bools) -> Crossings:
        """For `inside[set, node]`. In a directed network only what leaves a set counts."""
        instance = self._instance
        at_source, at_target = inside[:, instance.source], inside[:, instance.target]
        need = self._leaving(inside)
        if not instance.directed:
            need = (np.maximum if instance.duplex else np.add)(need, self._leaving(~inside))
        return Crossings(
            at_source & ~at_target if instance.directed else at_source != at_target,
            need.max(axis=1),
            need[:, : self._survivals].max(axis=1, initial=0),
        )

    def small_cuts(self, links: Ints, rng: np.random.Generator) -> Bools:
        """[set, node]: single nodes, and the sets that up to four of these links cut off."""
        instance = self._instance
        label, below = _cycle_labels(instance.num_nodes, instance.source[links], instance.target[links], rng)
        found = [np.eye(instance.num_nodes, dtype=bool), below[label == 0]]
        below, label = below[label != 0][:MOST_LINKS_PAIRED], label[label != 0][:MOST_LINKS_PAIRED]
        a, b = np.triu_indices(len(label), 1)
        twins = label[a] == label[b]
        found.append((below[a[twins]] ^ below[b[twins]])[:MOST_SETS])
        a, b = a[~twins], b[~twins]
        pair, c = _matches(label[a] ^ label[b], label)
        pair, c = pair[b[pair] < c][:MOST_SETS], c[b[pair] < c][:MOST_SETS]
        found.append(below[a[pair]] ^ below[b[pair]] ^ below[c])
        pair, other = _matches(label[a] ^ label[b], label[a] ^ label[b])
        is_new = (
            (b[pair] < a[other]) & (label[a[pair]] != label[a[other]]) & (label[a[pair]] != label[b[other]])
        )
        kept = rng.permutation(np.flatnonzero(is_new))[:MOST_SETS]
        found.append(
            below[a[pair[kept]]] ^ below[b[pair[kept]]] ^ below[a[other[kept]]] ^ below[b[other[kept]]]
        )
        sets = np.concatenate(found)[: instance.num_nodes + MOST_SETS]
        return np.concatenate([sets, ~sets]) if instance.directed else sets

    def _leaving(self, inside: Bools) -> Floats:
        """[set, case]. A product has to leave a set that holds all its supplies."""
        starts = np.c_[inside, ~inside @ self._supplied == 0] if self._supplied.size else inside
        leaving: Floats = (starts[:, self._start] > inside[:, self._instance.destination]) @ self._demand
        return leaving


def _cycle_labels(nodes: int, source: Ints, target: Ints, rng: np.random.Generator) -> tuple[Ints, Bools]:
    """Links are a cut when the exclusive or of their labels is 0; that of their rows of nodes is its side.

    Each link outside a spanning forest draws a label, and passes it on to the forest's links on its cycle.
    """
    around: list[list[tuple[int, int]]] = [[] for _ in range(nodes)]
    for link, (one, other) in enumerate(zip(source.tolist(), target.tolist(), strict=True)):
        around[one].append((other, link))
        around[other].append((one, link))
    seen, forest = set(), []
    for root in range(nodes):
        queue = [] if root in seen else [root]
        seen.add(root)
        for node in queue:
            for far, link in around[node]:
                if far not in seen:
                    seen.add(far)
                    queue.append(far)
                    forest.append((node, far, link))
    label, at_node = rng.integers(1, 2**62, len(source)), np.zeros(nodes, np.int64)
    label[[link for _, _, link in forest]] = 0
    np.bitwise_xor.at(at_node, np.r_[source, target], np.r_[label, label])
    subtree, below = np.eye(nodes, dtype=bool), np.zeros((len(source), nodes), bool)
    for parent, child, link in reversed(forest):
        label[link], below[link] = at_node[child], subtree[child]
        at_node[parent] ^= at_node[child]
        subtree[parent] |= subtree[child]
    return label, below


def _matches(left: Ints, right: Ints) -> tuple[Ints, Ints]:
    """Pairs of positions that hold equal values: all of them, unless they are very many."""
    order = np.argsort(right, kind="stable")
    first, end = np.searchsorted(right[order], left), np.searchsorted(right[order], left, side="right")
    counts = np.minimum(end - first, 1 + 100 * MOST_SETS // max(len(left), 1))
    positions = np.repeat(np.arange(len(left)), counts)
    return positions, order[np.arange(len(positions)) + np.repeat(end - counts.cumsum(), counts)]
