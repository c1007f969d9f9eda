"""Tiny probabilities and prices that mean "never", against brute force in whole numbers."""

import itertools
from fractions import Fraction
from functools import cache

import networkx as nx
import numpy as np
import pytest

from solver.formats.document import load_document
from solver.model.options import Options
from solver.solve import solve
from tests.solver.known import two_routes

NEVER = 999_999_999


@cache
def extreme(seed):
    """A document whose commodities share an origin, and each feasible design's exact costs."""
    rng = np.random.default_rng(seed)

    def price(most, chance):
        return (
            int(rng.choice([NEVER, 10**12, 10**7])) if rng.random() < chance else int(rng.integers(1, most))
        )

    ends = [(0, 1), (1, 2), (2, 3), (3, 0), *(rng.choice(4, 2, replace=False).tolist() for _ in range(4))]
    edges = [
        {
            "id": f"e{number}",
            "source": f"n{source}",
            "target": f"n{target}",
            "capacity": int(rng.integers(4, 25)),
        }
        | {"fixed_cost": price(90, 0.08), "unit_cost": price(9, 0.1)}
        for number, (source, target) in enumerate(ends)
    ]
    edges[-1] |= {"status": "forbidden", "unit_cost": 10**12}
    edges[0] |= {"status": "required"} if rng.random() < 0.2 else {}
    goods = [
        {"id": f"k{node}", "origin": "n0", "destination": f"n{node}"}
        | ({"unmet_penalty": price(60, 0.7)} if rng.random() < 0.7 else {})
        for node in (1, 2, 3)
    ]
    if rng.random() < 0.3:
        goods.append({"id": "far", "origin": "n0", "destination": "island", "unmet_penalty": NEVER})
    rare = float(rng.choice([0.2, 1e-5, 1e-9, 1e-12, 1e-15]))
    scenarios = [
        {"id": f"s{number}", "probability": chance, "demand": rng.integers(0, most, len(goods)).tolist()}
        for number, (chance, most) in enumerate([(0.6, 8), (0.4 - rare, 8), (rare, 14)])
    ]
    scenarios[2]["unit_cost"] = {f"e{edge}": price(50, 0.6) for edge in range(3)}
    document = {
        "nodes": ["n0", "n1", "n2", "n3", "island"],
        "edges": edges,
        "commodities": goods,
        "scenarios": scenarios,
    }
    designs = {}
    for chosen in itertools.product([0, 1], repeat=7):
        built = list(itertools.compress(edges, chosen))
        costs = [least_cost(built, goods, scenario) for scenario in scenarios]
        if None not in costs and (chosen[0] or "status" not in edges[0]):
            designs[tuple(edge["id"] for edge in built)] = sum(edge["fixed_cost"] for edge in built), costs
    return document, designs


def least_cost(edges, goods, scenario):
    graph = nx.MultiDiGraph()
    graph.add_node("n0", demand=-sum(scenario["demand"]))
    for good, demand in zip(goods, scenario["demand"], strict=True):
        graph.add_node(good["destination"], demand=demand)
        graph.add_edge(
            "n0",
            good["destination"],
            weight=good.get("unmet_penalty", 0),
            capacity=demand * ("unmet_penalty" in good),
        )
    for edge in edges:
        cost = scenario.get("unit_cost", {}).get(edge["id"], edge["unit_cost"])
        for tail, head in itertools.permutations([edge["source"], edge["target"]]):
            graph.add_edge(tail, head, weight=cost, capacity=edge["capacity"])
    try:
        return nx.network_simplex(graph)[0]
    except nx.NetworkXUnfeasible:
        return None


def exact_objective(document, figures, options):
    (fixed, costs), chances = (
        figures,
        [Fraction(scenario["probability"]) for scenario in document["scenarios"]],
    )
    cases = [(chance / sum(chances), cost) for chance, cost in zip(chances, costs, strict=True)]
    mean = sum(chance * cost for chance, cost in cases)
    if options.risk_measure == "cvar":
        tail = 1 - Fraction(options.cvar_level)
        risk = (
            min(at + sum(chance * max(cost - at, 0) for chance, cost in cases) / tail for at in costs) - mean
        )
    else:
        above = [(chance, cost) for chance, cost in cases if cost >= mean - Fraction(1e-9) * max(1, mean)]
        risk = (
            sum(chance * (cost - mean) ** 2 for chance, cost in above) / sum(chance for chance, _ in above)
        ) ** 0.5
    return float(fixed + mean + Fraction(options.risk_weight) * Fraction(risk))


def assert_claims_are_true(seed, method):
    document, designs = extreme(seed)
    weight, measure = [(0, "upside"), (1, "upside"), (0.5, "cvar")][seed % 3]
    limit = None if method == "hybrid" else 5
    options = Options(weight, 120, limit, gap=1e-6, method=method, risk_measure=measure)
    solution = solve(load_document(document).instance, options)
    assert (solution.status == "infeasible") == (not designs)
    if not designs:
        return
    values = {design: exact_objective(document, figures, options) for design, figures in designs.items()}
    best = min(values.values())
    assert solution.objective == pytest.approx(values[solution.design], rel=1e-12)
    assert solution.lower_bound <= best * (1 + 1e-12)
    if solution.status == "optimal" or method == "hybrid":
        assert solution.objective <= best * (1 + 1e-6)
        assert solution.objective <= best * (1 + 1e-12) + 0.01 or not solution.unavoidable
    assert solution.status == "optimal" or method == "grasp" or measure == "upside"


@pytest.mark.parametrize("method", ["hybrid", "grasp", "exact"])
@pytest.mark.parametrize("seed", range(18))
def test_every_claim_is_true(seed, method):
    assert_claims_are_true(seed, method)


@pytest.mark.parametrize("method", ["hybrid", "exact"])
def test_a_penalty_that_no_design_avoids_is_set_aside_and_told(method):
    ore = {"id": "ore", "origin": "mine", "destination": "port", "demand": 10}
    far = {"id": "far", "origin": "mine", "destination": "island", "demand": 100, "unmet_penalty": 1e9}
    instance = two_routes(nodes=["mine", "port", "island"], commodities=[ore, far])
    solution = solve(instance, Options(0, method=method, start_design=["rail"]))
    assert (solution.status, solution.design) == ("optimal", ("road",))
    assert solution.objective == pytest.approx(1e11 + 40, abs=1e-3)
    assert solution.unavoidable.commodities == ("far",)
    assert "100,000,000,000.00 in penalties, since far goes short" in solution.unavoidable.summary


def test_the_cost_of_what_is_required_does_not_end_the_search():
    edges = [
        {
            "id": name,
            "source": "mine",
            "target": "port",
            "fixed_cost": cost,
            "capacity": capacity,
            "status": status,
        }
        for name, cost, capacity, status in [
            ("road", 10, 12, "candidate"),
            ("rail", 30, 12, "candidate"),
            ("old", 1e11, 0, "required"),
        ]
    ]
    solution = solve(two_routes(edges=edges, scenarios=[{"id": "fair"}]), Options(0, start_design=["rail"]))
    assert (solution.design, solution.unavoidable.cost) == (("road", "old"), 1e11)
