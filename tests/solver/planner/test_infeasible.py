import copy
from dataclasses import replace

import pytest

from solver.analysis.inquiry import Inquiry
from solver.analysis.sweep import sweep
from solver.formats.document import load_document
from solver.formats.examples import example_document
from solver.methods.infeasibility import clash, explanation, limits, search
from solver.mip.process import MipSolver, SolverDiedError
from solver.model.options import Options
from solver.model.solution import ForcedAsset, RuleLimit, Share
from solver.solve import solve
from tests.solver.planner.clashes import EveryDesign, tight_document
from tests.solver.planner.known import two_depots

NEUTRAL = Options(risk_weight=0, time_limit=120, gap=0)
METHODS = ("hybrid", "exact", "grasp")
# Between them: one and two rules, both sides, single sources, both statuses, demand, losses, and no remedy.
SEEDS = (1, 6, 12, 31, 52, 57, 70, 73, 134, 180, 181, 193, 214, 264, 287, 317, 340, 463, 550, 691)


def solved(document, **options):
    return solve(load_document(document).instance, replace(NEUTRAL, **options))


def with_limit(document, name, side, limit):
    changed = copy.deepcopy(document)
    next(rule for rule in changed["rules"] if rule["id"] == name)[side] = limit
    return changed


def distribution(budget, required=(), must_deliver=False):
    document = with_limit(example_document("distribution"), "budget", "max", budget)
    for node in document["nodes"]:
        node |= {"status": "required"} if node["id"] in required else {}
    if must_deliver:
        for commodity in document["commodities"]:
            del commodity["unmet_penalty"]
        for supply in document["supplies"]:
            supply["capacity"] = 5000
    return document


def parallel_lanes(costs, budget, demand, **changes):
    """Each lane carries 1."""
    ends = {"source": "A", "target": "B", "capacity": 1}
    return {
        "nodes": ["A", "B"],
        "edges": [{"id": f"e{at}", "fixed_cost": cost, **ends} for at, cost in enumerate(costs)],
        "commodities": [{"id": "ore", "origin": "A", "destination": "B", "demand": demand}],
        "rules": [{"id": "budget", "sum": "cost", "edges": "all", "max": budget}],
    } | changes


def assert_clash_is_minimal(oracle, diagnosis):
    rules, needs = set(diagnosis.rules), set(diagnosis.needs)
    forced = {("edges" if each.kind == "edge" else "nodes", each.id): each for each in diagnosis.forced}
    assert diagnosis.minimal
    assert not oracle.admits(rules, forced, needs)
    assert all(oracle.admits(rules - {name}, forced, needs) for name in rules)
    assert all(oracle.admits(rules, forced.keys() - {key}, needs) for key in forced)
    assert not needs or oracle.admits(rules, forced, ())
    assert "losses" not in needs or oracle.admits(rules, forced, ("demand",))
    for key, asset in forced.items():
        assert asset.status == oracle.forced[key]
        for share in asset.shares:
            is_cost = oracle.rules[share.rule]["sum"] == "cost"
            assert share.amount == (oracle.assets[key]["fixed_cost"] if is_cost else 1)


def assert_is_true_and_whole(document, diagnosis):
    oracle = EveryDesign(document)
    assert_clash_is_minimal(oracle, diagnosis)
    assert {limit.rule for limit in diagnosis.limits} == oracle.rules.keys() & diagnosis.rules
    for limit in diagnosis.limits:
        assert (limit.works, limit.proven) == (oracle.nearest_limit(limit.rule, limit.side), True)
        if limit.works is not None:
            assert f"limit that works is {limit.works:g}." in diagnosis.summary
            typed = with_limit(document, limit.rule, limit.side, limit.works)
            assert solved(typed, gap=1).design is not None
    allowed = [oracle.shortfalls(design) for design in oracle.keeping(oracle.all_rules, oracle.forced)]
    for scenario in diagnosis.scenarios:
        if scenario.loss is None and allowed:
            assert scenario.shortfall <= min(shortfalls[scenario.id] for shortfalls in allowed) + 1e-7


@pytest.mark.parametrize("seed", SEEDS)
def test_the_clash_its_limits_and_its_shortfall_agree_with_brute_force(seed, monkeypatch):
    if seed % 2:  # as on a large instance: cuts in place of flows, and solves before the MIP
        monkeypatch.setattr(search, "MOST_FLOWS", 0)
        monkeypatch.setattr(search, "FEW_FLOWS", 0)
        monkeypatch.setattr(limits, "FIRST_SHARE", 0)
    document = tight_document(seed)
    assert_is_true_and_whole(document, solved(document, method=METHODS[seed % 3]).diagnosis)


def test_a_required_site_over_the_budget_is_named_with_the_least_limit():
    diagnosis = solved(distribution(50_000, required=["Amiens"])).diagnosis
    assert diagnosis.summary == (
        "No design keeps the rule budget while site Amiens is required. The rule budget allows a cost of at "
        "most 50,000. What is required already adds up to 104,000: site Amiens. The least limit that works "
        "is 104,000."
    )
    assert diagnosis.forced == (ForcedAsset("Amiens", "site", "required", (Share("budget", 104_000),)),)
    assert diagnosis.limits == (RuleLimit("budget", "max", 50_000, 104_000, 104_000, True),)


