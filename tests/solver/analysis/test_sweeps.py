"""What a sweep counts, what it starts from, and which proofs it and its kin keep."""

from dataclasses import replace

import pytest

import hedgenet
from solver.analysis.explain import explain
from solver.analysis.frontier import frontier
from solver.analysis.inquiry import Inquiry
from solver.analysis.regret import regret
from solver.analysis.sweep import sweep
from solver.analysis.sweep_request import best_known, checked_sweep, counted_sites
from solver.formats.document import load_document
from solver.model.bounds import Proofs
from solver.model.design import Design
from solver.model.options import OptionError
from solver.solve import solve
from tests.overshoots import take_overshoots
from tests.solver.analysis.cases import checked, inquiry
from tests.solver.formats.test_report import depots


def chain(groups=("plants", "depots"), direct=False):
    """A plant supplies two depots, and each is near one of two shops."""
    lanes = [("P", "E", 1), ("P", "W", 1), ("E", "a", 1), ("E", "b", 9), ("W", "a", 9), ("W", "b", 1)]
    upper, lower = ({"group": name} if name else {} for name in groups)
    return {
        "directed": True,
        "nodes": [
            {"id": "P", "fixed_cost": 5, **upper},
            {"id": "E", "fixed_cost": 10, **lower},
            {"id": "W", "fixed_cost": 10, **lower},
            "a",
            "b",
        ],
        "edges": [
            {"id": start + end, "source": start, "target": end, "unit_cost": cost, "status": "available"}
            for start, end, cost in [*lanes, *[("P", "a", 50)] * direct]
        ],
        "supplies": [{"id": "made", "product": "goods", "node": "P"}],
        "commodities": [{"id": shop, "product": "goods", "destination": shop, "demand": 10} for shop in "ab"],
    }


def counted(document, group=None, rule="sites"):
    return counted_sites(load_document(document).instance, document, rule, group)


@pytest.mark.parametrize(
    ("document", "sites"),
    [
        (chain(), ["E", "W"]),
        (chain(direct=True), ["E", "W"]),
        (chain((None, None)), ["E", "W"]),
        (chain(("sites", "sites")), None),
        (chain() | {"directed": False}, None),
    ],
)
def test_the_tier_that_serves_the_customers_is_counted(document, sites):
    assert counted(document) == sites


def test_another_tier_can_be_chosen():
    assert (counted(chain(), "plants"), counted(chain(), "all")) == (["P"], None)
    with pytest.raises(OptionError, match='did you mean "depots"'):
        counted(chain(), "depot")
    with pytest.raises(OptionError, match="does not apply"):
        counted(chain(), "depots", "budget")


def test_a_plant_is_not_counted_among_the_depots():
    result = checked(hedgenet.frontier(chain(), rule="sites", risk_weight=0, gap=0).document)
    assert [(row["limit"], row["expected_cost"], round(row["gap"], 9)) for row in result["limits"]] == [
        (1, 135, 0),
        (2, 65, 0),
    ]
    assert "Only these sites are counted: E, W." in result["summary"]


class Hurried(Inquiry):
    """Its searches end with a poor design, as they may when time is short."""

    def solve(self, instance, seconds, memory, on_progress=None, **changes):
        nodes = replace(instance.nodes, forbidden=instance.nodes.closing_cost > 0)
        poor = super().solve(replace(instance, nodes=nodes), seconds, [], on_progress, **changes)
        return replace(poor, status="feasible", lower_bound=0.0)


def test_no_row_is_worse_than_the_existing_network():
    document = depots()
    document["nodes"][1]["fixed_cost"] = 500
    instance = load_document(document).instance
    (row,) = checked(sweep(Hurried(instance, inquiry(instance).options), "sites", [1]).result)["limits"]
    assert (row["sites"], row["expected_cost"], row["gap"]) == (["old"], 130, 1)


def test_only_the_best_known_design_at_each_limit_is_priced_again():
    instance = load_document(chain()).instance
    shown = [
        {"design": [], "sites": ["P", *sites], "expected_routing_cost": cost, "risk": risk}
        for sites, cost, risk in (("E", 120, 30), ("W", 121, 0), ("EW", 40, 0))
    ]
    request = checked_sweep(instance, "sites", [1, 2], sites=["E", "W"])
    for weight, single in ((0, "E"), (1, "W")):
        known = {design.sites for design in best_known(request, instance, shown, weight)}
        assert known == {("P", single), ("P", "E", "W")}


def test_a_limit_below_an_impossible_one_is_not_solved():
    document = chain() | {"rules": [{"id": "budget", "sum": "cost", "nodes": "all", "max": 30}]}
    rows = hedgenet.frontier(document, rule="budget", limits=[5, 10, 15]).limits
    assert [row["status"] for row in rows] == ["infeasible", "infeasible", "optimal"]
    assert rows[0]["cause"] == f"Not even the limit 10 admits a design. {rows[1]['cause']}"


def test_a_bound_on_the_instance_holds_at_its_own_limit_and_at_tighter_ones(monkeypatch):
    document = chain() | {"rules": [{"id": "budget", "sum": "cost", "nodes": "all", "max": 20}]}
    instance, handed = load_document(document).instance, {}
    options = inquiry(instance, risk_weight=0).options

    def note(changed, *arguments, proofs):
        handed[changed.rules[0].high] = proofs.bound_on(options.objective)
        return solve(changed, *arguments, proofs=proofs)

    monkeypatch.setattr("solver.analysis.inquiry.solve", note)
    sweep(Inquiry(instance, options, proofs=Proofs({options.objective: 130})), "budget", [15, 20, 25])
    assert handed == {15: 130, 20: 130, 25: 0}


def test_a_proof_within_a_wide_gap_says_so():
    assert "Proven means" not in hedgenet.frontier(chain(), rule="sites", limits=[2]).summary
    assert "within the gap of 70%" in hedgenet.frontier(chain(), rule="sites", limits=[2], gap=0.7).summary


class Boastful(Inquiry):
    """Its solves claim twice the bound that they have proven."""

    def solve(self, *arguments, **changes):
        found = super().solve(*arguments, **changes)
        return replace(found, lower_bound=2 * (found.lower_bound or 0.0))


@pytest.mark.parametrize(
    ("procedure", "ask", "is_proven"),
    [
        ("sweep", lambda asked, _: sweep(asked, "budget", [30]), lambda result: result["proven"]),
        ("frontier", lambda asked, _: frontier(asked, [0]), lambda result: result["proven"]),
        ("regret", regret, lambda result: result["perfect_information"]["proven"]),
        ("budget", explain, lambda result: result["rules"][0]["worth"]["proven"]),
    ],
)
def test_a_question_proves_nothing_by_a_bound_above_a_known_design(procedure, ask, is_proven):
    document = depots() | {"rules": [{"id": "budget", "sum": "cost", "nodes": "all", "max": 30}]}
    instance = load_document(document).instance
    honest = inquiry(instance, risk_weight=0)
    design = Design.named(instance, [], ["new"], {"nodes": {"new": {"large": 1}}})
    assert is_proven(ask(honest, design).result)
    assert not is_proven(ask(Boastful(instance, honest.options), design).result)
    assert procedure in {each["procedure"] for each in take_overshoots()}
