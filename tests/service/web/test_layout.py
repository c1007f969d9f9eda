import networkx as nx
import numpy as np
import pytest
from scipy.spatial.distance import pdist

from solver.formats.maps.land import land_under
from solver.formats.maps.layout import lay_out
from tests.service.web.networks import edge


def document_of(graph):
    graph = nx.convert_node_labels_to_integers(graph)
    return {"nodes": list(graph), "edges": [edge(f"{a}-{b}", a, b) for a, b in graph.edges]}


def points_of(layout):
    return np.array([[node["x"], node["y"]] for node in layout["nodes"]])


def mean_length(points, edges):
    return np.mean([np.linalg.norm(points[each["source"]] - points[each["target"]]) for each in edges])


@pytest.mark.parametrize(
    "graph",
    [
        nx.path_graph(2),
        nx.star_graph(12),
        nx.star_graph(400),
        nx.complete_graph(8),
        nx.disjoint_union_all([nx.path_graph(2), nx.cycle_graph(4), nx.empty_graph(3)]),
    ],
)
def test_every_node_gets_a_place_of_its_own_and_the_same_each_time(graph):
    layout = lay_out(document_of(graph))
    assert layout == lay_out(document_of(graph))
    assert layout["automatic"]
    assert pdist(points_of(layout)).min() > 0.01 / len(graph)


@pytest.mark.parametrize("side", [6, 30])
def test_neighbours_lie_close(side):
    document = document_of(nx.grid_2d_graph(side, side))
    points = points_of(lay_out(document))
    assert mean_length(points, document["edges"]) < 2.5 / side * pdist(points).mean()


def test_a_design_is_untangled():
    document = document_of(nx.complete_graph(20))
    ring = [each for each in document["edges"] if each["target"] - each["source"] in (7, 13)]
    points = points_of(lay_out(document, [each["id"] for each in ring]))
    assert mean_length(points, ring) < 0.3 * pdist(points).mean()


@pytest.mark.parametrize(
    ("places", "automatic"),
    [([(0, 0), (3, 1), None], False), ([(0, 0), None, (3, 1)], True), ([(0, 0), (0, 0), (0, 0)], True)],
)
def test_coordinates_are_used_when_they_place_every_edge(places, automatic):
    nodes = [{"id": n, "x": at[0], "y": at[1]} if at else n for n, at in enumerate(places)]
    layout = lay_out({"nodes": nodes, "edges": [edge("e", 0, 1)]})
    assert layout["automatic"] == automatic
    assert pdist(points_of(layout)).min() > 0


def test_nodes_without_coordinates_lie_among_their_neighbours():
    known = {"Paris": (2.35, 48.85), "Berlin": (13.4, 52.5), "Rome": (12.5, 41.9)}
    nodes = [
        *({"id": name, "x": x, "y": y} for name, (x, y) in known.items()),
        "hub",
        "spur",
        "twin",
        "a",
        "b",
    ]
    pairs = [*(("hub", name) for name in known), ("Rome", "spur"), ("Rome", "twin"), ("a", "b")]
    layout = lay_out({"nodes": nodes, "edges": [edge(f"{a}-{b}", a, b) for a, b in pairs]})
    points = points_of(layout)
    assert not layout["automatic"]
    assert points[:3].tolist() == [list(place) for place in known.values()]
    assert np.linalg.norm(points[3] - points[:3].mean(axis=0)) < 0.5
    assert np.linalg.norm(points[4:6] - points[2], axis=1).max() < 0.5
    assert pdist(points).min() > 0.1


@pytest.mark.parametrize(
    ("places", "is_on_earth"),
    [
        ([(2.35, 48.85), (13.4, 52.5), (4.1, 51.98)], True),
        ([(-104.9, 39.7), (-157.9, 21.3), (178.4, -18.1)], True),
        ([(0, 0), (1, 0), (0.5, 1)], False),
        ([(10, 50), (400, 50)], False),
    ],
)
def test_land_is_drawn_only_under_places_on_earth(places, is_on_earth):
    rings = land_under({"automatic": False, "nodes": [{"x": x, "y": y} for x, y in places]}, 1)
    assert bool(rings) == is_on_earth
