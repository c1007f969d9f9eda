"""Graphs as drawing programs save them, and the defaults of GraphML."""

import networkx as nx
import pytest

import hedgenet
from solver.formats.errors import InputError
from solver.formats.files import Hints, read_upload

DEGREE_KM = 111.195
YED = """<data key="g"><y:ShapeNode><y:Geometry height="30.0" width="30.0" x="{}" y="{}"/>
<y:NodeLabel>{}</y:NodeLabel></y:ShapeNode></data>"""


def read(name, text, **settings):
    return read_upload({name: text.encode()}, hints=Hints(settings=settings))


def graphml(keys, first="", second="", edge="", space='xmlns="http://graphml.graphdrawing.org/xmlns"'):
    return f"""<?xml version="1.0" encoding="UTF-8"?>
    <graphml {space} xmlns:y="http://www.yworks.com/xml/graphml">{keys}<graph edgedefault="undirected">
    <node id="n0">{first}</node><node id="n1">{second}</node><edge source="n0" target="n1">{edge}</edge>
    </graph></graphml>"""


def key(name, default=None, domain='for="edge"', kind="double"):
    inner = "" if default is None else f"<default>{default}</default>"
    return f'<key id="{name}" {domain} attr.name="{name}" attr.type="{kind}">{inner}</key>'


def data(**values):
    return "".join(f'<data key="{name}">{value}</data>' for name, value in values.items())


def yed(first="", second=""):
    keys = '<key for="node" id="g" yfiles.type="nodegraphics"/>' + key("capacity")
    keys += "".join(key(name, domain='for="node"') for name in ("x", "y", "lon", "lat"))
    shapes = YED.format(10.0, 20.0, "Pine"), YED.format(80.0, 60.0, "Quay")
    return graphml(keys, first + shapes[0], second + shapes[1], data(capacity=5))


def pair(first, second, **edge):
    graph = nx.Graph([("a", "b", edge)])
    graph.nodes["a"].update(first)
    graph.nodes["b"].update(second)
    return graph


def saved(graph, name):
    return name, "\n".join((nx.generate_gml if name.endswith(".gml") else nx.generate_graphml)(graph))


GEPHI = {"r": 0, "g": 0, "b": 0, "size": 10.0}
DRAWN = {
    "yEd": ("g.graphml", yed()),
    "graphics": saved(pair({"graphics": {"x": 10, "y": 20}}, {"graphics": {"x": 11, "y": 21}}), "g.gml"),
    "Gephi": saved(pair({"x": 10.0, "y": 20.0} | GEPHI, {"x": -30.0, "y": 5.0} | GEPHI), "g.graphml"),
    "pixels": saved(pair({"X": 10, "Y": 20}, {"X": 720, "Y": 100}), "g.gml"),
    "layout": saved(pair({"x": -1.0, "y": 0.3}, {"x": 1.0, "y": -0.3}), "g.graphml"),
}


@pytest.mark.parametrize(("name", "text"), DRAWN.values(), ids=DRAWN)
def test_a_drawing_is_read_and_drawn_but_never_priced(name, text):
    assert all(
        type(node[axis]) in (int, float) for node in read(name, text).document["nodes"] for axis in "xy"
    )
    with pytest.raises(InputError, match="those of a drawing"):
        read(name, text, cost_per_km="1")


def test_a_yed_file_keeps_its_labels_and_values():
    instance = read("g.graphml", yed()).instance
    assert (instance.node_ids, instance.capacity.tolist()) == (("Pine", "Quay"), [[5]])


ON_THE_GLOBE = {
    "beside yEd's": ("g.graphml", yed(data(lon=7, lat=50), data(lon=7, lat=51))),
    "x and y beside yEd's": ("g.graphml", yed(data(x=7, y=50), data(x=7, y=51))),
    "beside Gephi's": saved(
        pair(*({"x": 3.0 * at, "y": 9.0, "longitude": 7, "latitude": at} | GEPHI for at in (0, 1))),
        "g.graphml",
    ),
    "as text": saved(pair({"x": "7", "y": "50"}, {"x": "7", "y": "51"}), "g.graphml"),
    "pos": saved(pair({"pos": [7, 50]}, {"pos": [7, 51]}), "g.gml"),
}


