"""What the local search keeps: a design, a basis for each scenario, and what undoes a move."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.draws import Dice, new_dice
from solver.model.objective import Objective
from solver.network.graph import Graph, empty_graph
from solver.network.problem import Problem
from solver.network.scale import lower_quartile
from solver.routing.shelf import Shelf
from solver.routing.simplex import Simplex, new_simplex


class Edits(NamedTuple):
    """What is needed to choose an edge to add or drop."""

    dice: Dice
    optional: Bools  # [edge], those that may be dropped
    asking_price: Floats  # [edge], the fixed cost as the choice of new edges sees it; inf rules one out
    changed: Bools  # [edge], added or dropped in this move, and not to be changed back
    load_before: Floats  # [edge], in the lead scenario before the last change
    usual_cost: Floats  # [1], the mean fixed cost of the design's optional edges
    length: Floats  # [edge], scratch for shortest paths
    focus: Floats  # [node], how near it is to the move's last change
    candidates: Graph  # every edge that may be used
    backward: Graph
    from_origin: Floats  # [node, commodity]
    to_destination: Floats  # [node, commodity]
    sink_start: Ints  # commodities that can share a backward tree, as in `Problem.streams`
    sink_members: Ints


class Walk(NamedTuple):
    """The accepted design, the trial beside it and the best so far."""

    risk_weight: float
    tail: float  # as in `Objective`
    probability: Floats  # [scenario]
    base_cost: Floats  # [scenario]
    dear: float  # a fixed cost above this is no guide to the others
    design: Bools  # [edge]
    best_design: Bools  # [edge]
    costs: Floats  # [scenario]
    trial_costs: Floats  # [scenario]
    saved: Bools  # [scenario], whether its basis has been copied in this move
    order: Ints  # [scenario], the last to fail first
    forecast: Floats  # [scenario], the trial's objective as it looked after each number of scenarios
    error: Floats  # [scenario], the usual error of that forecast


class Workspace(NamedTuple):
    shelf: Shelf  # a basis for each scenario, then a saved copy of each
    simplex: Simplex
    edits: Edits
    walk: Walk


def new_workspace(problem: Problem, objective: Objective, rng: np.random.Generator, halt: Ints) -> Workspace:
    network = problem.network
    edges, (scenarios, commodities) = len(network.fixed_cost), network.demand.shape
    sink_start, sink_members = problem.streams(problem.destination)
    edits = Edits(
        dice=new_dice(rng),
        optional=np.zeros(edges, bool),
        asking_price=np.zeros(edges),
        changed=np.zeros(edges, bool),
        load_before=np.zeros(edges),
        usual_cost=np.zeros(1),
        length=np.zeros(edges),
        focus=np.zeros(network.num_nodes),
        candidates=empty_graph(network),
        backward=empty_graph(network, backward=True),
        from_origin=np.zeros((network.num_nodes, commodities)),
        to_destination=np.zeros((network.num_nodes, commodities)),
        sink_start=sink_start,
        sink_members=sink_members,
    )
    walk = Walk(
        risk_weight=float(objective.risk_weight),
        tail=objective.tail,
        probability=problem.probability.copy(),
        base_cost=problem.base_cost.copy(),
        dear=1000 * lower_quartile(problem.fixed_cost[problem.optional]),
        design=np.zeros(edges, bool),
        best_design=np.zeros(edges, bool),
        costs=np.zeros(scenarios),
        trial_costs=np.zeros(scenarios),
        saved=np.zeros(scenarios, bool),
        order=rng.permutation(scenarios),
        forecast=np.zeros(scenarios),
        error=np.zeros(scenarios),
    )
    simplex = new_simplex(problem, halt)
    return Workspace(Shelf(network, simplex, 2 * scenarios), simplex, edits, walk)
