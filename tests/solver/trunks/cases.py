"""Seeded networks of links with a fixed cost and modules."""

import itertools

import numpy as np

from solver.formats.document import load_document
from solver.methods.board import Board
from solver.methods.searcher import Searcher
from solver.model.options import Options

NEUTRAL = Options(risk_weight=0, time_limit=600, gap=0)
SURVIVE = {"duplex": True, "survive": {"edges": "all", "scenarios": ["s0"]}}


def trunk_document(seed, towns, neighbours=4, dig=5.0, link=None, traffic=None, **more):
    """A ring of towns, each also joined to its nearest, with traffic between all."""
    rng = np.random.default_rng(seed)
    at = rng.uniform(-50, 50, (towns, 2))
    at = at[np.argsort(np.arctan2(*at.T))]
    km = np.linalg.norm(at[:, None] - at, axis=2)
    near = [
        (a, int(b)) for a in range(towns) for b in [*np.argsort(km[a])[1 : neighbours + 1], (a + 1) % towns]
    ]
    pairs = list(itertools.combinations(range(towns), 2))
    demand = rng.lognormal(1, 0.6, len(pairs)) * rng.lognormal(0, 0.15, (3, len(pairs))) * [[1.3], [1], [0.8]]
    small = round(0.05 * demand[0].sum()) + 3
    edges = [
        {"id": f"{a}-{b}", "source": f"t{a}", "target": f"t{b}", "fixed_cost": round(dig * km[a, b])}
        | {
            "modules": [
                {"id": "thin", "capacity": small, "cost": round(10 + km[a, b])},
                {"id": "thick", "capacity": 3 * small, "cost": round(22 + 2.2 * km[a, b])},
            ]
        }
        | (link or {})
        for a, b in sorted({tuple(sorted(pair)) for pair in near})
    ]
    return {
        "nodes": [f"t{town}" for town in range(towns)],
        "edges": edges,
        "commodities": [
            {"id": f"{a}>{b}", "origin": f"t{a}", "destination": f"t{b}"} | (traffic or {}) for a, b in pairs
        ],
        "scenarios": [{"id": f"s{row}", "demand": each.round(1).tolist()} for row, each in enumerate(demand)],
    } | more


def searcher_of(document, options=NEUTRAL):
    return Searcher(Board(load_document(document).instance, options))
