"""A bound above a known design is caught and dropped, whichever procedure gives it, and whenever."""

import math
from dataclasses import replace

import pytest

from solver.analysis.inquiry import Inquiry
from solver.analysis.optima import OptimaSearch, ScenarioOptimum
from solver.bounds.branching import Branching
from solver.bounds.planes import Planes
from solver.bounds.relaxation import Relaxation
from solver.bounds.tree import Tree
from solver.bounds.trunks.branching import LevelBranching
from solver.bounds.trunks.relaxation import LevelRelaxation
from solver.formats.document import load_document
from solver.methods import exact
from solver.methods.best_bound import FLOOR, LAGRANGIAN, MIP, PLANES, TRUNKS
from solver.methods.board import Board
from solver.methods.searcher import Searcher
from solver.methods.unavoidable import Floor
from solver.mip.findings import Findings
from solver.model.bounds import EARLIER, Proofs
from solver.model.design import Design
from solver.model.options import Options
from solver.solve import solve
from tests.overshoots import take_overshoots
from tests.solver.known import two_routes
from tests.solver.planner.known import two_depots
from tests.solver.planner.maps import depots
from tests.solver.random_instances import random_instance
from tests.solver.trunks.cases import trunk_document

NEUTRAL = Options(risk_weight=0, time_limit=120, iterations=6)
ORE = {"id": "ore", "origin": "mine", "destination": "port", "demand": 10}


def caught():
    return {each["procedure"] for each in take_overshoots()}


class Steps:
    """A board on which the road costs 40 and the railway 50."""

    def __init__(self, instance=None, proofs=None):
        self.board = Board(instance or two_routes(), NEUTRAL, proofs=proofs)
        self.board.find_floor()

    def find(self, edge):
        Searcher(self.board).submit(Design.nearest(self.board.instance, [edge]))
        return self

    def prove(self, bound, procedure):
        self.board.raise_bound(bound, procedure)
        return self

    def claims(self):
        solution = self.board.solution(final=True)
        return solution.status, solution.lower_bound, solution.stop_reason


@pytest.mark.parametrize("bound", [40.0001, math.inf])
def test_a_bound_above_the_design_is_dropped_with_all_that_its_procedure_says(bound):
    steps = Steps().find("road").prove(30, MIP).prove(35, PLANES).prove(bound, PLANES).prove(40, PLANES)
    assert steps.claims() == ("feasible", 30, None)
    assert [each["procedure"] for each in take_overshoots()] == [PLANES]
    assert steps.prove(40, MIP).claims() == ("optimal", 40, "gap")


@pytest.mark.parametrize("bound", [45, math.inf])
def test_a_design_that_comes_later_refutes_a_bound(bound):
    steps = Steps().prove(30, MIP).prove(bound, PLANES).find("road")
    assert (steps.claims(), caught()) == (("feasible", 30, None), {PLANES})
    assert steps.board.take_progress()[-1].solution.lower_bound == 30


def test_a_search_that_stopped_on_a_false_proof_does_not_claim_the_gap():
    steps = Steps().find("rail").prove(50, PLANES)
    assert steps.claims() == ("optimal", 50, "gap")
    assert (steps.find("road").claims(), caught()) == (("feasible", 0, "exhausted"), {PLANES})


def test_rounding_is_no_error():
    assert Steps().find("road").prove(40 + 1e-11, MIP).claims() == ("optimal", 40, "gap")


def test_a_huge_cost_that_every_design_pays_hides_no_error():
    far = {"id": "far", "origin": "mine", "destination": "island", "demand": 100, "unmet_penalty": 1e9}
    steps = Steps(two_routes(nodes=["mine", "port", "island"], commodities=[ORE, far]))
    assert steps.find("road").prove(1e11 + 40.4, MIP).claims()[0] == "feasible"
    assert caught() == {MIP}


def test_an_earlier_bound_goes_with_any_procedure_since_it_may_come_from_that():
    steps = Steps(proofs=Proofs({NEUTRAL.objective: 39})).find("road").prove(30, MIP).prove(41, PLANES)
    assert (steps.claims()[1], caught()) == (30, {PLANES})
    later_attempt = Steps(proofs=Proofs(distrusted=steps.board.solution(final=True).distrusted))
    assert later_attempt.find("road").prove(40, PLANES).claims() == ("feasible", 0, None)


