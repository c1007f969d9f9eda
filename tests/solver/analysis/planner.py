"""Small instances of the whole model, with every design priced by an arc LP that reads the document."""

import itertools
import random
from functools import cache
from typing import NamedTuple

import numpy as np
from scipy.optimize import linprog

from solver.formats.document import load_document
from solver.model.design import Design

MEASURES = [{"risk_weight": 2}, {"risk_weight": 0.7, "risk_measure": "cvar", "cvar_level": 0.6}]


def planner_document(seed):
    """Two sites between a plant and two shops; at even seeds directed, and else duplex."""
    rng, directed = random.Random(seed), seed % 2 == 0
    draw = rng.randint

    def lane(name, **more):
        ends = {"source": name[0], "target": name[1]}
        return {"id": name, **ends, "status": "available", "unit_cost": draw(1, 6), **more}

    def module(name, capacity, most):
        return {"id": name, "capacity": capacity, "cost": draw(2, 2 * capacity), "max_count": most}

    sizes = {"modules": [module("S", 5, 1), module("L", 12, 1)], "max_modules": 1}
    document = {
        "directed": directed,
        "duplex": not directed,
        "horizon": rng.choice([1, 2]),
        "units": {"money": "EUR", "flow": "t"},
        "nodes": [
            "P",
            {"id": "E", "fixed_cost": draw(5, 40), "closing_cost": draw(0, 9), "capacity": draw(6, 12)},
            {"id": "W", "fixed_cost": draw(5, 30), "unit_cost": draw(1, 2), **sizes},
            "a",
            {"id": "b", "single_source": seed % 4 == 0},
        ],
        "edges": [
            *map(lane, ("PE", "PW", "Ea", "Eb", "Wb")),
            lane("Wa", capacity=draw(3, 6)),
            lane("Pa", status="candidate", fixed_cost=draw(5, 30), capacity=2, modules=[module("M", 3, 1)]),
        ],
        "supplies": [
            {"id": "mill", "product": "salt", "node": "P", "capacity": draw(11, 16), "unit_cost": 1},
            {"id": "well", "product": "salt", "node": "b", "capacity": 1, "unit_cost": draw(1, 9)},
        ],
        "commodities": [
            {"id": "ka", "product": "salt", "destination": "a", "unmet_penalty": rng.choice([None, 40])},
            {"id": "kb", "product": "salt", "destination": "b", "unmet_penalty": draw(15, 50)},
            {"id": "back", "origin": "a", "destination": "P", "unmet_penalty": 9},
        ],
        "scenarios": [
            {"id": "calm", "probability": 0.5, "demand": [draw(2, 5), draw(2, 6), 2 * (not directed)]},
            {"id": "busy", "probability": 0.3, "demand": [draw(5, 7), draw(6, 9), 0], "supply": {"well": 0}},
            {"id": "fire", "probability": 0.2, "demand": [3, 4, 0], "node_availability": {"E": seed % 3 / 4}},
        ],
        "rules": [{"id": "budget", "sum": "cost", "nodes": "all", "edges": "all", "max": draw(50, 75)}],
    }
    if seed % 3:
        duct = {"id": "duct", "edges": ["PW", "Pa"]}
        losses = {"edges": ["Ea", "Pa"], "nodes": ["E", "a"], "together": [duct]}
        document["survive"] = losses | {"share": 0.25, "scenarios": ["calm", "busy"]}
    return document


def forecast_document():
    """On a map, with a forecast, and with a budget that allows everything."""
    document = planner_document(1)
    nodes = (node if isinstance(node, dict) else {"id": node} for node in document["nodes"])
    document["nodes"] = [node | {"x": at, "y": 50} for at, node in enumerate(nodes)]
    for commodity in document["commodities"]:
        commodity.update(demand=4, unmet_penalty=30)
    document["rules"][0]["max"] = 200
    return document | {
        "forecast": {"demand": {"spread": 0.5}, "outages": [{"nodes": ["E"], "probability": 0.4}]}
    }


@cache
def planner_instance(seed):
    return load_document(planner_document(seed)).instance


class Priced(NamedTuple):
    design: Design
    fixed_cost: float
    spent: float  # under the budget
    costs: np.ndarray  # [scenario]; inf where it is not carried
    unsurvived: set  # of (loss, scenario)
    is_single_sourced: bool

    def valid_costs(self, budget):
        """[scenario]: fixed plus routing cost; inf where it would not do."""
        failing = [any(name == each for _, each in self.unsurvived) for name in ("calm", "busy", "fire")]
        is_allowed = self.is_single_sourced and self.spent <= budget
        return np.where(failing, np.inf, self.fixed_cost + self.costs) if is_allowed else np.full(3, np.inf)


def budget_of(document):
    return document["rules"][0]["max"]


