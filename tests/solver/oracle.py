"""Slow, plain answers to compare the solver with: arc LPs in SciPy, and brute force over designs."""

import itertools

import numpy as np
from scipy.optimize import linprog


def scenario_cost(instance, design, scenario):
    """The optimal routing cost; inf when the design cannot carry the scenario."""
    built, ways, goods = np.flatnonzero(design), instance.ways, instance.num_commodities
    ends = np.stack([instance.source[built], instance.target[built]], axis=1)
    tail, head = ends[:, :ways].ravel(), ends[:, ::-1][:, :ways].ravel()
    nodes = np.eye(instance.num_nodes)
    balance = np.kron(np.eye(goods), nodes[:, tail] - nodes[:, head])
    supply = np.zeros((goods, instance.num_nodes, goods))
    supply[range(goods), instance.origin, range(goods)] = 1
    supply[range(goods), instance.destination, range(goods)] = -1
    supply = supply.reshape(-1, goods)
    load = np.tile(np.repeat(np.eye(len(built)), ways, axis=1), goods)
    demand, may_drop = instance.demand[scenario], np.isfinite(instance.unmet_penalty)
    costs = instance.unit_cost[scenario % len(instance.unit_cost)][built]
    costs = np.broadcast_to(costs, (len(built), ways, goods)).transpose(2, 0, 1).ravel()
    result = linprog(
        np.r_[costs, np.where(may_drop, instance.unmet_penalty, 0)],
        A_ub=np.c_[load, np.zeros((len(built), goods))],
        b_ub=np.minimum(instance.capacity_in(scenario)[built], demand.sum()),
        A_eq=np.c_[balance, supply],
        b_eq=supply @ demand,
        bounds=[(0, None)] * len(costs) + [(0, None if drop else 0) for drop in may_drop],
    )
    assert result.status in (0, 2), result.message
    return result.fun if result.status == 0 else np.inf


def scenario_costs(instance, design):
    return np.array([scenario_cost(instance, design, scenario) for scenario in range(instance.num_scenarios)])


def objective(instance, design, costs, risk_weight):
    if np.isinf(costs).any():
        return np.inf
    probability = instance.probability
    mean = probability @ costs
    above = costs >= mean - 1e-9 * max(1, abs(mean))
    risk = np.sqrt(probability[above] @ (costs[above] - mean) ** 2 / probability[above].sum())
    return instance.fixed_cost[design].sum() + mean + risk_weight * risk


def feasible_designs(instance):
    """Every design that carries all scenarios, with its scenario costs."""
    optional = np.flatnonzero(instance.optional)
    found, failed = [], []
    for choice in itertools.product([True, False], repeat=len(optional)):
        design = instance.required.copy()
        design[optional] = choice
        if any((design <= larger).all() for larger in failed):
            continue
        costs = scenario_costs(instance, design)
        if np.isinf(costs).any():
            failed.append(design)
        else:
            found.append((design, costs))
    return found


def optimum(instance, designs, risk_weight):
    """The least objective among `feasible_designs`; inf when there is none."""
    return min((objective(instance, *priced, risk_weight) for priced in designs), default=np.inf)
