import pytest

from solver.analysis.changes import derive
from solver.analysis.compare import compare
from solver.analysis.what_if import what_if
from solver.formats.to_document import to_document
from solver.generate import generate_instance
from tests.solver import oracle
from tests.solver.analysis.cases import SEEDS, all_designs, checked, inquiry, near, small

CHANGES = {
    "add_edges": [{"id": "new", "source": "n0", "target": "n2", "fixed_cost": 9, "unit_cost": 1}],
    "forbid_edges": ["e0", "e5"],
    "add_outages": [{"edges": ["e1"], "probability": 0.2}],
}


@pytest.mark.parametrize("seed", SEEDS[:5])
def test_the_new_optimum_the_old_design_and_their_comparison_agree_with_brute_force(seed):
    parent = inquiry(small(seed)).solve_whole()
    child = derive(to_document(small(seed)), CHANGES).instance

    result = checked(what_if(inquiry(child), parent_elite=parent.elite).result)

    best = result["solution"]
    assert result["complete"]
    assert best["objective"] == near(oracle.optimum(child, all_designs(child), 1))
    assert (result["baseline"] is None) == (parent.design is None)
    if parent.design is None or best["design"] is None:
        assert result["comparison"] is None
        return
    kept, new = child.design_from(parent.design), child.design_from(best["design"])
    assert result["baseline"]["objective"] == near(
        oracle.objective(child, kept, oracle.scenario_costs(child, kept), 1)
    )
    assert result["comparison"]["edges_added"] == list(child.design_ids(new & ~kept))
    assert result["comparison"]["edges_dropped"] == list(child.design_ids(kept & ~new))

    across = checked(compare(parent.to_document(), best))["comparison"]
    before = oracle.scenario_costs(small(seed), small(seed).design_from(parent.design))
    change = oracle.scenario_costs(child, new)[:3] - before
    extra = best["fixed_cost"] - parent.fixed_cost
    assert [row["routing_cost"]["change"] for row in across["scenarios"]] == [*map(near, change), None]
    assert [row["total_cost"]["change"] for row in across["scenarios"]] == [*map(near, change + extra), None]
    assert across["scenarios"][3]["probability"] == {"before": None, "after": near(0.2), "change": None}


def test_the_parents_design_is_the_start_on_another_network():
    instance = generate_instance("vl", 1, nodes=10, edges=40, commodities=5, scenarios=2)
    parent = inquiry(instance, iterations=1, method="grasp").solve_whole()
    edge = {"id": "new", "source": instance.node_ids[0], "target": instance.node_ids[1], "fixed_cost": 1e9}
    child = derive(to_document(instance), {"add_edges": [edge]}).instance
    answer = what_if(inquiry(child, time_limit=0), parent_elite=parent.elite)
    assert answer.resumed >= 1
    assert answer.solution.objective <= parent.objective * (1 + 1e-9)
