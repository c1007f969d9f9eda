"""Instances small enough to work out on paper."""

import numpy as np

from solver.model.instance import Instance


def small_instance(edges, commodities, demand, directed=False, **changes):
    """Edges are (id, source, target, fixed cost, unit cost), unlimited unless `capacity` is given."""
    names, source, target, fixed_cost, unit_cost = zip(*edges, strict=True)
    origin, destination = zip(*commodities, strict=True)
    arrays = {
        "source": source,
        "target": target,
        "fixed_cost": fixed_cost,
        "required": [False] * len(edges),
        "forbidden": [False] * len(edges),
        "origin": origin,
        "destination": destination,
        "unmet_penalty": [np.inf] * len(commodities),
        "probability": [1 / len(demand)] * len(demand),
        "demand": demand,
        "capacity": [[np.inf] * len(edges)],
        "unit_cost": [[[[cost]] * (1 if directed else 2) for cost in unit_cost]],
        **changes,
    }
    return Instance(
        name="small",
        directed=directed,
        node_ids=tuple(f"n{node}" for node in range(1 + max(source + target + origin + destination))),
        edge_ids=names,
        commodity_ids=tuple(f"k{commodity}" for commodity in range(len(commodities))),
        scenario_ids=tuple(f"s{scenario}" for scenario in range(len(demand))),
        **{name: np.array(values) for name, values in arrays.items()},
    )
