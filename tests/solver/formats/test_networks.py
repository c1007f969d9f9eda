import networkx as nx
import pytest

from solver.formats.errors import LimitError
from solver.formats.files import Hints, read_upload
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.networks import load_network, network_format
from tests.solver.formats.support import faults_of

SNDLIB = """?SNDlib native format; type: network; version: 1.0
# network triangle
META (
  unit = MBITPERSEC
)
NODES (
  A ( 10.5 50.00 )
  B (-3 40) () ()
  C
)
LINKS (
  AB ( A B ) 0.00 0.00 0.50 7.00 ( 10.00 4.00 40.00 9.00 )  # a remark
  BC ( B C ) 20.00 0.00 0.00 0.00 ( )
  CA ( C A ) 5.00 3.00 0.00 2.00 ( )
)
DEMANDS (
  first ( A C ) 1 12.00 UNLIMITED
  second ( B C ) 2 3.00 4
)
ADMISSIBLE_PATHS (
  first (
    P_0 ( AB BC )
  )
)
"""
GML = """Creator "a test"
graph [
  name "ring"
  node [ id 0 label "Köln" Longitude 7 Latitude 0 Country "DE" ]
  node [ id 1 label "Ulm" Longitude 8 Latitude 0 ]
  node [ id 2 label "Ulm" Longitude 9 Latitude 0 ]
  edge [ source 0 target 1 dist 400 ]
  edge [ source 0 target 1 ]
  edge [ source 1 target 2 LinkSpeedRaw 100.0 ]
  edge [ source 2 target 2 ]
]
"""


def read(name, text, limits=DEFAULT_LIMITS, **settings):
    assert network_format("upload.txt", text.encode()) == network_format(name, b"")
    return read_upload({name: text.encode()}, limits, hints=Hints(settings=settings))


def test_sndlib_links_become_edges_with_modules():
    loaded = read("t.sndlib", SNDLIB)
    document = loaded.document
    assert (document["name"], document["units"]) == ("triangle", {"flow": "MBITPERSEC"})
    assert document["nodes"] == [{"id": "A", "x": 10.5, "y": 50}, {"id": "B", "x": -3, "y": 40}, "C"]
    sizes = [{"id": "m1", "capacity": 10, "cost": 4}, {"id": "m2", "capacity": 40, "cost": 9}]
    assert [{key: edge[key] for key in list(edge)[3:]} for edge in document["edges"]] == [
        {"capacity": 0, "fixed_cost": 7, "unit_cost": 0.5, "modules": sizes},
        {"capacity": 20, "status": "available", "unit_cost": 0},
        {"capacity": 5, "fixed_cost": 5, "closing_cost": 3, "unit_cost": 0},
    ]
    assert loaded.instance.demand.tolist() == [[12, 6]]
    told = " ".join(loaded.warnings)
    for words in (
        "undirected",
        'were ignored: "second"',
        "routing units",
        "admissible paths",
        "pre-installed",
    ):
        assert words in told


@pytest.mark.parametrize(
    ("old", "new", "told"),
    [
        ("type: network", "type: model", "holds an SNDlib model"),
        ("( B C ) 20", "( B D ) 20", 'line 13, target: unknown node "D"'),
        ("40.00 9.00", "40.00", "line 12: must be: id ( source target )"),
        ("40.00 9.00", "inf 9.00", "line 12, modules, capacity: must be a finite number"),
        ("5.00 3.00", "5.00 -1", 'line 14: "-1" must not be negative'),
        ("12.00", "many", 'line 17: "many" must be a number'),
        ("LINKS (", "EDGES (", 'line 11: "EDGES (" opens none'),
        ("  )\n)", "  )", "ADMISSIBLE_PATHS is not closed"),
    ],
)
def test_a_fault_in_sndlib_names_its_line(old, new, told):
    (fault,) = faults_of(load_network, "t.txt", SNDLIB.replace(old, new).encode(), DEFAULT_LIMITS)
    assert told in fault.detail


