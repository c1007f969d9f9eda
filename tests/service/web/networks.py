"""Instances that are awkward to show."""

from itertools import pairwise

from solver.formats.examples import example_document

# Markup for a page, for Plotly's labels, and for its templates. Each stays short enough to be shown whole.
HOSTILE = ["<img src=x>", "<b>bold</b>", "<a href='/x'>a</a>", "&amp; %{x} $y$", "__proto__", "a<br>b#?&/"]


def edge(name, source, target, capacity=10, fixed_cost=5, **rest):
    ends = {"source": source, "target": target}
    return {"id": name, **ends, "capacity": capacity, "fixed_cost": fixed_cost, "unit_cost": 1, **rest}


def hostile():
    """A chain that is all built, with every name hostile."""
    edges = [edge(name, name, after) for name, after in pairwise(HOSTILE)]
    return {
        "name": "<script>alert(1)</script>",
        "nodes": HOSTILE,
        "edges": [*edges, edge(HOSTILE[-1], HOSTILE[0], HOSTILE[-1], capacity=3, fixed_cost=1)],
        "commodities": [{"id": HOSTILE[0], "origin": HOSTILE[0], "destination": HOSTILE[-1]}],
        "scenarios": [{"id": name, "demand": [4 + number]} for number, name in enumerate(HOSTILE)],
    }


def parallel():
    """Directed, with edges that share their ends both ways, and with no coordinates."""
    return {
        "name": "parallel",
        "directed": True,
        "nodes": ["mill", "depot", "port", "shop"],
        "edges": [
            edge("road", "mill", "depot", status="required"),
            edge("rail", "mill", "depot", capacity=30),
            edge("canal", "mill", "depot", fixed_cost=500),
            edge("back", "depot", "mill"),
            edge("lane", "depot", "shop", capacity=None),
            edge("ferry", "shop", "port", status="forbidden"),
            edge("bridge", "depot", "port"),
        ],
        "commodities": [
            {"id": "flour", "origin": "mill", "destination": "shop", "demand": 35},
            {"id": "sacks", "origin": "depot", "destination": "mill", "demand": 2},
        ],
    }


def infeasible():
    """The example with nothing to pay for failing, and a scenario that closes most ways into Barcelona."""
    document = example_document()
    for commodity in document["commodities"]:
        del commodity["unmet_penalty"]
    ways_in = [each["id"] for each in document["edges"] if "Barcelona" in (each["source"], each["target"])]
    document["scenarios"].append({"id": "strike", "probability": 0, "capacity": dict.fromkeys(ways_in, 20)})
    return document | {"name": "freight under strike"}
