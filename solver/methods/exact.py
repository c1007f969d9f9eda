"""The extensive form as one MIP."""

from collections.abc import Sequence

from solver.arrays import Bools
from solver.methods.board import Board
from solver.methods.opening import find_first_design, resume
from solver.methods.searcher import Searcher
from solver.mip.model import build_model, model_size
from solver.mip.process import MipSolver
from solver.model.elite import Elite
from solver.model.options import OptionError

MOST_VARIABLES = 3_000_000
MOST_STRONG_VARIABLES = 5_000


def solve_exactly(board: Board, memory: Sequence[Elite]) -> None:
    """The MIP only bounds the risk term from below, so its designs are priced by the scenario LPs.

    Where its optimum leaves a gap, the designs found are excluded and it is solved again.
    """
    problem, options = board.problem, board.options
    if (size := model_size(problem, strong=False)) > MOST_VARIABLES:
        raise OptionError(
            {"method": f"exact needs {size:,} variables, above its {MOST_VARIABLES:,}; use hybrid"}
        )
    searcher = Searcher(board)
    resume(searcher, memory)
    find_first_design(searcher)
    priced: list[Bools] = []

    def price(design: Bools) -> None:
        searcher.submit(board.lowering.design_of(design))
        priced.append(design)

    def accept_bound(bound: float) -> None:
        # "Infeasible" can only be rounding here, since a design is known.
        if bound < float("inf"):
            board.raise_bound(min(board.lowering.decisions.offset + bound, board.objective))

    with MipSolver() as mip:
        while board.best and board.begin_iteration():
            known = len(priced)
            model = build_model(
                problem,
                risk_weight=options.risk_weight,
                strong=model_size(problem, strong=True) <= MOST_STRONG_VARIABLES,
                excluded=priced,
                known_bound=board.lower_bound,
            )
            result = mip.solve(
                model,
                seconds=board.seconds_left + 1,
                gap=options.gap / 2,
                start=None if priced else searcher.best_edges,
                cutoff=board.objective - board.lowering.decisions.offset if priced else None,
                seed=options.seed,
                threads=options.threads,
                on_design=price,
                on_bound=accept_bound,
                should_stop=board.stopped,
            )
            if not result.finished or len(priced) == known:
                return
