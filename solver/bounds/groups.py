"""Scenarios merged into the means of groups.

Where unit costs do not vary, a routing cost is convex in demands and capacities. So no design costs more on
a group's mean than it does on average over the group (Jensen), and a bound on the merged problem holds.
"""

from dataclasses import replace

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.network.problem import Problem


def grouped(traits: Floats, probability: Floats, count: int) -> Ints:
    """[scenario]: its group, of at most `count`. A larger count only splits the groups of a smaller one."""
    group = np.zeros(len(traits), np.int64)
    halves = [_halves(traits, probability)]
    while len(halves) < count:
        widest = max(range(len(halves)), key=lambda each: halves[each][0])
        if halves[widest][0] == 0:
            break
        group[np.flatnonzero(group == widest)[halves[widest][1]]] = len(halves)
        halves[widest], new = (
            _halves(traits[group == each], probability[group == each]) for each in (widest, len(halves))
        )
        halves.append(new)
    return group


def _halves(traits: Floats, probability: Floats) -> tuple[float, Ints]:
    """The variance along the principal axis, and the scenarios on one side of the mean."""
    centred = traits - probability @ traits / probability.sum()
    score = centred[np.argmax(probability * (centred**2).sum(axis=1))] @ centred.T
    for _ in range(8):
        axis = (probability * score) @ centred
        score = centred @ axis / (np.linalg.norm(axis) or 1)
    splits = probability[score > 0].any() and probability[score <= 0].any()
    return float(probability @ score**2) * splits, np.flatnonzero(score > 0)


def merged(problem: Problem, group: Ints) -> Problem:
    """Each group must have some probability."""
    weight, counted = (
        np.bincount(group, problem.probability).astype(float),
        np.flatnonzero(problem.probability),
    )
    share = problem.probability[counted] / weight[group[counted]]
    mean = sparse.csr_array((share, (group[counted], counted)), (len(weight), len(group)))

    capacity = mean @ problem.capacity if len(problem.capacity) > 1 else problem.capacity
    demand, base_cost = mean @ problem.demand, mean @ problem.base_cost
    return replace(problem, probability=weight, demand=demand, capacity=capacity, base_cost=base_cost)
