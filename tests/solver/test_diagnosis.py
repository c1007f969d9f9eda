from dataclasses import replace

import numpy as np
import pytest

from solver.formats.document import load_document
from solver.model.solution import Bottleneck, MissingConnection
from solver.solve import solve
from tests.solver.known import two_routes


def test_names_the_scenario_the_shortfall_and_the_full_edges():
    diagnosis = solve(replace(two_routes(), demand=np.array([[10], [31]]))).diagnosis
    (storm,) = diagnosis.scenarios
    assert (storm.id, storm.shortfall) == ("storm", pytest.approx(7))
    assert [(row.commodity, row.demand) for row in storm.commodities] == [("ore", 31)]
    assert storm.bottlenecks == (Bottleneck("road", 12), Bottleneck("rail", 12))
    assert "storm falls short by 7 units of commodity ore" in diagnosis.summary


def test_names_a_missing_connection_and_spares_demand_that_may_go_unmet():
    document = {
        "directed": True,
        "nodes": ["a", "b", "c"],
        "edges": [
            {"id": "ab", "source": "a", "target": "b", "fixed_cost": 1},
            {"id": "bc", "source": "b", "target": "c", "fixed_cost": 1, "status": "forbidden"},
            {"id": "cb", "source": "c", "target": "b", "fixed_cost": 1},
        ],
        "commodities": [
            {"id": "milk", "origin": "a", "destination": "c", "demand": 4},
            {"id": "cream", "origin": "a", "destination": "c", "demand": 2, "unmet_penalty": 1e9},
        ],
    }
    (base,) = solve(load_document(document).instance).diagnosis.scenarios
    assert base.missing_connections == (MissingConnection("milk", "a", "c", ("a", "b"), ("bc",)),)
    assert (base.shortfall, base.bottlenecks) == (pytest.approx(4), ())
