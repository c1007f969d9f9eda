"""The extensive form, which chooses a design and routes every scenario and loss, and MIPs on parts of it."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.arrays import Floats, Ints
from solver.mip.choices import add_decisions, exclude
from solver.mip.flows import Charges, add_flows, shipments_of
from solver.mip.program import Model, Program
from solver.model.objective import Objective
from solver.network.lowering import Cases, Lowering
from solver.network.problem import Problem
from solver.network.room import Room
from solver.network.scale import lower_quartile
from solver.routing.tempering import Ceilings

# In the model's cost unit. Over a wider range, rounding inside HiGHS can lift a bound above the optimum.
# Dearer columns are cut down to the largest cost, which can only weaken a bound.
_TYPICAL_COST = 2.0**7
_DEAR_COST = 2.0**18
_LARGEST_COST = 2.0**32
_LEAST_ENTRY = 1e-7  # HiGHS drops or misjudges smaller ones, so they are rounded to the safe side first

_RISK_NEUTRAL = Objective()


def model_size(lowering: Lowering, merge: bool = True) -> int:
    """At least the number of flow variables that `build_model` would make."""
    problem = lowering.problem
    after_losses = len(lowering.cases.loss) * (
        len(problem.streams(problem.origin)[0]) - 1 if merge else len(problem.origin)
    )
    return (
        (len(shipments_of(problem, merge).leader) + after_losses) * int(problem.allowed.sum()) * problem.ways
    )


def build_model(
    lowering: Lowering,
    objective: Objective = _RISK_NEUTRAL,
    *,
    strong: bool = False,
    merge: bool = True,
    excluded: Sequence[Floats] = (),
    ceilings: Ceilings | None = None,
    known_bound: float = 0.0,
    known_costs: Floats | None = None,
) -> Model:
    """The choice among all decisions but the `excluded` ones.

    For upside risk it minimises `fixed cost + mean + min(risk_weight, 1) · E[max(z - mean, 0)]`, which is at
    most the true objective. `strong` ties each shipment to each edge; `merge` joins the orders of a stream.
    `known_bound`, a lower bound on the objective, keeps the model exact where huge costs are unavoidable.
    `known_costs[scenario]` are a good design's.
    """
    problem, decisions = lowering.problem, lowering.decisions
    ceilings = ceilings or Ceilings.none(problem.num_scenarios)
    program = Program()
    add_decisions(program, decisions.upper, decisions.rules)
    _add_losses(program, lowering, lowering.cases, strong, merge)
    charges = add_flows(program, problem, lowering.room, shipments_of(problem, merge), strong)
    exclude(program, decisions.upper, excluded)

    base, weight = ceilings.base_cost, problem.probability
    at_risk = objective.risk_weight > 0 and np.count_nonzero(weight) > 1
    if at_risk and np.ptp(base[weight > 0]) > 0:
        # Huge constants settle which scenarios are the dear ones, so a linear bound is as good.
        weight, at_risk = objective.weights(base if known_costs is None else known_costs, weight), False
    offset = decisions.offset + float(weight @ base)
    costs = (
        weight[charges.scenario]
        * charges.amount
        * np.minimum(charges.price, ceilings.price[charges.scenario])
    )
    usual = costs[weight[charges.scenario] >= 0.01 / len(weight)] * len(weight)
    unit = _cost_unit(usual, np.abs(decisions.cost), known_bound - offset)
    costs = _in_units(costs, unit)
    # A column may stray below 0 by the solver's tolerance, which on a very dear one would earn real money.
    stretch = np.maximum(costs / _DEAR_COST, 1)
    program.stretch(charges.column, stretch)
    costs /= stretch
    if at_risk:
        costs = np.where(costs >= _LEAST_ENTRY * _TYPICAL_COST, costs, 0)
        costs *= _add_risk(program, objective, charges, costs, weight)
    program.charge(charges.column, costs)
    program.charge(np.arange(len(decisions)), _in_units(decisions.cost, unit))
    return program.model(len(decisions), offset, unit)


def add_deliveries(program: Program, lowering: Lowering, scenarios: Ints, cases: Cases) -> None:
    """The decisions must carry all that must be delivered in these scenarios, and survive these cases."""
    _add_losses(program, lowering, cases, strong=False, merge=True)
    if scenarios.size:
        problem, room = _must_deliver(lowering, scenarios)
        add_flows(program, problem, room, shipments_of(problem, merge=True), strong=False)


def charge_decisions(program: Program, cost: Floats) -> Model:
    """Minimise `cost @ decisions`. The costs have one sign."""
    sizes = np.abs(cost)
    unit = _cost_unit(np.zeros(0), sizes, sizes.max(initial=0) / 2**10)
    program.charge(np.arange(len(cost)), cost / unit)
    return program.model(len(cost), cost_unit=unit)


def charge_shortfall(program: Program, lowering: Lowering, scenario: int) -> Model:
    """Minimise what the scenario leaves undelivered, of what must be delivered."""
    problem, room = _must_deliver(lowering, np.array([scenario]))
    problem = replace(problem, unmet_penalty=np.ones(problem.num_commodities))
    charges = add_flows(program, problem, room, shipments_of(problem, merge=True), strong=False)
    unit = float(problem.demand.sum()) / _DEAR_COST
    program.charge(charges.column, charges.price * charges.amount / unit)
    return program.model(len(lowering.decisions), cost_unit=unit)


def _must_deliver(lowering: Lowering, scenarios: Ints) -> tuple[Problem, Room]:
    room = lowering.room
    own, share = (each[scenarios % len(each)] for each in (room.own, room.share))
    problem = lowering.costless.with_scenarios(scenarios, np.ones(len(scenarios)))
    return problem, room._replace(own=own, share=share)


def _add_losses(program: Program, lowering: Lowering, cases: Cases, strong: bool, merge: bool) -> None:
    if cases.loss.size:
        after = lowering.after(cases, lowering.problem.capacity)
        add_flows(program, after, lowering.room_after(cases), shipments_of(after, merge), strong)


def _cost_unit(routing: Floats, fixed: Floats, known_bound: float) -> float:
    """A power of two that puts the lower costs well above the MIP solver's tolerances."""
    low_routing, low_fixed = lower_quartile(routing), lower_quartile(fixed)
    typical = min(low_routing or low_fixed, low_fixed or np.inf)
    # Where routing is all but free, the costs that matter must still stay far below the largest.
    unit = max(typical / _TYPICAL_COST, max(low_fixed, known_bound) / 2**20, 1e-300)
    return float(2 ** np.round(np.log2(unit))) if typical else 1.0


