"""Randomised greedy constructions, steered by the elite set: the paper's method (§3)."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solver.arrays import Bools, Floats
from solver.grasp.block import Block
from solver.grasp.builder import Desk, Task, build
from solver.grasp.candidates import Candidates, Prices
from solver.grasp.graph import graph_of, new_search
from solver.grasp.lengths import expected, list_paths, relevant_demand, usable_edges
from solver.grasp.path_lists import PathLists
from solver.model.elite import Elite, EliteSet, Path
from solver.model.instance import Instance
from solver.model.options import Options
from solver.network.arrays import network_of

_MAX_RESIDUAL_PATHS = 256  # for one commodity in one construction


@dataclass(frozen=True, eq=False)
class Construction:
    """A design and its paths. When `complete`, they carry all that must be delivered, in every scenario."""

    design: Bools
    paths: frozenset[Path]
    complete: bool


class Constructor:
    """Builds solutions of one instance, for one thread.

    `should_stop` is asked between commodities while their paths are listed. Lists cut short still work.
    """

    def __init__(
        self, instance: Instance, options: Options, should_stop: Callable[[], bool] | None = None
    ) -> None:
        self._instance, self._options = instance, options
        shortest = list_paths(instance, options.paths_per_commodity, should_stop or (lambda: False))
        self._lists = PathLists(instance, shortest, max_guests=options.paths_per_commodity)
        self._remembered: tuple[Elite, ...] = ()
        network = network_of(instance)
        usable = np.repeat(usable_edges(instance), instance.ways)
        self._graph = graph_of(instance.num_nodes, network.tail, network.head, usable)
        self._prices = Prices(
            shift=network.shift,
            risk_weight=float(options.risk_weight),
            fixed_cost=np.where(instance.required, 0.0, instance.fixed_cost),
            probability=instance.probability,
            unit_cost=network.unit_cost,
            mean_cost=expected(network.unit_cost, instance.probability),
        )
        self._demand = relevant_demand(instance).T.copy()
        self._active = np.flatnonzero(self._demand.any(axis=1))
        self._mandatory = np.isinf(instance.unmet_penalty)
        self._peaks = np.repeat(self._demand.max(axis=1, keepdims=True), len(instance.capacity), axis=1)

    def fork(self) -> "Constructor":
        """A constructor for another thread, which shares all that never changes."""
        twin = copy(self)
        twin._lists = copy(self._lists)
        return twin

    def construct(self, elite: EliteSet, rng: np.random.Generator) -> Construction:
        """Build for each commodity's peak or, where the peaks do not fit together, for each scenario."""
        if (members := elite.members) is not self._remembered:
            self._lists.remember(elite.intensities())
            self._remembered = members
        peaks_differ = self._instance.num_scenarios > 1
        construction = self._build(self._peaks, rng, persist=False) if peaks_differ else None
        construction = construction or self._build(self._demand, rng, persist=True)
        assert construction is not None
        return construction

    def _build(self, target: Floats, rng: np.random.Generator, *, persist: bool) -> Construction | None:
        """None when some demand finds no room, unless told to persist."""
        instance, options = self._instance, self._options
        order = rng.permutation(self._active)
        task = Task(
            # What may go unmet must not take the room of what may not.
            order=order[np.argsort(~self._mandatory[order], kind="stable")],
            origin=instance.origin,
            destination=instance.destination,
            penalty=instance.unmet_penalty,
            demand=self._demand,
            target=target,
            value_weight=float(options.elite_size if options.value_weight is None else options.value_weight),
            # An edge may pay off only for several commodities together, so the first bears a random share.
            fixed_share=rng.random(),
            persist=persist,
        )
        block, candidates, desk = self._workspace(layers=target.shape[1])
        search = new_search(instance.num_nodes)
        table = self._lists.table
        unlisted = build(task, table, self._prices, self._graph, search, block, candidates, desk, rng)
        if not persist and desk.short.any():
            return None
        listed = map(self._lists.names.__getitem__, np.flatnonzero(desk.taken).tolist())
        return Construction(
            design=(candidates.users > 0) | instance.required,
            paths=frozenset((*listed, *self._name_paths(iter(unlisted)))),
            complete=not (desk.short & self._mandatory).any(),
        )

    def _name_paths(self, numbers: Iterator[int]) -> Iterator[Path]:
        for commodity in numbers:
            edges = islice(numbers, next(numbers))
            yield self._instance.commodity_ids[commodity], tuple(self._instance.edge_ids[e] for e in edges)

    def _workspace(self, layers: int) -> tuple[Block, Candidates, Desk]:
        instance = self._instance
        slots = 2 * self._options.paths_per_commodity + _MAX_RESIDUAL_PATHS
        block = Block(
            edges=np.empty((slots, instance.num_nodes), np.int64),
            size=np.empty(slots, np.int64),
            mean_cost=np.empty(slots),
            flow=np.empty((slots, layers)),
            room=np.broadcast_to(instance.capacity, (layers, instance.num_edges)).copy(),
        )
        candidates = Candidates(
            unit_cost=np.empty((slots, len(instance.unit_cost))),
            cost=np.empty(slots),
            waiting=np.empty(instance.num_scenarios),
            scratch=np.empty(instance.num_scenarios),
            users=np.zeros(instance.num_edges, np.int64),
        )
        desk = Desk(
            need=np.empty(layers),
            intensity=np.empty(slots),
            score=np.empty(slots),
            charge=np.empty(slots),
            drawn=np.empty(slots, np.int64),
            shortlist=np.empty(self._options.candidate_list_size, np.int64),
            length=np.empty(len(self._graph.tail)),
            arcs=np.empty(instance.num_nodes, np.int64),
            taken=np.zeros(len(self._lists.names), bool),
            short=np.zeros(instance.num_commodities, bool),
        )
        return block, candidates, desk
