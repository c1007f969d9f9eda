"""From the cutting planes' fractional decisions to whole ones, a few at a time."""

import numpy as np

from solver.bounds.tree import WHOLE
from solver.methods.searcher import Searcher
from solver.methods.techniques.technique import Technique
from solver.methods.tools import Found

STEPS = 12  # about; each fixes that share of the fractional decisions
NOISE = 0.15
NEARLY_WHOLE = 0.03
LOOSE = 0.1


def round_planes(searcher: Searcher, work: int) -> Found | None:
    """While there is work left, each step's point adds its cuts. A step goes up or down, as costs less."""
    planes, rng, end = searcher.planes, searcher.rng, searcher.work + work
    # It keeps near the centre, where the model is good, but for a few decisions drawn by lot.
    lot = NEARLY_WHOLE * rng.exponential(size=len(planes.centre))
    is_loose = rng.random(len(lot)) < LOOSE * (work > 0)
    lower = np.where(is_loose, 0, np.floor(planes.centre + np.minimum(lot, 0.2)))
    upper = np.where(is_loose, np.inf, np.ceil(planes.centre - np.minimum(lot, 0.2))).clip(
        lower, planes.decisions.upper
    )
    if (relaxed := planes.relax(lower, upper)) is None:
        lower, upper = np.zeros(len(lot)), planes.decisions.upper
        relaxed = planes.relax(lower, upper)
    values, batch = planes.centre, 0
    while relaxed:
        if searcher.work < end and batch:
            planes.cut_at(relaxed.decisions, against=relaxed)
            if (relaxed := planes.relax(lower, upper)) is None:
                break
        values = relaxed.decisions
        fractional = np.flatnonzero(np.abs(values - np.rint(values)) > WHOLE)
        if not len(fractional):
            break
        batch = max(batch, 1 + len(fractional) // STEPS)
        nearness = values[fractional] % 1 + NOISE * rng.standard_normal(len(fractional))
        order = fractional[np.argsort(-nearness)]
        raised, lowered = lower.copy(), upper.copy()
        raised[order[:batch]] = np.ceil(values[order[:batch]])
        dropped = order[:1] if batch == 1 else order[-batch:]
        lowered[dropped] = np.floor(values[dropped])
        ways = [
            (found, *limits)
            for limits in ((raised, upper), (lower, lowered))
            if (found := planes.relax(*limits))
        ]
        if not ways:
            break
        relaxed, lower, upper = min(ways, key=lambda way: way[0].bound)
    return searcher.from_planes(np.rint(values) + 0.0)


ROUND = Technique(
    "round", round_planes, lambda searcher: 0.5 if searcher.board.uses_planes else None, is_fresh=True
)