def _in_units(costs: Floats, unit: float) -> Floats:
    return np.minimum(costs, _LARGEST_COST * unit) / unit


def _add_risk(
    program: Program, objective: Objective, charges: Charges, costs: Floats, probability: Floats
) -> float:
    """Charge each scenario's excess over a level: the mean, or CVaR's threshold. Returns the mean's weight.

    Totals and excesses are weighted by probability already, so the only small entry is the level's.
    """
    zero, unlimited = np.zeros(len(probability)), np.full(len(probability), np.inf)
    total, excess, level = (program.add_columns(upper) for upper in (unlimited, unlimited, np.inf))
    totals: Ints = program.add_rows(zero, zero)
    program.put(totals[charges.scenario], charges.column, costs / _TYPICAL_COST)
    program.put(totals, total, -1)
    floors = program.add_rows(zero, unlimited)
    for columns, entry in ((excess, 1), (total, -1), (level, np.maximum(probability, _LEAST_ENTRY))):
        program.put(floors, columns, entry)
    if objective.tail:
        program.charge(level, objective.risk_weight * _TYPICAL_COST)
        program.charge(excess, objective.risk_weight / objective.tail * _TYPICAL_COST)
        return 1 - objective.risk_weight
    program.put(program.add_rows(0, 0), np.append(total, level), np.append(np.ones(len(total)), -1))
    program.charge(excess, min(objective.risk_weight, 1) * _TYPICAL_COST)
    return 1.0