def test_a_map_of_a_network_is_read_and_what_it_lacks_is_named():
    loaded = read("ring.gml", GML, cost_per_km="2")
    assert loaded.document["nodes"][0] == {"id": "Köln", "x": 7, "y": 0}
    assert loaded.instance.edge_ids == ("Köln-Ulm", "Köln-Ulm-2", "Ulm-Ulm (2)")
    assert loaded.instance.available.all()
    assert loaded.instance.unit_cost[0, :, 0, 0] == pytest.approx([800, 222.39, 222.39], abs=0.01)
    assert (loaded.instance.capacity[0, 2], loaded.instance.demand.tolist()) == (100, [[1, 1]])
    told = " ".join(loaded.warnings)
    for words in ('"Country"', "to itself", "share a label", "gives no demands"):
        assert words in told


@pytest.mark.parametrize(("name", "write"), [("g.gml", nx.generate_gml), ("g.graphml", nx.generate_graphml)])
def test_a_flow_problem_of_networkx_keeps_its_meaning(name, write):
    graph = nx.DiGraph()
    graph.add_nodes_from([("mine", {"demand": -9}), ("yard", {"fixed_cost": 4}), ("mill", {"demand": 5})])
    graph.add_edge("mine", "yard", weight=2, capacity=7, fixed_cost=1)
    graph.add_edge("yard", "mill", weight=3, fixed_cost=6)
    loaded = read(name, "\n".join(write(graph)))
    instance = loaded.instance
    assert (loaded.warnings, instance.directed, instance.node_ids) == ((), True, ("mine", "yard", "mill"))
    assert (instance.unit_cost.ravel().tolist(), instance.fixed_cost.tolist()) == ([2, 3], [1, 6])
    assert (instance.supplies.capacity.item(), instance.demand.item(), instance.nodes.fixed_cost[1]) == (
        9,
        5,
        4,
    )


@pytest.mark.parametrize(
    ("name", "text", "told"),
    [
        ("g.gml", GML[:-4], "g.gml: is not valid GML"),
        ("g.gml", "graph [" + " a [" * 5000, "g.gml: is not valid GML"),
        ("g.gml", GML.replace("dist 400", "capacity -4"), 'edge "Köln-Ulm", capacity: must not be negative'),
        ("g.gml", GML.replace("dist", "fixed_cst"), 'did you mean "fixed_cost"'),
        ("g.graphml", "<graphml><graph>", "is not valid GraphML"),
        ("g.graphml", '<!DOCTYPE g [<!ENTITY a "b">]><graphml/>', "entities"),
    ],
    ids=["cut", "deep", "negative", "misspelt", "open", "entity"],
)
def test_a_fault_in_a_graph_names_its_place(name, text, told):
    (fault,) = faults_of(load_network, name, text.encode(), DEFAULT_LIMITS)
    assert told in fault.detail


@pytest.mark.parametrize(("name", "text"), [("a.gml", GML), ("a.sndlib", SNDLIB)], ids=["gml", "sndlib"])
def test_limits_hold(name, text):
    assert "max_edges" in faults_of(read, name, text, Limits(max_edges=2), kind=LimitError)[0].detail


def test_settings_say_what_the_format_cannot():
    loaded = read_upload({"net.txt": SNDLIB.encode()}, hints=Hints(settings={"duplex": "True"}))
    assert (loaded.instance.duplex, "taken as duplex" in loaded.warnings[0]) == (True, True)
    assert "must be a number" in faults_of(lambda: read("a.gml", GML, cost_per_km="cheap"))[0].detail
    assert "takes the settings" in faults_of(lambda: read("a.gml", GML, horizon="2"))[0].detail


def test_a_table_is_no_network():
    assert network_format("graph.txt", b"graph,nodes\n1,2\n") is None


def test_graphml_defaults_count_for_every_edge():
    text = """<graphml xmlns="http://graphml.graphdrawing.org/xmlns">
      <key id="c" for="edge" attr.name="capacity" attr.type="double"><default>8</default></key>
      <graph edgedefault="undirected"><node id="a"/><node id="b"/>
      <edge id="old" source="a" target="b"/><edge id="new" source="a" target="b"><data key="c">3</data></edge>
    </graph></graphml>"""
    instance = read("g.graphml", text).instance
    assert (instance.edge_ids, instance.capacity.tolist()) == (("old", "new"), [[8, 3]])