def test_the_shortfall_under_a_budget_is_the_least_of_any_design():
    diagnosis = solved(distribution(170_000, must_deliver=True)).diagnosis
    assert [(each.id, each.shortfall) for each in diagnosis.scenarios] == [("s15", pytest.approx(1544))]
    assert not diagnosis.scenarios[0].commodities  # which go short differs between designs
    assert diagnosis.summary.endswith(
        "The least limit that works is 264,000. "
        "In scenario s15, every design within the rules falls short by at least 1,544."
    )


def test_the_least_limit_covers_the_demand_and_fixed_modules_as_well_as_the_clash():
    document = parallel_lanes([30, 20, 7, 9], budget=25, demand=4)
    document["edges"][0]["status"] = document["edges"][1]["status"] = "required"
    document["edges"][0]["modules"] = [{"id": "extra", "capacity": 1, "cost": 2, "fixed_count": 1}]
    diagnosis = solved(document).diagnosis
    assert diagnosis.forced == (ForcedAsset("e0", "edge", "required", (Share("budget", 32),)),)
    assert diagnosis.summary.endswith("52: edge e0 (32) and edge e1 (20). The least limit that works is 59.")


@pytest.mark.parametrize(
    ("costs", "printed"),
    [
        ([0.1, 0.2, 0.4], "0.3"),
        ([1e6 / 3, 1e6 / 3 + 0.002, 1e6], "666,666.67"),
        ([12_345.001, 100_000, 200_000], "112,345.01"),
        ([1e-5 / 3, 1e-5, 2e-5], "0.00001333334"),
        ([3e11 + 1, 4e11, 5e11], "700,000,000,001"),
    ],
)
def test_the_printed_limit_works_when_it_is_typed_in(costs, printed):
    assert (
        f"The least limit that works is {printed}." in solved(parallel_lanes(costs, 0, 2)).diagnosis.summary
    )
    assert solved(parallel_lanes(costs, float(printed.replace(",", "")), 2)).design == ("e0", "e1")


def test_a_limit_that_misses_by_less_than_the_mips_tolerance_is_proven_too_tight():
    costs = [1e6 + 1000 * lane for lane in range(12)]
    (limit,) = solved(parallel_lanes(costs, 3_002_999.99, 3)).diagnosis.limits
    assert (limit.works, limit.proven) == (3_003_000, True)


def test_a_limit_that_is_not_proven_the_least_is_not_called_so(monkeypatch):
    def without_a_proof(instance, rule):
        return instance, False

    monkeypatch.setattr(limits, "_priced_by_sum", without_a_proof)
    monkeypatch.setattr(search.DesignSearch, "_solve", lambda *_: (True, False))
    diagnosis = solved(distribution(50_000, required=["Amiens"]), iterations=1).diagnosis
    (limit,) = diagnosis.limits
    assert limit.works >= 104_000
    assert not limit.proven
    assert diagnosis.summary.endswith(f"The limit {limit.works:,.0f} works, and a lower one may.")


def test_a_proof_stands_with_no_time_to_explain_it():
    solution = solved(distribution(50_000, required=["Amiens"]), time_limit=0)
    assert (solution.status, solution.stop_reason) == ("infeasible", "infeasible")
    assert [asset.id for asset in solution.diagnosis.forced] == ["Amiens"]
    assert solution.diagnosis.summary.endswith("site Amiens. No limit that works was found in time.")


@pytest.mark.parametrize("setback", ["cancel", "death of the MIP's process"])
def test_a_proof_stands_when_its_explanation_is_cut_short(setback, monkeypatch):
    def die(*_, **__):
        raise SolverDiedError

    def narrowed(search, known, until):
        if setback == "cancel":
            search.searcher.board.stop("cancelled")
        else:
            monkeypatch.setattr(MipSolver, "solve", die)
        return clash.narrowed(search, known, until)

    monkeypatch.setattr(explanation, "narrowed", narrowed)
    solution = solve(two_depots(30), NEUTRAL)
    diagnosis = solution.diagnosis
    assert (solution.status, solution.stop_reason) == ("infeasible", "infeasible")
    assert (diagnosis.rules, diagnosis.minimal) == (("budget", "single source of port"), False)
    assert (diagnosis.limits, diagnosis.scenarios) == ((RuleLimit("budget", "max", 30),), ())
    assert "It is not known whether each of these plays a part." in diagnosis.summary


def test_every_impossible_row_of_a_sweep_names_the_least_limit():
    rows = sweep(Inquiry(two_depots(), NEUTRAL), "budget", [10, 30, 35]).result["limits"]
    assert [row["status"] for row in rows] == ["infeasible", "infeasible", "optimal"]
    assert all("The least limit that works is 35." in row["cause"] for row in rows[:2])


def test_a_second_clash_is_named_where_no_limit_of_the_first_would_do():
    document = parallel_lanes([30, 20, 7, 9], budget=25, demand=3)
    document["rules"].append({"id": "few", "sum": "count", "edges": "all", "max": 2})
    diagnosis = solved(document).diagnosis
    (first,) = diagnosis.rules
    rest = diagnosis.summary.partition(f"Without {first}, this remains: ")[2]
    second, least = {"budget": ("few", 3), "few": ("budget", 36)}[first]
    assert f"keeps the rule {second} " in rest
    assert f"The least limit that works is {least}." in rest
