import math
import random
from itertools import product

import pytest

from solver.formats import lanes
from solver.formats.document import load_document
from solver.formats.errors import LimitError
from solver.formats.limits import Limits
from tests.solver.formats.support import assert_same_instance, faults_of
from tests.solver.formats.test_document import ABSENT, changed

DEGREE_KM = 6371.0088 * math.pi / 180


def on_equator(lane=(), **more):
    """Depots at longitudes 0 and 3, stores at 1 and 9."""
    places = {"d0": 0, "d3": 3, "s1": 1, "s9": 9}
    return {
        "directed": True,
        "nodes": [{"id": name, "group": name[0], "x": x, "y": 0} for name, x in places.items()],
        "lanes": [{"from": "d", "to": "s", "cost_per_km": 0.5, **dict(lane)}],
        "commodities": [{"id": "k", "origin": "d0", "destination": "s1", "demand": 1}],
    } | more


def edges_of(document):
    return {edge["id"]: edge for edge in load_document(document).document["edges"]}


def test_lanes_are_stored_as_edges():
    loaded = load_document(on_equator({"detour": 1.25}))
    assert ("lanes" in loaded.document, loaded.warnings) == (False, ())
    assert loaded.instance.edge_ids == ("d0-s1", "d3-s1", "d3-s9", "d0-s9")
    assert loaded.instance.available.all()
    assert loaded.instance.unit_cost.ravel() == pytest.approx([0.625 * DEGREE_KM * n for n in (1, 2, 6, 9)])
    again = load_document(loaded.document)
    assert again.document == loaded.document
    assert_same_instance(again.instance, loaded.instance)


def test_a_fixed_cost_makes_candidates():
    edge = edges_of(on_equator({"fixed_cost": 10, "fixed_cost_per_km": 2, "capacity": 5}))["d0-s1"]
    assert (edge.get("status"), edge["capacity"]) == (None, 5)
    assert edge["fixed_cost"] == pytest.approx(10 + 2 * DEGREE_KM)


def test_an_edge_listed_by_hand_wins_and_keeps_its_id():
    own = [
        {"id": "ferry", "source": "d0", "target": "s1", "fixed_cost": 1},
        {"id": "d3-s1", "source": "s1", "target": "d3", "fixed_cost": 1},
    ]
    assert list(edges_of(on_equator(edges=own))) == ["ferry", "d3-s1", "d3-s1-2", "d3-s9", "d0-s9"]
    assert list(edges_of(on_equator(edges=own, directed=False))) == ["ferry", "d3-s1", "d3-s9", "d0-s9"]


def test_a_target_out_of_reach_is_named():
    assert load_document(on_equator({"max_km": 300})).warnings[0] == 'No lane from "d" reaches "s9".'


def km_between(a, b):
    y1, y2, across = map(math.radians, (a["y"], b["y"], a["x"] - b["x"]))
    return 6371.0088 * math.acos(math.sin(y1) * math.sin(y2) + math.cos(y1) * math.cos(y2) * math.cos(across))


@pytest.mark.parametrize(("to", "nearest", "max_km"), list(product("ab", (None, 1, 3, 99), (None, 9000))))
def test_each_target_gets_its_nearest_sources_within_reach(to, nearest, max_km):
    rng = random.Random(4)
    nodes = [
        {"id": f"n{at}", "group": "ab"[at % 2], "x": rng.uniform(-180, 180), "y": rng.uniform(-80, 80)}
        for at in range(24)
    ]
    expected = {}
    for target in (node for node in nodes if node["group"] == to):
        others = sorted((1.2 * km_between(n, target), n["id"]) for n in nodes[::2] if n is not target)
        expected |= {f"{name}-{target['id']}": km for km, name in others[:nearest] if km <= (max_km or km)}
    lane = {"from": "a", "to": to, "nearest": nearest, "max_km": max_km, "detour": 1.2}
    goods = [{"id": "k", "origin": "n0", "destination": "n1", "demand": 1}]
    found = edges_of(on_equator(lane, nodes=nodes, commodities=goods))
    assert {name: edge["distance"] for name, edge in found.items()} == pytest.approx(expected)


def test_too_many_lanes_are_refused_before_any_is_made(monkeypatch):
    load_document(on_equator({"max_km": 700}), Limits(max_edges=3))
    monkeypatch.delattr(lanes._Search, "pairs")
    (fault,) = faults_of(load_document, on_equator(), Limits(max_edges=3), kind=LimitError)
    assert (fault.pointer, fault.detail[:7]) == ("/lanes", "4 lanes")


@pytest.mark.parametrize(
    ("changes", "pointer", "cause"),
    [
        ({"/lanes": "all"}, "/lanes", "must be a list"),
        ({"/lanes": []}, "/edges", "is required"),
        ({"/lanes/0/to": "store"}, "/lanes/0/to", 'the groups are "d", "s"'),
        ({"/lanes/0/from": ABSENT}, "/lanes/0/from", "is required"),
        ({"/lanes/0/cost_per_km": ABSENT}, "/lanes/0/cost_per_km", "is required"),
        ({"/lanes/0/cost_per_km": 1e11}, "/lanes/0/cost_per_km", "larger units"),
        ({"/lanes/0/nearest": 0}, "/lanes/0/nearest", "at least 1"),
        ({"/lanes/0/max_km": 1}, "/lanes", "make no edge"),
        ({"/nodes/1/x": None, "/nodes/1/y": None}, "/nodes/1/x", "lanes need its longitude"),
        ({"/nodes/1/y": 91}, "/nodes/1/y", "must be a latitude"),
    ],
)
def test_faults(changes, pointer, cause):
    (fault,) = faults_of(load_document, changed(changes, on_equator()))
    assert (fault.pointer, cause in fault.detail) == (pointer, True), fault