def value(totals, risk_weight, risk_measure="upside", cvar_level=None):
    """The objective, from each scenario's fixed plus routing cost."""
    if np.isinf(totals).any():
        return np.inf
    probability = np.array([0.5, 0.3, 0.2])
    mean = probability @ totals
    if risk_measure == "cvar":
        cvar = min(at + probability @ np.maximum(totals - at, 0) / (1 - cvar_level) for at in totals)
        return mean + risk_weight * (cvar - mean)
    above = probability * (totals >= mean - 1e-9)
    return mean + risk_weight * np.sqrt(above @ (totals - mean) ** 2 / above.sum())


def least(priced, budget, **measure):
    return min((value(each.valid_costs(budget), **measure) for each in priced), default=np.inf)


@cache
def every_design(seed):
    return price_all(planner_document(seed))


def price_all(document):
    instance, found = load_document(document).instance, {}
    assignments = [[], ["Eb"], ["Wb"]] if document["nodes"][4]["single_source"] else [[]]
    for east, west, direct, assigned in itertools.product(
        [0, 1], [None, "", "S", "L"], [None, 0, 1], assignments
    ):
        sites = ["E"] * east + ["W"] * (west is not None)
        modules = {"nodes": {"W": {west: 1}} if west else {}, "edges": {"Pa": {"M": direct or 0}}}
        design = Design.nearest(instance, assigned + ["Pa"] * (direct is not None), sites, modules)
        found[design.key] = design
    return [price(document, design) for design in found.values()]


def price(document, design, with_losses=True):
    built, counts = {*design.edges, *design.sites}, design.modules["edges"] | design.modules["nodes"]
    assets = {each["id"]: each for each in document["edges"] + document["nodes"] if isinstance(each, dict)}
    sourced = {"Eb", "Wb"} if assets["b"]["single_source"] else set()
    spent = closing = 0
    room = {"P": np.inf, "a": np.inf}
    for name, asset in assets.items():
        bought = [(each, counts.get(name, {}).get(each["id"], 0)) for each in asset.get("modules", ())]
        spent += asset.get("fixed_cost", 0) * (name in built) + sum(each["cost"] * n for each, n in bought)
        closing += asset.get("closing_cost", 0) * (name not in built)
        own = asset.get("capacity", 0 if bought else np.inf)
        is_open = name in built or "fixed_cost" not in asset
        room[name] = own + sum(each["capacity"] * n for each, n in bought) if is_open else 0
    scenarios, survive = document["scenarios"], document.get("survive") if with_losses else None
    costs = [routing_cost(document, each, room | dict.fromkeys(sourced - built, 0)) for each in scenarios]
    unsurvived = {
        (name, scenario["id"])
        for name, lost in (losses(survive) if survive else {}).items()
        for scenario in scenarios[:2]
        if np.isinf(routing_cost(document, scenario, room | dict.fromkeys(lost, 0), lost))
    }
    return Priced(design, spent + closing, spent, np.array(costs), unsurvived, len(sourced & built) <= 1)


def losses(survive):
    return {name: [name] for name in survive["edges"] + survive["nodes"]} | {"duct": ["PW", "Pa"]}


def routing_cost(document, scenario, room, lost=None):
    """With `lost`, what must survive has to be delivered in full."""
    room = room | {name: room[name] * share for name, share in scenario.get("node_availability", {}).items()}
    room |= {each["id"]: each["capacity"] for each in document["supplies"]} | scenario.get("supply", {})
    handling = {each["id"]: each.get("unit_cost", 0) for each in document["nodes"] if isinstance(each, dict)}
    columns, needs = [], {}  # each column: its cost, what it loads, and where it takes from and brings to
    for good, demand in zip(document["commodities"], scenario["demand"], strict=True):
        name, end = good["id"], good["destination"]
        if lost is not None:
            demand *= document["survive"]["share"] * (end not in lost and good.get("origin") not in lost)
        needs[name, end] = demand
        if lost is None and good["unmet_penalty"] is not None:
            columns.append((good["unmet_penalty"], [], {(name, end): 1}))
        for supply in document["supplies"] if "product" in good else [{"node": good["origin"]}]:
            at = supply["node"]
            columns.append(
                (supply.get("unit_cost", 0) + handling.get(at, 0), [at, supply.get("id")], {(name, at): 1})
            )
        for edge in document["edges"]:
            for tail, head in [edge["id"], edge["id"][::-1]][: 1 + document["duplex"]]:
                room[tail + head] = room[edge["id"]]
                cost = edge["unit_cost"] + handling.get(head, 0)
                columns.append((cost, [tail + head, head], {(name, tail): -1, (name, head): 1}))
    places = list({place for *_, moves in columns for place in moves})
    limits = [name for name in room if room[name] < np.inf]
    result = _solved(
        tuple(cost for cost, *_ in columns),
        tuple(tuple(name in loaded for _, loaded, _ in columns) for name in limits),
        tuple(room[name] for name in limits),
        tuple(tuple(moves.get(place, 0) for *_, moves in columns) for place in places),
        tuple(needs.get(place, 0) for place in places),
    )
    return document["horizon"] * result


@cache
def _solved(*program):
    result = linprog(*(np.array(part, float) for part in program))
    assert result.status in (0, 2), result.message
    return result.fun if result.status == 0 else np.inf
