"""Synthetic instances on a map, too large for brute force."""

import numpy as np

from solver.formats.document import load_document


def depots(seed, **shape):
    return load_document(depot_document(seed, **shape)).instance


def depot_document(seed, sites=12, customers=40, scenarios=4, sizes=False, single_source=False):
    rng = np.random.default_rng(seed)
    at, homes, usual = rng.random((sites, 2)), rng.random((customers, 2)), rng.lognormal(2, 0.6, customers)
    nodes = []
    for site in range(sites):
        capacity = rng.uniform(2, 5) * usual.sum() / sites
        steps = [
            {"id": f"x{times}", "capacity": times * capacity / 2, "cost": 150 * times**0.6}
            for times in (1, 2, 4)
        ]
        room = {"modules": steps, "max_modules": 1} if sizes else {"capacity": capacity}
        nodes.append({"id": f"d{site}", "fixed_cost": rng.uniform(300, 500) / (1 + 3 * sizes), **room})
    lanes = [
        {"id": f"d{site}-c{home}", "source": f"d{site}", "target": f"c{home}", "status": "available"}
        | {"unit_cost": 1 + 25 * np.linalg.norm(at[site] - homes[home])}
        for site in range(sites)
        for home in range(customers)
    ]
    return {
        "directed": True,
        "nodes": nodes + [{"id": f"c{home}", "single_source": single_source} for home in range(customers)],
        "edges": lanes,
        "supplies": [{"id": node["id"], "product": "goods", "node": node["id"]} for node in nodes],
        "commodities": [
            {"id": f"c{home}", "product": "goods", "destination": f"c{home}", "unmet_penalty": 60}
            for home in range(customers)
        ],
        "scenarios": _scenarios(rng, usual, scenarios),
    }


def roads(seed, side=5, trips=40, scenarios=3):
    """A crowded grid, any road of which can be widened within a budget."""
    rng, towns = np.random.default_rng(seed), side * side
    ends = [(town, town + step) for town in range(towns) for step in (1, side)]
    edges = [
        {
            "id": f"{a}-{b}",
            "source": f"t{a}",
            "target": f"t{b}",
            "status": "available",
            "capacity": rng.uniform(8, 25),
        }
        | {
            "unit_cost": rng.uniform(1, 3),
            "modules": [{"id": "lane", "capacity": 20, "cost": rng.uniform(30, 60)}],
        }
        for a, b in ends
        if b < towns and (b - a == side or b % side)
    ]
    pairs = [rng.choice(towns, 2, replace=False) for _ in range(trips)]
    document = {
        "nodes": [f"t{town}" for town in range(towns)],
        "edges": edges,
        "commodities": [
            {"id": f"k{trip}", "origin": f"t{a}", "destination": f"t{b}", "unmet_penalty": 40}
            for trip, (a, b) in enumerate(pairs)
        ],
        "scenarios": _scenarios(rng, rng.lognormal(2, 0.5, trips), scenarios),
        "rules": [{"id": "budget", "sum": "cost", "edges": "all", "max": 250}],
    }
    return load_document(document).instance


def _scenarios(rng, usual, count):
    shocks = rng.normal(0, 0.2, (count, 1)) + rng.normal(0, 0.3, (count, len(usual)))
    return [{"id": f"s{number}", "demand": usual * np.exp(shock)} for number, shock in enumerate(shocks)]
