"""Small synthetic maps of whole links, with few origins and only demands and capacities that vary."""

from dataclasses import replace

import numpy as np

from solver.formats.document import load_document


def grid(side, seed=0, origins=3, commodities=24, scenarios=4, height=None, **others):
    rng, count = np.random.default_rng(seed), side * (height or side)
    pairs = [(a, a + 1) for a in range(count) if (a + 1) % side] + [
        (a, a + side) for a in range(count - side)
    ]
    base, sources = rng.uniform(2, 10, commodities), rng.choice(count, origins, replace=False)
    ends = [
        (origin, (origin + rng.integers(1, count)) % count) for origin in rng.choice(sources, commodities)
    ]
    edges = [
        {
            "id": f"e{a}-{b}",
            "source": f"n{a}",
            "target": f"n{b}",
            "fixed_cost": rng.uniform(50, 150),
            "unit_cost": rng.uniform(0.5, 1.5),
            "capacity": base.sum() * rng.uniform(0.3, 0.7),
        }
        for a, b in pairs
    ]
    document = {
        "nodes": [f"n{node}" for node in range(count)],
        "edges": edges,
        "commodities": [
            {"id": f"k{at}", "origin": f"n{a}", "destination": f"n{b}", "unmet_penalty": 100}
            for at, (a, b) in enumerate(ends)
        ],
        "scenarios": [
            {
                "id": f"s{at}",
                "demand": (base * rng.uniform(0.6, 1.4) * rng.uniform(0.8, 1.2, commodities)).tolist(),
            }
            for at in range(scenarios)
        ],
    }
    return replace(load_document(document).instance, **others)
