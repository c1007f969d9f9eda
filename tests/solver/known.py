"""Small instances whose every design is known, shared by the tests that compare with brute force."""

from functools import cache

from solver.formats.document import load_document
from tests.solver import oracle
from tests.solver.random_instances import random_instance

SEEDS = range(24)


@cache
def solved_by_brute_force(seed):
    """An instance, and each of its feasible designs with its scenario costs."""
    instance = random_instance(seed, edges=8, scenarios=3)
    return instance, oracle.feasible_designs(instance)


def two_routes(**changes):
    """A cheap road that is dear in a storm, and a steady railway.

    Road alone: 10 + (0.8 · 10 + 0.2 · 110) = 40, with a risk of 80. Railway alone: 30 + 20 = 50, with none.
    """
    document = {
        "nodes": ["mine", "port"],
        "edges": [
            {
                "id": "road",
                "source": "mine",
                "target": "port",
                "capacity": 12,
                "fixed_cost": 10,
                "unit_cost": 1,
            },
            {
                "id": "rail",
                "source": "mine",
                "target": "port",
                "capacity": 12,
                "fixed_cost": 30,
                "unit_cost": 2,
            },
        ],
        "commodities": [{"id": "ore", "origin": "mine", "destination": "port", "demand": 10}],
        "scenarios": [
            {"id": "fair", "probability": 0.8},
            {"id": "storm", "probability": 0.2, "unit_cost": {"road": 11}},
        ],
    }
    return load_document(document | changes).instance