@pytest.mark.parametrize(("name", "text"), ON_THE_GLOBE.values(), ids=ON_THE_GLOBE)
def test_longitudes_and_latitudes_are_priced(name, text):
    assert read(name, text, cost_per_km="1").instance.unit_cost.max() == pytest.approx(DEGREE_KM, abs=0.01)


def test_a_drawing_with_distances_is_priced_by_those():
    graph = pair({"graphics": {"x": 10, "y": 200}}, {"graphics": {"x": 11, "y": 21}}, distance=40)
    assert read(*saved(graph, "g.gml"), cost_per_km="2").instance.unit_cost.max() == 80


@pytest.mark.parametrize("position", [{"pos": (0.2, 0.9)}, {"x": 12, "y": 30, "vx": 0, "vy": 0}])
def test_a_node_link_drawing_is_not_priced_in_a_notebook(position):
    graph = nx.node_link_graph(nx.node_link_data(pair(position, position), edges="links"), edges="links")
    with pytest.raises(InputError, match="those of a drawing"):
        hedgenet.Network(graph, commodities=[{"origin": "a", "destination": "b", "demand": 1}], cost_per_km=1)


@pytest.mark.parametrize("domain", ['for="all"', "", 'for="edge"'])
@pytest.mark.parametrize("kind", ["int", "long", "float", "double"])
def test_a_default_holds_wherever_its_key_does(domain, kind):
    keys = key("capacity", " 5 ", domain, kind) + key("unit_cost", 7, domain, kind)
    loaded = read("g.graphml", graphml(keys, data(unit_cost=0), edge='<data key="capacity"/>'))
    instance, is_for_all = loaded.instance, "edge" not in domain
    assert (instance.capacity.item(), instance.unit_cost.max()) == (5, 7)
    assert instance.nodes.unit_cost.ravel().tolist() == [0, 7 * is_for_all]
    assert ("nodes as well as edges" in " ".join(loaded.warnings)) == is_for_all


def test_defaults_of_text_flags_and_the_graph():
    keys = key("status", "required", kind="string") + key("duplex", "True", "", "boolean")
    keys += key("horizon", 12, 'for="graph"') + key("group", "hub", 'for="node"', "string")
    loaded = read("g.graphml", graphml(keys + key("capacity", ""), space=""))
    instance = loaded.instance
    assert (instance.required.item(), instance.duplex, instance.horizon) == (True, True, 12)
    assert ([node["group"] for node in loaded.document["nodes"]], instance.capacity.item()) == (
        ["hub", "hub"],
        float("inf"),
    )


def test_gml_as_igraph_and_yed_write_it():
    text = """Creator "graph [ 1e5" graph [ # a "remark
    node [ id 0 label "Plant

    North" ] node [ id 1 label "Inf" ]
    edge [ source 0 target 1 capacity 1e+06 weight 5e-05 ]
    edge [ source 0 target 1 capacity Inf weight 2.5E1 ] ]"""
    document = read("net.gml", text).document
    assert [node["id"] for node in document["nodes"]] == ["Plant North", "Inf"]
    assert [(edge.get("capacity"), edge["unit_cost"]) for edge in document["edges"]] == [
        (1e6, 5e-5),
        (None, 25),
    ]


def test_an_edge_with_a_direction_of_its_own_is_named():
    with pytest.raises(InputError, match='from "n0" to "n1" has directed="true"'):
        read("net.graphml", graphml("").replace("<edge ", '<edge directed="true" '))


def test_a_distance_in_text_is_not_said_to_be_missing():
    text = graphml(key("distance", kind="string"), edge=data(distance="far"))
    with pytest.raises(InputError, match='distance: must be a number, not the text "far"'):
        read("net.graphml", text, cost_per_km="1")
