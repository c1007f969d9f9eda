"""The cheapest levels that meet linear demands on capacity, by a descent under changing fines."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Floats, Indices, Ints
from solver.compiled import inner, kernel
from solver.draws import Dice, below, uniform

REACH = 2  # how many levels a move may span
RISE = 0.3
FALL = 0.85


class Demands(NamedTuple):
    """Row `r` says that the capacities of `units`, times `weight`, both from `start[r]`, reach `need[r]`."""

    start: Ints
    units: Ints
    weight: Floats
    need: Floats


class Watched(NamedTuple):
    """The rows that some levels have failed; most never are, and cost nothing until then."""

    size: Ints  # [unit], its rows; the last entry counts all
    rows: Indices  # [unit, position]
    weight: Floats  # [unit, position]
    slack: Floats  # [row]
    fine: Floats  # [row], for each grain that it falls short, and half as much for doing so at all


class Choice(NamedTuple):
    """Tables are [unit, level]. Capacity is counted in grains, the usual step between levels."""

    capacity: Floats
    cost: Floats
    floor: Ints  # [unit], the lowest level allowed
    size: Ints  # [unit], its levels
    level: Ints  # [unit]
    best: Ints  # [unit]


@kernel
def cheapen(
    demands: Demands, watched: Watched, choice: Choice, fine: float, work: int, dice: Dice, halt: Ints
) -> float:
    """The least cost found, with its levels in `best`; inf if none meet all rows."""
    least, units = np.inf, len(choice.level)
    while work > 0 and not halt[0]:
        moved, offset = False, below(dice, units)
        for turn in range(units):
            unit = turn + offset - (units if turn + offset >= units else 0)
            moved |= _move(watched, choice, unit)
            work -= 6 + 2 * watched.size[unit]
        if moved:
            continue
        is_met, cost = True, 0.0
        for unit in range(units):
            cost += choice.cost[unit, choice.level[unit]]
        for row in range(watched.size[units]):
            if watched.slack[row] < 0:
                watched.fine[row] = min(watched.fine[row] * (1 + 2 * RISE * uniform(dice)), 1e6 * fine)
                is_met = False
        if is_met and cost < least:
            work -= len(demands.units)
            if _watch_worst(demands, watched, choice, fine):
                continue
            if watched.size[units] == len(watched.slack):
                break
            least = cost
            for unit in range(units):
                choice.best[unit] = choice.level[unit]
        if is_met or cost >= least:
            for row in range(watched.size[units]):
                watched.fine[row] = max(watched.fine[row] * FALL, 0.01 * fine)
    return least


@inner
def _move(watched: Watched, choice: Choice, unit: int) -> bool:
    """Take the nearby level with the least cost and fines. Returns whether that is another."""
    old = new = choice.level[unit]
    due = 0.0
    for position in range(watched.size[unit]):
        row = watched.rows[unit, position]
        due += watched.fine[row] * (0.5 - watched.slack[row]) if watched.slack[row] < 0 else 0.0
    least = (choice.cost[unit, old] + due) * (1 - 1e-12)
    for level in range(max(old - REACH, choice.floor[unit]), min(old + REACH + 1, choice.size[unit])):
        cost, change = choice.cost[unit, level], choice.capacity[unit, level] - choice.capacity[unit, old]
        for position in range(watched.size[unit] if level != old else 0):
            if cost >= least:
                break
            row = watched.rows[unit, position]
            slack = watched.slack[row] + change * watched.weight[unit, position]
            cost += watched.fine[row] * (0.5 - slack) if slack < 0 else 0.0
        if level != old and cost < least:
            new, least = level, cost
    change = choice.capacity[unit, new] - choice.capacity[unit, old]
    for position in range(watched.size[unit] if new != old else 0):
        watched.slack[watched.rows[unit, position]] += change * watched.weight[unit, position]
    choice.level[unit] = new
    return bool(new != old)


@inner
def _watch_worst(demands: Demands, watched: Watched, choice: Choice, fine: float) -> bool:
    """Watch each row that the levels fail by more than all before it. Returns whether there was one."""
    worst, units = -1e-9, len(choice.level)
    for row in range(len(demands.need)):
        slack, number = -demands.need[row], watched.size[units]
        for entry in range(demands.start[row], demands.start[row + 1]):
            unit = demands.units[entry]
            slack += demands.weight[entry] * choice.capacity[unit, choice.level[unit]]
        if slack < worst and number < len(watched.slack):
            worst, watched.slack[number], watched.fine[number] = slack, slack + 1e-10, fine
            watched.size[units] += 1
            for entry in range(demands.start[row], demands.start[row + 1]):
                unit = demands.units[entry]
                watched.rows[unit, watched.size[unit]] = number
                watched.weight[unit, watched.size[unit]] = demands.weight[entry]
                watched.size[unit] += 1
    return worst < -1e-9
