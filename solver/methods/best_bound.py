"""A solve's lower bound: the best one among the procedures that no design has refuted."""

import math

from solver.model.bounds import EARLIER, refutes

FLOOR = "floor"
LAGRANGIAN = "Lagrangian relaxation"
PLANES = "cutting planes"
TRUNKS = "trunks"
MIP = "whole MIP"


class BestBound:
    """Bounds are kept as given, since a design that is found later may refute them."""

    def __init__(self, earlier: float, distrusted: frozenset[str]) -> None:
        self.distrusted = distrusted
        self._by_procedure = {EARLIER: earlier}

    @property
    def value(self) -> float:
        return max(self.own, self._by_procedure.get(EARLIER, 0.0))

    @property
    def own(self) -> float:
        """Without the earlier solve's. An infinite one says that there is no design, which is no figure."""
        found = (bound for procedure, bound in self._by_procedure.items() if procedure != EARLIER)
        return max((bound for bound in found if bound < math.inf), default=0.0)

    def add(self, bound: float, procedure: str) -> None:
        if procedure not in self.distrusted and bound > self._by_procedure.get(procedure, 0.0):
            self._by_procedure[procedure] = bound

    def check(self, objective: float, unavoidable: float) -> None:
        """Drop each procedure that a design refutes, and the earlier bound, which may have come from it."""
        bounds = self._by_procedure.items()
        if caught := {name for name, bound in bounds if refutes(objective, bound, name, unavoidable)}:
            self.distrusted |= caught | {EARLIER}
            self._by_procedure = {name: bound for name, bound in bounds if name not in self.distrusted}
