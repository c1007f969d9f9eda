"""Making any decisions feasible with little change: more capacity where it lacks, less for a rule."""

import numpy as np
from scipy import sparse

from solver.arrays import Floats, Ints
from solver.bounds.cutter import Cut
from solver.bounds.separation import Separation
from solver.improve.expanding import Expander
from solver.mip.choices import add_decisions, add_rules
from solver.mip.process import MipSolver
from solver.mip.program import Model, Program
from solver.network.decisions import Rules
from solver.network.scale import lower_quartile

ATTEMPTS = 25
EXPANSIONS = 2
MOST_REQUIREMENTS = 300
NODES = 50


class Mender:
    """For one thread. It keeps what it learns of feasibility between calls."""

    def __init__(
        self, separation: Separation, mip: MipSolver, rng: np.random.Generator, halt: Ints, clock: Ints
    ) -> None:
        self._separation, self._mip, self._rng, self._halt, self._clock = separation, mip, rng, halt, clock
        self._decisions = separation.lowering.decisions
        self._expander = Expander(separation.lowering, rng, halt, clock)
        self._requirements: list[Cut] = []

    def mended(self, wanted: Floats) -> Floats | None:
        """None when it finds no way, which proves nothing."""
        vector: Floats | None = wanted
        tried: set[bytes] = set()
        for attempt in range(ATTEMPTS):
            if vector is None or (attempt > EXPANSIONS + 1 and vector.tobytes() in tried):
                return None
            tried.add(vector.tobytes())
            keeps_rules = not self._decisions.design_of(vector).broken_rules()
            shortfalls = self._separation.shortfall_cuts(vector, 1 if attempt < EXPANSIONS else 10)
            if keeps_rules and not shortfalls:
                return vector
            self._requirements = (self._requirements + shortfalls)[-MOST_REQUIREMENTS:]
            if shortfalls and attempt < EXPANSIONS:
                vector = self._expander.expanded(vector)
            else:
                vector = self.nearest(vector)
        return None

    def nearest(self, vector: Floats) -> Floats | None:
        """Decisions near these that keep the rules, and what has been learnt of feasibility if any can."""
        for requirements in (self._requirements, [])[: 1 + bool(self._requirements)]:
            model = self._model(vector, requirements)
            found = self._mip.solve(
                model, seconds=np.inf, gap=0.02, nodes=NODES, should_stop=lambda: bool(self._halt[0])
            )
            self._clock[0] += found.work
            if found.designs:
                return found.designs[-1]
        return None

    def _model(self, vector: Floats, cuts: list[Cut]) -> Model:
        decisions, program = self._decisions, Program()
        add_decisions(program, decisions.upper, decisions.rules)
        if cuts:
            matrix = sparse.csr_array(np.array([np.minimum(cut.saving / cut.constant, 1) for cut in cuts]))
            add_rules(program, Rules(matrix, np.ones(len(cuts)), np.full(len(cuts), np.inf), ()))
        usual = lower_quartile(np.abs(decisions.cost)) or 1.0
        price = np.clip(np.abs(decisions.cost) / usual, 0.01, 1e4) * self._rng.lognormal(0, 0.1, len(vector))
        held = np.flatnonzero(vector)
        lost, floors = program.add_columns(vector[held]), program.add_rows(vector[held], np.inf)
        program.put(floors, np.array([lost, held]), 1)
        program.charge(np.arange(len(vector)), price)
        program.charge(lost, 3 * price[held])
        return program.model(len(vector))
