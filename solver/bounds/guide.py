"""What a relaxation tells the search."""

from dataclasses import dataclass

from solver.arrays import Floats
from solver.bounds.relaxation import Point, Relaxation

SCARCELY_USED = 0.003


@dataclass(frozen=True, eq=False)
class Guide:
    """What the root relaxation says about each edge."""

    relaxation: Relaxation  # to fork from
    point: Point
    bound_if_built: Floats  # [edge]
    work_per_step: int
    offset: float  # what every design costs beside the relaxation's terms

    def target(self, objective: float) -> float:
        return objective - self.offset
