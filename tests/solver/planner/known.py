"""Instances of the planner's model whose every design is known."""

import itertools
from functools import cache

from solver.formats.document import load_document
from tests.solver.planner.documents import mixed_document
from tests.solver.planner.oracle import Oracle

CASES = range(30)
MOST_DESIGNS = 100


@cache
def _seeds():
    small = (seed for seed in itertools.count() if 4 < Oracle(mixed_document(seed)).size <= MOST_DESIGNS)
    return list(itertools.islice(small, len(CASES)))


@cache
def enumerated(case):
    """An instance, its oracle, and the figures of each feasible design."""
    oracle = Oracle(document := mixed_document(_seeds()[case]))
    return load_document(document).instance, oracle, oracle.feasible_designs()


def two_depots(budget=70, **changes):
    """Keeping north and opening south large costs 65 + 58.6. Closing north costs 45 + 81."""
    sizes = [{"id": "small", "capacity": 6, "cost": 5}, {"id": "large", "capacity": 14, "cost": 15}]
    lanes = {"PN": 1, "PS": 1, "NH": 1, "NP": 6, "SH": 4, "SP": 1}
    tails, heads = (
        {"P": "plant", "N": "north", "S": "south"},
        {"N": "north", "S": "south", "H": "hill", "P": "port"},
    )
    document = {
        "directed": True,
        "nodes": [
            "plant",
            {"id": "north", "fixed_cost": 30, "closing_cost": 10, "capacity": 8},
            {"id": "south", "fixed_cost": 20, "unit_cost": 1, "max_modules": 1, "modules": sizes},
            "hill",
            {"id": "port", "single_source": True},
        ],
        "edges": [
            {
                "id": name,
                "source": tails[name[0]],
                "target": heads[name[1]],
                "status": "available",
                "unit_cost": cost,
            }
            for name, cost in lanes.items()
        ],
        "supplies": [{"id": "mill", "product": "flour", "node": "plant", "capacity": 20, "unit_cost": 2}],
        "commodities": [
            {"id": "hill", "product": "flour", "destination": "hill", "demand": 7},
            {"id": "port", "product": "flour", "destination": "port", "demand": 5, "unmet_penalty": 40},
        ],
        "scenarios": [
            {"id": "calm", "probability": 0.8},
            {"id": "fire", "probability": 0.2, "node_availability": {"north": 0}},
        ],
        "rules": [{"id": "budget", "sum": "cost", "nodes": "all", "max": budget}],
    }
    return load_document(document | changes).instance
