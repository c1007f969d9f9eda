"""Seeded small instances that use every feature of the model."""

import numpy as np

from solver.model.instance import Instance


def random_instance(seed, nodes=5, edges=9, commodities=3, scenarios=4):
    rng = np.random.default_rng(seed)
    directed = rng.random() < 0.3
    ring = [(node, (node + 1) % nodes) for node in range(nodes)]
    ends = np.array([*ring, *(rng.choice(nodes, 2, replace=False) for _ in range(edges))][:edges])
    terminals = np.array([rng.choice(nodes, 2, replace=False) for _ in range(commodities)])
    status = rng.choice(3, edges, p=[0.82, 0.1, 0.08])
    probability = rng.random(scenarios) + 0.1
    if scenarios > 1 and rng.random() < 0.4:
        probability[-1] = 0

    def maybe(length):
        return length if rng.random() < 0.7 else 1

    capacity = rng.integers(5, 10 * commodities, (maybe(scenarios), edges)).astype(float)
    capacity[rng.random(capacity.shape) < 0.05] = 0
    capacity[:, rng.random(edges) < 0.15] = np.inf
    return Instance(
        name=f"random-{seed}",
        directed=directed,
        node_ids=tuple(f"n{node}" for node in range(nodes)),
        edge_ids=tuple(f"e{edge}" for edge in range(edges)),
        commodity_ids=tuple(f"k{commodity}" for commodity in range(commodities)),
        scenario_ids=tuple(f"s{scenario}" for scenario in range(scenarios)),
        source=ends[:, 0],
        target=ends[:, 1],
        fixed_cost=rng.integers(0, 60, edges),
        required=status == 1,
        forbidden=status == 2,
        origin=terminals[:, 0],
        destination=terminals[:, 1],
        unmet_penalty=np.where(rng.random(commodities) < 0.3, rng.integers(0, 40, commodities), np.inf),
        probability=probability / probability.sum(),
        demand=rng.integers(0, 11, (scenarios, commodities)),
        capacity=capacity,
        unit_cost=rng.integers(0, 10, (maybe(scenarios), edges, 1 if directed else 2, maybe(commodities))),
    )
