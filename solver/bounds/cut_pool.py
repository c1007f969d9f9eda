"""Cut-set inequalities as objects that relaxations share, and the search for violated ones."""

from dataclasses import dataclass

import numpy as np

from solver.arrays import Floats, Ints
from solver.bounds.cutsets import Separator, find_cuts
from solver.bounds.subproblem import Cuts
from solver.draws import new_dice
from solver.network.problem import Problem

MOST_SCENARIOS = 64


@dataclass(frozen=True, eq=False)
class Cut:
    """On every feasible design, the coefficients of the built edges sum to at least 1."""

    edges: Ints
    coefficient: Floats
    key: int  # equal for equal cuts


def packed(cuts: tuple[Cut, ...]) -> Cuts:
    return Cuts(
        start=np.cumsum([0, *(len(cut.edges) for cut in cuts)]),
        edges=np.concatenate([np.zeros(0, np.int64), *(cut.edges for cut in cuts)]).astype(np.uint32),
        coefficient=np.concatenate([np.zeros(0), *(cut.coefficient for cut in cuts)]),
    )


class CutFinder:
    def __init__(self, problem: Problem, rng: np.random.Generator, halt: Ints | None = None) -> None:
        self._network, self._allowed = problem.network, np.flatnonzero(problem.allowed)
        demand, edges = problem.demand * np.isinf(problem.unmet_penalty), problem.num_edges
        by_size = np.argsort(-demand.sum(axis=1), kind="stable")
        peaks = demand.argmax(axis=0)
        scenarios = np.array(
            list(dict.fromkeys([*by_size[: MOST_SCENARIOS // 2], *peaks, *by_size]))[:MOST_SCENARIOS]
        )
        self._separator = Separator(
            dice=new_dice(rng),
            demand=demand[scenarios].T.copy(),
            scenarios=scenarios,
            usage=np.zeros(edges),
            forced=problem.required.copy(),
            inside=np.zeros(problem.num_nodes, bool),
            on_border=np.zeros(problem.num_nodes, bool),
            crossing_demand=np.zeros(len(scenarios)),
            edges=np.zeros(edges + 1, np.int64),
            size=np.zeros(edges),
            coefficient=np.zeros(edges),
            work=np.zeros(1, np.int64),
            halt=np.zeros(1, np.int64) if halt is None else halt,
        )

    @property
    def work(self) -> int:
        return int(self._separator.work[0])

    def violated_by(self, usage: Floats, work: int) -> list[Cut]:
        if not self._separator.demand.any():
            return []
        found = np.zeros((50, len(usage)))
        self._separator.usage[:] = usage
        count = find_cuts(
            self._network, self._separator, np.flatnonzero(usage > 0.02), self._allowed, found, work
        )
        rows = {hash(row.tobytes()): row for row in found[:count]}
        return [Cut(np.flatnonzero(row), row[row != 0], key) for key, row in rows.items()]
