"""From the cutting planes' fractional decisions to whole ones, a few at a time."""

import numpy as np

from solver.bounds.tree import WHOLE
from solver.methods.searcher import Found, Searcher
from solver.methods.techniques.technique import Technique

STEPS = 12  # about; each fixes that share of the fractional decisions
NOISE = 0.15


def round_planes(searcher: Searcher, work: int) -> Found | None:
    """While there is work left, each step's point adds its cuts."""
    planes, rng, end = searcher.planes, searcher.rng, searcher.work + work
    lower, upper = np.zeros(len(planes.decisions)), planes.decisions.upper.copy()
    values, relaxed, batch = planes.root.decisions, planes.relax(lower, upper), 0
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
        chosen = fractional[np.argsort(-nearness)[:batch]]
        raised = lower.copy()
        raised[chosen] = np.ceil(values[chosen])
        lowered = upper.copy()
        lowered[chosen] = np.floor(values[chosen])
        relaxed = planes.relax(raised, upper) if nearness.max() > 0.25 else None
        if relaxed:
            lower = raised
        elif len(chosen) > 1 and nearness.max() > 0.25:
            lowered[chosen[1:]] = upper[chosen[1:]]
            upper, relaxed = lowered, planes.relax(lower, lowered)
        else:
            upper, relaxed = lowered, planes.relax(lower, lowered)
    return searcher.from_planes(np.rint(values) + 0.0)


ROUND = Technique(
    "round", round_planes, lambda searcher: None if searcher.board.builds_links else 0.5, is_fresh=True
)
