"""The shortfall that no design within the rules avoids, in the scenario where that is greatest."""

import numpy as np

from solver.methods.infeasibility.search import MOST_FLOWS, DesignSearch, Question, planners_rules
from solver.mip.model import charge_shortfall
from solver.model.design import Design
from solver.model.solution import ScenarioDiagnosis
from solver.routing.diagnosis import failing_scenarios

AGREEMENT = 1e-6  # of the shortfall, between the MIP's bound and the exact figure of its design


def least_shortfall(search: DesignSearch, until: float) -> ScenarioDiagnosis | None:
    """Each scenario's MIP gives a design, which also shows how little the others need fall short.

    None where each scenario alone can be carried, or nothing is proven in time.
    """
    ceiling, worst = search.lowering.costless.demand.sum(axis=1), None
    while ceiling.max() > (worst.shortfall if worst else 0) and search.flows_per_case <= MOST_FLOWS:
        scenario = int(ceiling.argmax())
        if (closest := _closest(search, scenario, until)) is None:
            break
        design, bound = closest
        failing = {found.id: found for found in failing_scenarios(search.pricer, design)}
        names = search.lowering.instance.scenario_ids
        ceiling = np.minimum(ceiling, [failing[name].shortfall if name in failing else 0 for name in names])
        ceiling[scenario], found = 0, failing.get(names[scenario])
        if found and bound >= (1 - AGREEMENT) * found.shortfall > (worst.shortfall if worst else 0):
            worst = ScenarioDiagnosis(found.id, found.shortfall, (), (), ())  # the rest is of one design only
    return worst


def _closest(search: DesignSearch, scenario: int, until: float) -> tuple[Design, float] | None:
    """The design that delivers most in the scenario, and a bound on what any leaves undelivered."""
    lowering, board = search.lowering, search.searcher.board
    if board.stopped() or board.seconds >= until:
        return None
    model = charge_shortfall(search.program(Question(planners_rules(lowering))), lowering, scenario)
    result = search.searcher.mip.solve(model, seconds=until - board.seconds, should_stop=board.stopped)
    if not result.finished or not result.designs:
        return None
    design = lowering.decisions.design_of(result.designs[-1])
    return None if design.broken_rules() else (design, result.bound)
