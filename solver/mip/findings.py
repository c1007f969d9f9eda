"""What HiGHS has found so far, in the model's terms."""

import math
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.mip.program import Model

_ROUNDING = 1e-10  # relative: how far a bound from HiGHS may be too high


@dataclass(frozen=True, eq=False)
class MipResult:
    """`bound` is at most the model's optimum and the cutoff: -inf when unknown, inf when it has no design."""

    designs: tuple[Floats, ...]  # as decisions, each better in the model than the one before
    bound: float
    finished: bool  # the gap was closed, or there is no design within the cutoff
    work: int = 0  # in the units of `Simplex.work`


class Findings:
    def __init__(
        self,
        model: Model,
        cutoff: float,
        on_design: Callable[[Floats], object] | None,
        on_bound: Callable[[float], object] | None,
    ) -> None:
        self._model, self._cutoff, self._on_design, self._on_bound = model, cutoff, on_design, on_bound
        self.result = MipResult((), -math.inf, False)

    def take(self, kind: str, value: Any) -> None:
        """One of the messages of `run_highs`."""
        model, result = self._model, self.result
        if kind == "done":
            self.result = replace(result, finished=value)
        elif kind == "work":
            self.result = replace(result, work=(max(value, 0) + 200) * (2000 + model.rows.matrix.nnz // 4))
        elif kind == "bound":
            safe = value * (1 - math.copysign(_ROUNDING, value))
            if (proven := min(model.offset + safe * model.cost_unit, self._cutoff)) > result.bound:
                self.result = replace(result, bound=proven)
                if self._on_bound:
                    self._on_bound(proven)
        elif kind == "design" and not (result.designs and np.array_equal(result.designs[-1], value)):
            self.result = replace(result, designs=(*result.designs, value))
            if self._on_design:
                self._on_design(value.copy())
