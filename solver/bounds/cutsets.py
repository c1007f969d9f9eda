"""Cut-set inequalities: the edges out of a set of nodes must hold what has to leave it, in whole edges.

`Σ capacity · built >= demand` is strengthened by mixed-integer rounding.
"""

import math
from typing import NamedTuple

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.compiled import inner, kernel
from solver.draws import Dice, below, exponential, uniform
from solver.network.arrays import Network, along

# A climb costs as much as dozens of fresh sets, which find more cuts for the work.
CLIMBED = 0.2
NEARLY_VIOLATED = 0.03
TRIED_OFF_BORDER = 0.1
LONGEST_CLIMB = 1_000_000  # in work


class Separator(NamedTuple):
    dice: Dice
    demand: Floats  # [commodity, scenario], of what must be delivered, in the scenarios worth a look
    scenarios: Ints  # their numbers
    usage: Floats  # [edge], the fractional design to cut off
    forced: Bools  # [edge]
    inside: Bools  # [node]
    on_border: Bools  # [node]
    crossing_demand: Floats  # [scenario]
    edges: Ints  # those that cross
    size: Floats  # their capacities
    coefficient: Floats  # theirs in the cut, whose right-hand side is 1
    work: Ints  # [1], as in `Simplex`
    halt: Ints  # [1]


@kernel
def find_cuts(
    network: Network, separator: Separator, support: Ints, allowed: Ints, found: Floats, work: int
) -> int:
    """Try random sets of nodes, for `work` or until `found[cut, edge]` is full. Returns its rows."""
    count, dice, end = 0, separator.dice, separator.work[0] + work
    while count < len(found) and separator.work[0] < end and not separator.halt[0]:
        column = below(dice, len(separator.scenarios)) if len(network.capacity) > 1 else -1
        _pick_start(network, separator, support)
        best = _violation(network, separator, support, column)
        if best > -NEARLY_VIOLATED * exponential(dice) and uniform(dice) < CLIMBED:
            best = _climb(network, separator, support, column, best)
        if best > 0.005 and _violation(network, separator, allowed, column) > 0.005:
            for position in range(_list_crossing(network, separator, allowed)):
                found[count, separator.edges[position]] = separator.coefficient[position]
            count += 1
    return count


@inner
def _climb(network: Network, separator: Separator, support: Ints, column: int, best: float) -> float:
    """Move nodes across the border while the violation does not fall."""
    inside, on_border = separator.inside, separator.on_border
    first, misses, moved = below(separator.dice, len(inside)), 0, True
    end = separator.work[0] + LONGEST_CLIMB
    for turn in range(3 * len(inside)):
        if misses == len(inside) or separator.work[0] > end or separator.halt[0]:
            break
        if moved:
            _mark_border(network, separator, support)
        node, moved = (first + turn) % len(inside), False
        misses += 1
        if on_border[node] or uniform(separator.dice) < TRIED_OFF_BORDER:
            inside[node] = not inside[node]
            violation = _violation(network, separator, support, column)
            misses = 0 if violation > best + 1e-9 else misses
            if violation >= best:
                best, moved = violation, True
            else:
                inside[node] = not inside[node]
    return best


@inner
def _mark_border(network: Network, separator: Separator, support: Ints) -> None:
    separator.work[0] += (len(support) + network.num_nodes) // 2
    for node in range(network.num_nodes):
        separator.on_border[node] = False
    for position in range(_list_crossing(network, separator, support)):
        arc = separator.edges[position] << network.shift
        separator.on_border[network.tail[arc]] = separator.on_border[network.head[arc]] = True


@inner
def _pick_start(network: Network, separator: Separator, support: Ints) -> None:
    """A set joined by well-used edges, often at an origin, or all but one, often at a destination."""
    commodity, flipped = below(separator.dice, len(network.origin)), uniform(separator.dice) < 0.5
    inside = separator.inside
    for node in range(len(inside)):
        inside[node] = flipped
    terminal = network.destination[commodity] if flipped else network.origin[commodity]
    inside[terminal if uniform(separator.dice) < 0.5 else below(separator.dice, len(inside))] = not flipped
    wanted = int(uniform(separator.dice) ** 6 * 0.6 * len(inside))
    separator.work[0] += len(inside) // 8
    for _ in range(20 * len(support)):
        arc = support[below(separator.dice, len(support))] << network.shift
        if wanted == 0:
            break
        separator.work[0] += 2
        if (
            inside[network.tail[arc]] != inside[network.head[arc]]
            and not separator.forced[arc >> network.shift]
            and separator.usage[arc >> network.shift] >= uniform(separator.dice)
        ):
            inside[network.tail[arc]] = inside[network.head[arc]] = not flipped
            wanted -= 1
    if len(network.origin) == 1:
        inside[terminal] = not flipped


