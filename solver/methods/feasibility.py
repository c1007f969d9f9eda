"""A first design where no heuristic has found one, or else the proof that there is none, and why."""

from dataclasses import replace

import numpy as np

from solver.arrays import Floats
from solver.methods.cutting import CuttingProver
from solver.methods.searcher import Searcher
from solver.mip.findings import MipResult
from solver.mip.model import feasibility_model, model_size
from solver.model.solution import Diagnosis
from solver.network.decisions import Rules
from solver.routing.diagnosis import diagnose
from solver.wording import named

MOST_VARIABLES = 1_000_000


def settle_feasibility(searcher: Searcher) -> None:
    """Only the LPs on the largest design, or an exhaustive search under the rules, may say "infeasible"."""
    board, lowering = searcher.board, searcher.lowering
    if board.best or board.stopped():
        return
    largest = lowering.decisions.design_of(lowering.largest)
    pricing = searcher.pricer.route(largest) if searcher.pricer.survives(largest) else None
    if pricing is None:
        board.declare_infeasible(diagnose(searcher.pricer, largest, with_rules=False))
        return
    if not largest.broken_rules():
        board.offer(pricing)
    used = searcher.fitter.fitted(pricing.routing.loads(lowering.problem), lowering.room)
    searcher.submit_repaired(lowering.decisions.design_of(used))
    if not board.best and _is_proven_infeasible(searcher):
        board.declare_infeasible(_clash(searcher))


def _is_proven_infeasible(searcher: Searcher) -> bool:
    """Searches until there is a design on the board, or the proof, or no time."""
    board, lowering = searcher.board, searcher.lowering
    if _solve(searcher, lowering.decisions.rules, with_demand=False).bound == np.inf:
        return True
    if model_size(lowering) > MOST_VARIABLES and not board.relaxes_sources:
        prover = CuttingProver(searcher)
        while prover.can_go_on and not board.best and not board.stopped():
            prover.step()
        return prover.has_ruled_out_all and not board.best
    refused: list[Floats] = []  # by the scenario LPs, which are stricter than the MIP's tolerances
    while (result := _solve(searcher, lowering.decisions.rules, excluded=refused)).designs:
        if searcher.submit(lowering.decisions.design_of(result.designs[-1])):
            return False
        refused.append(result.designs[-1])
    return result.bound == np.inf


def _solve(
    searcher: Searcher, rules: Rules, with_demand: bool = True, excluded: list[Floats] | None = None
) -> MipResult:
    board, model = searcher.board, feasibility_model(searcher.lowering, rules, with_demand, excluded or ())
    return searcher.mip.solve(model, seconds=board.seconds_left, should_stop=board.stopped)


def _clash(searcher: Searcher) -> Diagnosis:
    """Rules are left out, half of them at a time, for as long as the rest still provably admit no design."""
    lowering, rules = searcher.lowering, searcher.lowering.decisions.rules
    with_demand = _solve(searcher, rules, with_demand=False).bound < np.inf
    names = [name for name in rules.names if name and not name.startswith("max_modules of ")]
    suspects = set(names)

    def keeping(kept: set[str]) -> Rules:
        return rules.picked(np.flatnonzero([name in kept or name not in suspects for name in rules.names]))

    size = len(names) if not with_demand or model_size(lowering) <= MOST_VARIABLES else 0
    while size:
        for part in [names[start : start + size] for start in range(0, len(names), size)]:
            rest = [name for name in names if name not in part]
            if (
                not searcher.board.is_past(0.8)
                and _solve(searcher, keeping(set(rest)), with_demand).bound == np.inf
            ):
                names = rest
        size = (size + 1) // 2 if size > 1 else 0
    listed = f"the rule{'s' * (len(names) != 1)} {named(names)}" if names else "the limits on modules"
    if not with_demand:
        return Diagnosis(f"No design keeps {listed}{' together' * (len(names) > 1)}.", (), tuple(names))
    needs = "carry all demand that must be delivered" + " and survive every loss" * bool(
        len(lowering.cases.loss)
    )
    summary = f"No design that keeps {listed} can {needs}, though one without can."
    example = searcher.mender.nearest(lowering.largest)
    if example is None:
        return Diagnosis(summary, (), tuple(names))
    found = diagnose(searcher.pricer, lowering.decisions.design_of(example), with_rules=False)
    return replace(
        found, summary=f"{summary} With as much built as the rules allow: {found.summary}", rules=tuple(names)
    )
