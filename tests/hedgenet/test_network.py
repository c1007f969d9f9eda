import json

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import hedgenet
from solver.formats.document import load_document
from tests.receiver import Receiver
from tests.solver.formats.planner_documents import two_sites
from tests.solver.formats.support import assert_same_instance, faults_of

pytestmark = pytest.mark.filterwarnings("error::hedgenet.InputWarning")

GOODS = [{"origin": "a", "destination": "b", "demand": 2}]


def in_frames(document):
    nodes = [{"id": node} if isinstance(node, str) else node for node in document["nodes"]]
    parts = document | {"nodes": nodes}
    return {key: pd.DataFrame(part) if isinstance(part, list) else part for key, part in parts.items()}


@pytest.mark.parametrize("blanks", [lambda frame: frame, pd.DataFrame.convert_dtypes], ids=["nan", "na"])
def test_frames_with_blanks_hold_the_whole_model(blanks):
    parts = {
        key: blanks(part) if isinstance(part, pd.DataFrame) else part
        for key, part in in_frames(two_sites()).items()
    }
    assert_same_instance(hedgenet.Network(**parts).instance, load_document(two_sites()).instance)


def test_modules_may_be_rows_and_ids_an_index():
    parts = in_frames(two_sites())
    parts["modules"] = pd.DataFrame(parts["nodes"].pop("modules")[2]).assign(node="west")
    parts["nodes"] = parts["nodes"].set_index("id").rename_axis(None)
    parts["edges"] = parts["edges"].set_index(["source", "target"])
    assert_same_instance(hedgenet.Network(**parts).instance, load_document(two_sites()).instance)


def test_synonyms_numpy_values_and_missing_ids():
    edges = {"From": np.array([1, 1]), "To": [2.0, 2.0], "Cost": np.float32([1.5, 2]), "cap": [np.inf, 4]}
    network = hedgenet.Network(
        edges=edges, commodities={"k": {"origin": 1, "destination": 2, "qty": np.int8(3)}}
    )
    assert network["nodes"] == ["1", "2"]
    assert network["edges"] == [
        {"id": "1-2", "source": 1, "target": 2, "unit_cost": 1.5, "status": "available"},
        {"id": "1-2-2", "source": 1, "target": 2, "capacity": 4, "unit_cost": 2, "status": "available"},
    ]
    assert repr(network) == "<Network 'unnamed': 2 nodes, 2 edges, 1 commodity, 1 scenario>"


def test_a_graph_gives_nodes_edges_and_direction():
    graph = nx.MultiDiGraph(name="g")
    graph.add_node("a", pos=(1, 2))
    graph.add_edge("a", "b", key="ferry", weight=3, fixed_cost=1, colour="red")
    with pytest.warns(hedgenet.InputWarning, match='ignored: "colour"') as caught:
        network = hedgenet.Network(graph, commodities=GOODS)
    assert caught[0].filename == __file__
    assert (network["directed"], network["nodes"][0]) == (True, {"id": "a", "x": 1, "y": 2})
    assert network["edges"] == [
        {"id": "ferry", "source": "a", "target": "b", "fixed_cost": 1, "unit_cost": 3}
    ]


def test_a_history_may_have_dates():
    history = pd.DataFrame(
        {"month": pd.to_datetime(["2025-01-01", "2025-02-01"]), "commodity": "a-b", "qty": [1, 2]}
    )
    with pytest.warns(hedgenet.InputWarning, match="history gives 2|one month"):
        network = hedgenet.Network(edges=[("a", "b")], commodities=GOODS, history=history)
    assert network.instance.scenario_ids == ("2025-01-01", "2025-02-01")


def test_a_copy_with_other_parts_leaves_the_first_alone(tmp_path):
    first = hedgenet.Network(two_sites())
    second = hedgenet.Network(
        first, rules=[], modules=[{"node": "west", "id": "XL", "capacity": 9, "cost": 9}]
    )
    assert (first.document, second.instance.rules, len(second.instance.modules)) == (two_sites(), (), 3)
    second.write(tmp_path / "second.xlsx")
    assert_same_instance(hedgenet.read(tmp_path / "second.xlsx").instance, second.instance)
    assert list(second.tables["supplies"]["node"]) == ["plant"]


@pytest.mark.parametrize(
    ("parts", "pointer", "cause"),
    [
        ({"edges": "ab"}, "/edges", "must be a data frame"),
        ({"edges": [7]}, "/edges/0", "must be a record"),
        ({"edges": [("a", "b", {"capacty": 1})]}, "/edges", 'did you mean "capacity"'),
        ({"edges": [("a", "b", {"capacity": -1})]}, "/edges/0/capacity", "negative"),
        ({"horizn": 2}, "/horizn", 'did you mean "horizon"'),
        ({"modules": [{"edge": "x", "id": "m", "capacity": 1, "cost": 1}]}, "/modules/0", "must name one"),
    ],
)
def test_faults(parts, pointer, cause):
    (fault,) = faults_of(lambda: hedgenet.Network(**{"edges": [("a", "b")], "commodities": GOODS} | parts))
    assert (fault.pointer, cause in fault.detail) == (pointer, True), fault


def test_the_client_takes_a_network():
    with Receiver(422) as service, hedgenet.Client(service.url) as client, pytest.raises(hedgenet.ApiError):
        client.add_instance(hedgenet.Network(two_sites()))
    assert json.loads(service.requests[0].body) == two_sites()