@inner
def _list_crossing(network: Network, separator: Separator, edges: Ints) -> int:
    count = 0
    for edge in edges:
        tail = separator.inside[network.tail[edge << network.shift]]
        head = separator.inside[network.head[edge << network.shift]]
        separator.edges[count] = edge
        count += tail != head if network.shift else tail > head
    return count


@inner
def _violation(network: Network, separator: Separator, edges: Ints, column: int) -> float:
    """How far the best rounding for this set of nodes cuts off the usage; leaves its coefficients."""
    needed = _crossing_demand(network, separator, column)
    capacity = network.capacity[along(len(network.capacity), separator.scenarios[column])]
    count, slack = _list_crossing(network, separator, edges), 1e-8 * needed
    separator.work[0] += 10 + len(edges) // 3 + len(network.origin) * (4 + len(separator.scenarios) // 8) // 4
    for edge in separator.edges[:count]:
        needed -= capacity[edge] if separator.forced[edge] else 0.0
    if needed <= 100 * slack:
        return -1e9
    for position in range(count):
        edge = separator.edges[position]
        separator.size[position] = 0.0 if separator.forced[edge] else min(capacity[edge], needed)
    # What the scenario LPs let pass as rounding must not be cut off.
    needed -= slack
    best, best_divisor, best_level = -np.inf, needed + slack, 2.0
    for position in range(-1, count):
        divisor = separator.size[position] if position >= 0 else needed + slack
        if position >= 0 and (separator.usage[separator.edges[position]] < 0.05 or divisor < 1e-3 * needed):
            continue
        for level in (2.0, 0.7):
            violation = _round(separator, count, needed, divisor, level)
            if violation > best:
                best, best_divisor, best_level = violation, divisor, level
    return _round(separator, count, needed, best_divisor, best_level)


@inner
def _crossing_demand(network: Network, separator: Separator, column: int) -> float:
    """In one scenario, or at -1 in the worst."""
    total = separator.crossing_demand
    first, end = (column, column + 1) if column >= 0 else (0, len(total))
    for scenario in range(first, end):
        total[scenario] = 0.0
    for commodity in range(len(network.origin)):
        origin = separator.inside[network.origin[commodity]]
        destination = separator.inside[network.destination[commodity]]
        if origin != destination if network.shift else origin > destination:
            for scenario in range(first, end):
                total[scenario] += separator.demand[commodity, scenario]
    worst = 0.0
    for scenario in range(first, end):
        worst = max(worst, total[scenario])
    return worst


@inner
def _round(separator: Separator, count: int, needed: float, divisor: float, level: float) -> float:
    """Round by `divisor`, with edges used above `level` counted as built. Returns the distance cut off."""
    separator.work[0] += 3 + 3 * count // 2
    for position in range(count):
        needed -= separator.size[position] * (separator.usage[separator.edges[position]] > level)
    side = float(math.ceil(needed / divisor))
    fraction = needed / divisor - (side - 1)
    if fraction < 1e-6:
        return -np.inf
    reached, squares = 0.0, 1.0
    for position in range(count):
        usage = separator.usage[separator.edges[position]]
        sign = -1.0 if usage > level else 1.0
        ratio = sign * separator.size[position] / divisor
        whole = math.floor(ratio)
        coefficient = separator.coefficient[position] = sign * (whole + min((ratio - whole) / fraction, 1.0))
        side += coefficient * (usage > level)
        reached += coefficient * usage
        squares += coefficient * coefficient * (usage > 0.01)
    if side < 1e-6:
        return -np.inf
    for position in range(count):
        separator.coefficient[position] = min(separator.coefficient[position] / side, 1.0)
    return (side - reached) / math.sqrt(squares)