def test_a_solve_goes_on_to_the_optimum_past_a_false_earlier_bound():
    options = replace(NEUTRAL, start_design=["road"])
    rail = solve(two_routes(), replace(NEUTRAL, iterations=0, start_design=["rail"]))
    solution = solve(two_routes(), options, rail.elite, proofs=Proofs({options.objective: 50}))
    assert (solution.status, solution.objective, caught()) == ("optimal", pytest.approx(40), {EARLIER})


def after(patch, owner, name, change):
    """Let `change(self, result)` follow each call of a method, and give its result."""
    method = getattr(owner, name)
    patch.setattr(owner, name, lambda self, *given: change(self, method(self, *given)))


def inflate_floor(patch, inflated):
    after(patch, Floor, "__init__", lambda floor, _: setattr(floor, "bound", inflated(floor.bound)))


def inflate_lagrangian(patch, inflated):
    value = Relaxation.value.fget
    patch.setattr(Relaxation, "value", property(lambda relaxation: inflated(value(relaxation))))


def inflate_planes(patch, inflated):
    patch.setattr(exact, "SMALL", -1)
    after(patch, Planes, "relax", lambda _, found: found and found._replace(bound=inflated(found.bound)))


def inflate_trunks(patch, inflated):
    patch.setattr(exact, "SMALL", -1)
    patch.setattr(Board, "uses_planes", False)
    after(patch, LevelRelaxation, "ascend", lambda self, _: setattr(self, "value", inflated(self.value)))


def inflate_mip(patch, inflated):
    take = Findings.take
    patch.setattr(
        Findings,
        "take",
        lambda self, kind, value: take(self, kind, inflated(value) if kind == "bound" else value),
    )


def one_road():
    road = {"id": "road", "source": "mine", "target": "port", "fixed_cost": 10, "status": "required"}
    return two_routes(edges=[road], scenarios=[{"id": "fair"}])


def three_towns():
    return load_document(trunk_document(1, 3, neighbours=1)).instance


@pytest.mark.parametrize(
    ("procedure", "inflate", "tree", "make"),
    [
        (FLOOR, inflate_floor, None, one_road),
        (LAGRANGIAN, inflate_lagrangian, None, two_routes),
        (LAGRANGIAN, inflate_lagrangian, Branching, lambda: random_instance(0, edges=8, scenarios=3)),
        (PLANES, inflate_planes, None, two_depots),
        (PLANES, inflate_planes, Tree, lambda: depots(3, sites=4, customers=6, scenarios=2)),
        (TRUNKS, inflate_trunks, None, three_towns),
        (TRUNKS, inflate_trunks, LevelBranching, three_towns),
        (MIP, inflate_mip, None, two_routes),
    ],
)
def test_each_procedure_is_caught_when_it_is_1_percent_too_high(procedure, inflate, tree, make, monkeypatch):
    """With a tree, only the bounds of its nodes are."""
    options = replace(NEUTRAL, method="exact" if procedure == MIP else "hybrid")
    best, factors = solve(make(), options).objective, [1.0 if tree else 1.01]
    inflate(monkeypatch, lambda bound: factors[-1] * bound)
    if tree:
        branch = tree.branch
        monkeypatch.setattr(tree, "branch", lambda *given: factors.append(1.01) or branch(*given))

    solution = solve(make(), options)

    assert caught() == {procedure}
    assert solution.objective == pytest.approx(best)
    assert solution.status == "feasible" or procedure == FLOOR  # only beside that does another give a proof
    assert solution.stop_reason != "gap" or procedure == FLOOR
    assert solution.unavoidable is None


def test_an_overshoot_in_a_child_process_fails_a_test_that_asserts_nothing_of_it(pytester):
    overshoot = "from solver.model.bounds import refutes; refutes(1, 2, 'trunks')"
    pytester.makepyfile(
        f"import subprocess, sys\ndef test(): subprocess.run([sys.executable, '-c', {overshoot!r}])"
    )
    result = pytester.runpytest("--disable-plugin-autoload", "-p", "tests.overshoots")
    result.assert_outcomes(failed=1)
    result.stdout.fnmatch_lines(["*above a known design*trunks*"])


def test_a_design_known_from_elsewhere_refutes_the_proof_for_one_scenario():
    instance = two_routes(scenarios=[{"id": "fair"}])
    rail, road = (Design.nearest(instance, [edge]) for edge in ("rail", "road"))
    search = OptimaSearch(Inquiry(instance), [ScenarioOptimum("optimal", 50, 50, rail)])
    search.price(road)
    assert search.optima() == [ScenarioOptimum("feasible", pytest.approx(20), 0, road)]
    assert caught()
