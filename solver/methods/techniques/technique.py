"""What a technique is, and the elite designs that many start from."""

from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from solver.methods.searcher import Searcher
from solver.methods.tools import Found
from solver.model.design import Design


class Technique(NamedTuple):
    name: str
    search: Callable[[Searcher, int], Found | None]  # takes about how much work to spend
    # Its expected success from 0 to 1, which sets its first share of the work; None where it does not apply.
    promise: Callable[[Searcher], float | None]
    is_fresh: bool = False  # starts from no elite design, so finding the best again says something
    overhead: Callable[[Searcher], int] = lambda searcher: 0  # work before it starts to search


def elite_designs(searcher: Searcher, count: int) -> list[Design]:
    """Drawn with each rank half as likely as the one before."""
    members = searcher.board.elite.members
    chance = 0.5 ** np.arange(len(members))
    ranks = searcher.rng.choice(
        len(members), min(count, len(members)), replace=False, p=chance / chance.sum()
    )
    return [members[rank].design_on(searcher.board.instance) for rank in ranks]
