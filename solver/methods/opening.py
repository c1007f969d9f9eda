"""How every solve begins: with what is remembered, then a first design or the proof that there is none."""

from collections.abc import Sequence

from solver.analysis.diagnosis import diagnose
from solver.grasp.elite import Elite
from solver.methods.searcher import Searcher
from solver.routing.router import Router

MEMORY_SHARE = 0.3  # of the time limit, at most


def resume(searcher: Searcher, memory: Sequence[Elite]) -> None:
    """Price the remembered designs and the start design on today's data; stored costs are never read."""
    board, instance = searcher.board, searcher.instance
    if memory:
        # Not to be halted: this is what makes a run never worse than the one before it.
        if pricing := Router(instance).price(instance.design_from(memory[0].design)):
            board.offer(pricing, memory[0].paths)
        else:
            searcher.submit_repaired(instance.design_from(memory[0].design))
        board.resumed = len(board.elite)
    if board.options.start_design is not None:
        searcher.submit_repaired(instance.design_from(board.options.start_design))
    given = len(board.elite) - board.resumed
    for elite in memory[1:]:
        if board.stopped() or board.seconds > MEMORY_SHARE * board.options.time_limit:
            return
        searcher.submit_repaired(instance.design_from(elite.design), elite.paths)
        board.resumed = max(board.resumed, len(board.elite) - given * (len(board.elite) < board.elite.size))


def settle_feasibility(searcher: Searcher) -> None:
    """For when no heuristic has found a design: only the LPs over all allowed edges may say "infeasible"."""
    board, instance = searcher.board, searcher.instance
    if board.best or board.stopped():
        return
    if pricing := searcher.router.price(instance.allowed):
        board.offer(pricing)
        searcher.submit(instance.required | pricing.flows.loads(instance).any(axis=0))
    else:
        board.declare_infeasible(diagnose(searcher.router, instance.allowed))


def find_first_design(searcher: Searcher) -> None:
    if not searcher.board.best and not searcher.board.stopped():
        searcher.consider(searcher.local_search.improve(searcher.instance.required, searcher.everywhere))
    settle_feasibility(searcher)
