"""The extensive form as one MIP."""

from collections.abc import Sequence

from solver.arrays import Floats
from solver.methods.best_bound import MIP
from solver.methods.feasibility import settle_feasibility
from solver.methods.opening import resume
from solver.methods.searcher import Searcher
from solver.mip.model import build_model, model_size
from solver.mip.process import MipSolver
from solver.model.elite import Elite
from solver.model.options import OptionError

MOST_VARIABLES = 3_000_000
MOST_STRONG_VARIABLES = 5_000
SMALL = 3_000  # variables, up to which `hybrid` tries the MIP first
NODES_IF_SMALL = 1_000


def solve_exactly(searcher: Searcher, memory: Sequence[Elite]) -> None:
    """The MIP only bounds upside risk from below, so its designs are priced by the scenario LPs.

    Where its optimum leaves a gap, the designs found are excluded and it is solved again.
    """
    board, lowering = searcher.board, searcher.lowering
    if (size := model_size(lowering)) > MOST_VARIABLES:
        raise OptionError(
            {"method": f"exact needs {size:,} variables, above its {MOST_VARIABLES:,}; use hybrid"}
        )
    resume(searcher, memory)
    if not board.best and not board.stopped() and board.builds_links:
        searcher.consider(
            searcher.found(searcher.local_search.improve(lowering.problem.required, searcher.everywhere))
        )
    settle_feasibility(searcher)
    priced: list[Floats] = []
    with MipSolver() as mip:
        while (
            board.best
            and board.begin_iteration()
            and _solve_once(searcher, mip, priced, board.options.threads)
        ):
            continue


def solve_if_small(searcher: Searcher, share: float) -> None:
    """With few decisions and flows, nothing proves an optimum sooner. `share` is of the usual limit."""
    board = searcher.board
    if board.best and not board.stopped() and model_size(searcher.lowering) <= share * SMALL:
        _solve_once(searcher, searcher.mip, [], threads=1, nodes=NODES_IF_SMALL)


def _solve_once(
    searcher: Searcher, mip: MipSolver, priced: list[Floats], threads: int, nodes: int | None = None
) -> bool:
    """Adds the designs found to `priced`. Returns whether solving again without them could tell more."""
    board, lowering, known = searcher.board, searcher.lowering, len(priced)
    assert board.best is not None

    def price(vector: Floats) -> None:
        searcher.submit(lowering.decisions.design_of(vector))
        priced.append(vector)

    is_strong, ceilings = model_size(lowering, merge=False) <= MOST_STRONG_VARIABLES, board.tempered[1]
    model = build_model(
        lowering,
        board.options.objective,
        strong=is_strong,
        merge=not is_strong,
        excluded=priced,
        ceilings=ceilings,
        known_bound=board.own_bound,
        known_costs=board.best.costs,
    )
    result = mip.solve(
        model,
        seconds=board.seconds_left + 1,
        tolerance=board.tolerance / 2 if priced else 0.0,
        gap=board.options.gap / 2 * board.avoidable / max(board.objective, 1e-300),
        nodes=nodes,
        start=None if priced else lowering.decisions.vector_of(board.best.design),
        cutoff=board.objective if priced else None,  # no excluded design is below it, so it bounds them too
        seed=board.options.seed,
        threads=threads,
        on_design=price,
        on_bound=lambda bound: board.raise_bound(bound, MIP),
        should_stop=board.stopped,
    )
    return result.finished and len(priced) > known
