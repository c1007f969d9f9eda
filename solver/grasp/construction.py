"""Randomised greedy constructions, steered by the elite set: the paper's method (§3)."""

from collections.abc import Callable, Iterator
from copy import copy
from dataclasses import dataclass
from itertools import islice

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.grasp.block import Block
from solver.grasp.builder import Desk, Task, build
from solver.grasp.candidates import Candidates, Prices
from solver.grasp.lengths import expected, list_paths, relevant_demand, usable_edges
from solver.grasp.path_lists import PathLists
from solver.model.elite import Elite, EliteSet, Path
from solver.model.options import Options
from solver.network.graph import graph_of
from solver.network.lifting import PathNames
from solver.network.lowering import Lowering
from solver.network.paths import empty_tree

_MAX_RESIDUAL_PATHS = 256  # for one commodity in one construction


@dataclass(frozen=True, eq=False)
class Construction:
    """A design and its paths. When `complete`, they carry all that must be delivered, in every scenario."""

    design: Bools
    paths: frozenset[Path]
    complete: bool
    loads: Floats  # [scenario, edge]


class Constructor:
    """Builds solutions of one problem, for one thread.

    `should_stop` is asked between commodities while their paths are listed. Lists cut short still work.
    Setting `halt[0]` leaves a construction incomplete.
    """

    def __init__(
        self,
        lowering: Lowering,
        options: Options,
        should_stop: Callable[[], bool] | None = None,
        halt: Ints | None = None,
    ) -> None:
        problem = self._problem = lowering.problem
        self._options, self._names = options, PathNames(lowering.layout)
        self._halt = np.zeros(1, np.int64) if halt is None else halt
        shortest = list_paths(problem, options.paths_per_commodity, should_stop or (lambda: False))
        self._lists = PathLists(problem, self._names, shortest, max_guests=options.paths_per_commodity)
        self._remembered: tuple[Elite, ...] = ()
        network = problem.network
        self._graph = graph_of(network, usable_edges(problem))
        self._prices = Prices(
            shift=network.shift,
            risk_weight=float(options.risk_weight),
            tail=options.objective.tail,
            cost_class=problem.cost_class,
            fixed_cost=np.where(problem.required, 0.0, problem.fixed_cost),
            probability=problem.probability,
            unit_cost=network.unit_cost,
            mean_cost=expected(network.unit_cost, problem.probability),
        )
        self._demand = relevant_demand(problem).T.copy()
        self._active = np.flatnonzero(self._demand.any(axis=1))
        self._mandatory = np.isinf(problem.unmet_penalty)

    def fork(self) -> "Constructor":
        """A constructor for another thread, which shares all that never changes."""
        twin = copy(self)
        twin._lists = copy(self._lists)
        return twin

    def construct(self, elite: EliteSet, rng: np.random.Generator) -> Construction:
        """Build for each scenario's own demand."""
        if (members := elite.members) is not self._remembered:
            self._lists.remember(elite.intensities())
            self._remembered = members
        problem, options = self._problem, self._options
        order = rng.permutation(self._active)
        task = Task(
            # What may go unmet must not take the room of what may not.
            order=order[np.argsort(~self._mandatory[order], kind="stable")],
            origin=problem.origin,
            destination=problem.destination,
            penalty=problem.unmet_penalty,
            demand=self._demand,
            value_weight=options.weight_of_value,
            # An edge may pay off only for several commodities together, so the first bears a random share.
            fixed_share=rng.random(),
            halt=self._halt,
        )
        block, candidates, desk = self._workspace()
        tree = empty_tree(problem.num_nodes)
        table = self._lists.table
        unlisted = build(task, table, self._prices, self._graph, tree, block, candidates, desk, rng)
        loads = self._room() - block.room
        listed = map(self._lists.names.__getitem__, np.flatnonzero(desk.taken).tolist())
        return Construction(
            design=(candidates.users > 0) | problem.required,
            paths=frozenset((*listed, *self._name_paths(iter(unlisted)))),
            loads=np.where(candidates.users > 0, np.maximum(loads, 0), 0),
            complete=not (desk.short & self._mandatory).any(),
        )

    def _name_paths(self, numbers: Iterator[int]) -> Iterator[Path]:
        for commodity in numbers:
            edges = islice(numbers, next(numbers))
            yield self._names.name_of(commodity, (edge * self._problem.ways for edge in edges))

    def _room(self) -> Floats:
        """Finite, so that what is left tells the load."""
        room = np.minimum(self._problem.capacity, 2 * self._demand.max(axis=1).sum())
        return np.broadcast_to(room, (self._problem.num_scenarios, self._problem.num_edges)).copy()

    def _workspace(self) -> tuple[Block, Candidates, Desk]:
        problem = self._problem
        slots = 2 * self._options.paths_per_commodity + _MAX_RESIDUAL_PATHS
        block = Block(
            edges=np.empty((slots, problem.num_nodes), np.int64),
            size=np.empty(slots, np.int64),
            mean_cost=np.empty(slots),
            flow=np.empty((slots, problem.num_scenarios)),
            room=self._room(),
        )
        candidates = Candidates(
            unit_cost=np.empty((slots, len(problem.unit_cost))),
            cost=np.empty(slots),
            scratch=np.empty(problem.num_scenarios),
            users=np.zeros(problem.num_edges, np.int64),
        )
        desk = Desk(
            need=np.empty(problem.num_scenarios),
            intensity=np.empty(slots),
            score=np.empty(slots),
            charge=np.empty(slots),
            drawn=np.empty(slots, np.int64),
            shortlist=np.empty(self._options.candidate_list_size, np.int64),
            length=np.empty(len(problem.tail)),
            estimate=np.zeros(problem.num_nodes),
            arcs=np.empty(problem.num_nodes, np.int64),
            taken=np.zeros(len(self._lists.names), bool),
            short=np.zeros(problem.num_commodities, bool),
        )
        return block, candidates, desk
