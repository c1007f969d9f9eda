"""Synthetic instances of the four classes in the paper's experiment."""

from itertools import pairwise
from typing import Literal, get_args

import networkx as nx
import numpy as np

from solver.arrays import Floats, Ints
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.model.instance import Instance
from solver.model.options import OptionError

Kind = Literal["fl", "ft", "vl", "vt"]

_LOW, _HIGH = 60, 100  # of demands and unit costs alike
_MEAN = (_LOW + _HIGH) / 2
_FIXED_COST_RATIO = {"f": (10, 12), "v": (1, 1.5)}  # mean fixed cost / (mean demand × mean unit cost)
_CAPACITY_RATIO = {"l": (6, 8), "t": (12, 16)}  # mean total demand / mean capacity


def generate_instance(
    kind: Kind,
    seed: int,
    nodes: int = 20,
    edges: int = 140,
    commodities: int = 10,
    scenarios: int = 10,
    limits: Limits = DEFAULT_LIMITS,
) -> Instance:
    """A connected, undirected and feasible instance with equally likely scenarios.

    In `kind`, f or v says whether fixed or variable costs dominate, and l or t whether capacity is
    loose or tight. Where the class's capacities could not carry the demand, some are raised.
    """
    _check(kind, seed, nodes, edges, commodities, scenarios)
    limits.check_dimensions(nodes, edges, commodities, scenarios)
    limits.check_product(edges=edges, commodities=commodities, scenarios=scenarios)
    rng = np.random.default_rng([seed, get_args(Kind).index(kind)])
    order = rng.permutation(nodes).tolist()
    tree = {_pair(order[node], order[rng.integers(node)]) for node in range(1, nodes)}
    ends = np.array(sorted(_distinct_pairs(rng, nodes, edges, tree)))
    pairs = _distinct_pairs(rng, nodes, min(commodities, nodes * (nodes - 1) // 2), set())
    terminals = rng.permuted(np.resize(rng.permutation(sorted(pairs)), (commodities, 2)), axis=1)
    demand = rng.integers(_LOW, _HIGH + 1, (scenarios, commodities)).astype(float)
    mean_fixed_cost = rng.uniform(*_FIXED_COST_RATIO[kind[0]]) * _MEAN * _MEAN
    mean_capacity = commodities * _MEAN / rng.uniform(*_CAPACITY_RATIO[kind[1]])
    capacity = np.round(mean_capacity * rng.uniform(0.8, 1.2, edges))
    return Instance(
        name=f"{kind}-{seed}",
        directed=False,
        node_ids=_ids("n", nodes),
        edge_ids=_ids("e", edges),
        commodity_ids=_ids("k", commodities),
        scenario_ids=_ids("s", scenarios),
        source=ends[:, 0],
        target=ends[:, 1],
        fixed_cost=np.round(mean_fixed_cost * rng.uniform(0.5, 1.5, edges)),
        required=np.zeros(edges, bool),
        forbidden=np.zeros(edges, bool),
        origin=terminals[:, 0],
        destination=terminals[:, 1],
        unmet_penalty=np.full(commodities, np.inf),
        probability=np.full(scenarios, 1 / scenarios),
        demand=demand,
        capacity=np.maximum(capacity, _peak_loads(ends, capacity, terminals, demand.max(axis=0)))[None],
        unit_cost=rng.integers(_LOW, _HIGH + 1, (scenarios, edges, 2, commodities), np.uint8).astype(float),
    )


def _check(kind: str, seed: int, nodes: int, edges: int, commodities: int, scenarios: int) -> None:
    floors = {
        "seed": (seed, 0),
        "nodes": (nodes, 2),
        "commodities": (commodities, 1),
        "scenarios": (scenarios, 1),
    }
    faults = {name: f"must be at least {least}" for name, (value, least) in floors.items() if value < least}
    most = nodes * (nodes - 1) // 2
    if nodes >= 2 and not nodes - 1 <= edges <= most:
        faults["edges"] = f"must be from {nodes - 1} to {most} to connect {nodes} nodes with no pair twice"
    if kind not in get_args(Kind):
        faults["kind"] = f"must be one of {', '.join(get_args(Kind))}"
    if faults:
        raise OptionError(faults)


def _ids(prefix: str, count: int) -> tuple[str, ...]:
    return tuple(f"{prefix}{position}" for position in range(count))


def _pair(first: int, second: int) -> tuple[int, int]:
    return min(first, second), max(first, second)


def _distinct_pairs(
    rng: np.random.Generator, nodes: int, count: int, start: set[tuple[int, int]]
) -> set[tuple[int, int]]:
    pairs = set(start)
    while len(pairs) < count:
        for first, second in rng.integers(nodes, size=(count, 2)).tolist():
            if first != second and len(pairs) < count:
                pairs.add(_pair(first, second))
    return pairs


def _peak_loads(ends: Ints, capacity: Floats, terminals: Ints, peak: Floats) -> Floats:
    """The loads of one routing of all peak demands, which passes a capacity only where no path has room."""
    whole = nx.Graph((source, target, {"edge": edge}) for edge, (source, target) in enumerate(ends.tolist()))
    with_room = whole.copy()
    load = np.zeros(len(ends))
    for (origin, destination), rest in zip(terminals.tolist(), peak.tolist(), strict=True):
        while rest > 0:
            fits = nx.has_path(with_room, origin, destination)
            nodes = nx.shortest_path(with_room if fits else whole, origin, destination)
            path = np.array([whole.edges[step]["edge"] for step in pairwise(nodes)])
            amount = min(rest, (capacity[path] - load[path]).min()) if fits else rest
            load[path] += amount
            rest -= amount
            with_room.remove_edges_from(ends[path[load[path] >= capacity[path]]].tolist())
    return load
