"""The best decisions near an elite design by the cutting planes, found by a small MIP and tried in turn."""

import numpy as np

from solver.arrays import Floats
from solver.methods.searcher import Searcher
from solver.methods.techniques.technique import Technique, elite_designs
from solver.methods.tools import Found

FREE_ASSETS = 14
NODES = 200


def _search(searcher: Searcher, work: int) -> Found | None:
    planes, board, end = searcher.planes, searcher.board, searcher.work + work
    start = planes.decisions.vector_of(elite_designs(searcher, 1)[0].on(planes.decisions.instance))
    free = _free_decisions(searcher, start)
    lower, upper = (
        np.where(free, np.maximum(start - 2, 0), start),
        np.where(free, np.minimum(start + 2, planes.decisions.upper), start),
    )
    tried, least = {start.tobytes()}, planes.cut_at(start, is_design=True)
    best_vector = None
    while not board.stopped():
        result = searcher.mip.solve(
            planes.model(lower, upper),
            seconds=np.inf,
            cutoff=least,
            tolerance=board.tolerance / 2,
            nodes=NODES,
            should_stop=board.stopped,
        )
        searcher.clock[0] += result.work
        fresh = [lower + found for found in result.designs[-2:] if (lower + found).tobytes() not in tried]
        for vector in fresh:
            tried.add(vector.tobytes())
            if (value := planes.cut_at(vector, is_design=True)) < least:
                best_vector, least = vector, value
        if not fresh or searcher.work > end:
            break
    return None if best_vector is None else searcher.from_planes(best_vector, least)


def _free_decisions(searcher: Searcher, start: Floats) -> np.ndarray:
    """Those of the assets on which the relaxation and the design differ most, with some luck."""
    decisions, root = searcher.planes.decisions, searcher.planes.root
    doubt = np.abs(root.decisions - start) + 0.3 * searcher.rng.exponential(size=len(start)) * (
        (start > 0) | (np.abs(root.reduced_cost) < searcher.board.objective - root.bound)
    )
    ranked = decisions.asset[np.argsort(-doubt, kind="stable")]
    return np.isin(decisions.asset, list(dict.fromkeys(ranked.tolist()))[:FREE_ASSETS])


NEIGHBOURHOOD = Technique(
    "neighbourhood", _search, lambda searcher: 0.5 if searcher.board.uses_planes else None
)
