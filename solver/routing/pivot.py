"""One step of the primal simplex method on a `Basis`."""

from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Indices
from solver.compiled import inner
from solver.routing.basis import Basis, copy_slot, crosses

ZERO = 1e-9  # the matrix holds small fractions, so anything below this is rounding


class Step(NamedTuple):
    """What one unit of the entering variable does to the basic ones."""

    shift: int
    keys: int  # the number of commodities
    column: Floats  # [slot after the keys], the entering column times the inverse
    flow_rate: Floats  # [slot]
    load_rate: Floats  # [edge]
    slots: Indices  # those whose flow moves
    edges: Indices  # those whose load may move
    listed: Bools  # [edge], whether it is in `edges`


def empty_step(shift: int, commodities: int, edges: int) -> Step:
    slots = commodities + edges + 3
    return Step(
        shift=shift,
        keys=commodities,
        column=np.zeros(slots),
        flow_rate=np.zeros(slots),
        load_rate=np.zeros(edges),
        slots=np.zeros(2 * slots, np.uint32),
        edges=np.zeros(edges, np.uint32),
        listed=np.zeros(edges, bool),
    )


@inner
def pivot(basis: Basis, step: Step, freed_row: int, reduced_cost: float, held: float) -> int:
    """Bring in the slack of `freed_row`, or at -1 the entering path. Returns the work done; -1 on failure.

    A path that has `held` some flow outside the basis gives it back, where its reduced cost is above 0.
    """
    entering = len(basis.flow) - 1
    commodity = basis.commodity[entering] if freed_row < 0 else -1
    _find_column(basis, step, freed_row)
    slots, edges = _find_rates(basis, step, commodity)
    sign, basis.flow[entering] = -1.0 if reduced_cost > 0 else 1.0, held
    amount, leaving, filled = _ratio_test(basis, step, slots, edges, sign)
    fill_rate = step.load_rate[filled]
    _move(basis, step, slots, edges, sign * amount)
    work = 20 + 4 * edges + basis.size[0] * (4 + slots // 8)
    if amount == np.inf or leaving == entering:
        return -1 if amount == np.inf else int(work)
    if leaving < 0:
        leaving = _add_row(basis, step, filled, fill_rate)
    elif leaving < step.keys:
        leaving = _demote_key(basis, step, leaving, commodity)
    if leaving >= step.keys:
        _replace_column(basis, step, leaving - step.keys, reduced_cost)
    if freed_row < 0:
        copy_slot(basis, entering, leaving)
    else:
        _remove_row(basis, step.keys, leaving - step.keys, freed_row)
    return int(work)


@inner
def _find_column(basis: Basis, step: Step, freed_row: int) -> None:
    size, entering = basis.size[0], len(basis.flow) - 1
    for index in range(size):
        step.column[index] = basis.inverse[index, freed_row] if freed_row >= 0 else 0.0
    if freed_row >= 0:
        return
    for side in range(2):
        slot = basis.commodity[entering] if side else entering
        sign = -1.0 if side else 1.0
        for position in range(basis.length[slot]):
            row = basis.row_of[basis.arcs[slot, position] >> step.shift]
            if row >= 0:
                for index in range(size):
                    step.column[index] += sign * basis.inverse[index, row]


@inner
def _find_rates(basis: Basis, step: Step, commodity: int) -> tuple[int, int]:
    """Fill in the rates, and return how many slots and edges are listed."""
    slots = edges = 0
    if commodity >= 0:
        step.slots[0], step.slots[1] = len(basis.flow) - 1, commodity
        step.flow_rate[len(basis.flow) - 1], step.flow_rate[commodity] = 1.0, -1.0
        slots = 2
    for index in range(basis.size[0]):
        rate = step.column[index]
        if abs(rate) < ZERO:
            step.column[index] = 0.0
            continue
        slot = step.keys + index
        step.slots[slots] = slot
        step.flow_rate[slot] = -rate
        slots += 1
        key = basis.commodity[slot]
        if step.flow_rate[key] == 0:
            step.slots[slots] = key
            slots += 1
        # Exactly 0 marks a key as unlisted.
        step.flow_rate[key] = (step.flow_rate[key] + rate) or 1e-300
    for slot in step.slots[:slots]:
        rate = step.flow_rate[slot]
        if abs(rate) > ZERO:
            for position in range(basis.length[slot]):
                edge = basis.arcs[slot, position] >> step.shift
                step.load_rate[edge] += rate
                if not step.listed[edge]:
                    step.listed[edge] = True
                    step.edges[edges] = edge
                    edges += 1
    return slots, edges


@inner
def _ratio_test(basis: Basis, step: Step, slots: int, edges: int, sign: float) -> tuple[float, int, int]:
    """The step's length, and the slot that it empties or else, at -1, the edge that it fills."""
    amount, leaving, filled = np.inf, -1, 0
    for slot in step.slots[:slots]:
        rate = -sign * step.flow_rate[slot]
        if rate > 100 * ZERO and basis.flow[slot] < amount * rate:
            amount, leaving = max(basis.flow[slot], 0.0) / rate, slot
    for edge in step.edges[:edges]:
        rate, room = sign * step.load_rate[edge], basis.capacity[edge] - basis.load[edge]
        if rate > 100 * ZERO and room < amount * rate and basis.row_of[edge] < 0:
            amount, leaving, filled = max(room, 0.0) / rate, -1, edge
    return amount, leaving, filled


@inner
def _move(basis: Basis, step: Step, slots: int, edges: int, amount: float) -> None:
    for slot in step.slots[:slots]:
        basis.flow[slot] += amount * step.flow_rate[slot]
        step.flow_rate[slot] = 0.0
    for edge in step.edges[:edges]:
        basis.load[edge] += amount * step.load_rate[edge]
        step.load_rate[edge] = 0.0
        step.listed[edge] = False


@inner
def _add_row(basis: Basis, step: Step, edge: int, fill_rate: float) -> int:
    """Give an edge a row, with its slack in a new slot, which is returned."""
    size, inverse = basis.size[0], basis.inverse
    for row in range(size):
        inverse[size, row] = inverse[row, size] = 0.0
    inverse[size, size] = 1.0
    for index in range(size):
        slot = step.keys + index
        entry = crosses(basis, slot, edge, step.shift) - crosses(
            basis, basis.commodity[slot], edge, step.shift
        )
        if entry:
            for row in range(size):
                inverse[size, row] -= entry * inverse[index, row]
    step.column[size] = fill_rate
    basis.edge_of[size] = edge
    basis.row_of[edge] = size
    basis.size[0] += 1
    return int(step.keys + size)


@inner
def _demote_key(basis: Basis, step: Step, key: int, entering_commodity: int) -> int:
    """Make another path of the commodity its key, if it has one, and return the slot that is now vacant."""
    size, heir = basis.size[0], -1
    for index in range(size):
        if basis.commodity[step.keys + index] != key:
            continue
        if heir < 0:
            heir = index
            step.column[heir] = (key == entering_commodity) - step.column[heir]
            for row in range(size):
                basis.inverse[heir, row] = -basis.inverse[heir, row]
        else:
            step.column[heir] -= step.column[index]
            for row in range(size):
                basis.inverse[heir, row] -= basis.inverse[index, row]
    if heir < 0:
        return key
    copy_slot(basis, step.keys + heir, key)
    return step.keys + heir


@inner
def _replace_column(basis: Basis, step: Step, leaving: int, reduced_cost: float) -> None:
    size, pivot_row = basis.size[0], basis.inverse[leaving]
    scale = 1 / step.column[leaving]
    for row in range(size):
        pivot_row[row] = pivot_row[row] * scale if abs(pivot_row[row]) > ZERO else 0.0
        basis.price[basis.edge_of[row]] -= reduced_cost * pivot_row[row]
    for index in range(size):
        rate = step.column[index]
        if rate != 0 and index != leaving:
            other_row = basis.inverse[index]
            for row in range(size):
                other_row[row] -= rate * pivot_row[row]


@inner
def _remove_row(basis: Basis, keys: int, index: int, row: int) -> None:
    """Drop a row together with the slot that holds its slack; the last of each takes the place."""
    last, freed = basis.size[0] - 1, basis.edge_of[row]
    copy_slot(basis, keys + last, keys + index)
    for other in range(last + 1):
        basis.inverse[index, other] = basis.inverse[last, other]
    for other in range(last):
        basis.inverse[other, row] = basis.inverse[other, last]
    basis.edge_of[row] = basis.edge_of[last]
    basis.row_of[basis.edge_of[row]] = row
    basis.row_of[freed] = -1
    basis.price[freed] = basis.toll[freed]
    basis.size[0] = last
