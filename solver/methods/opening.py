"""How every solve begins: with what is remembered, then a first design or the proof that there is none."""

from collections.abc import Sequence

from solver.analysis.diagnosis import diagnose
from solver.arrays import Bools
from solver.methods.pace import Pace
from solver.methods.searcher import Searcher
from solver.model.elite import Elite
from solver.routing.router import Router

MEMORY_SHARE = 0.3  # of the time limit, at most
ADAPTING_SHARE = 0.1  # of the time limit, out of that
ADAPTING_WORK = (0.1, 0.2, 0.4, 0.8)  # in the least work of a search


def resume(searcher: Searcher, memory: Sequence[Elite], adapts: bool = False) -> None:
    """Price the remembered designs and the start design on today's data; stored costs are never read."""
    board, instance, fitted = searcher.board, searcher.instance, set()

    def count(design: Bools | None) -> None:
        if design is not None:
            fitted.add(design.tobytes())
            board.resumed = min(len(fitted), board.elite.size)

    if memory:
        # Not to be halted: this is what makes a run never worse than the one before it.
        if pricing := Router(instance).price(instance.design_from(memory[0].design)):
            count(pricing.design)
            board.offer(pricing, memory[0].paths)
        else:
            count(searcher.submit_repaired(instance.design_from(memory[0].design)))
    if board.options.start_design is not None:
        searcher.submit_repaired(instance.design_from(board.options.start_design))
    if adapts:
        _adapt(searcher)
    for elite in memory[1:]:
        if board.stopped() or board.is_past(MEMORY_SHARE):
            return
        count(searcher.submit_repaired(instance.design_from(elite.design), elite.paths))


def _adapt(searcher: Searcher) -> None:
    """After a small change in the data, a few short, cool searches often reach the new best design."""
    board, least_work = searcher.board, Pace(searcher.instance).least_work
    for share in ADAPTING_WORK:
        if not board.best or board.stopped() or board.is_past(ADAPTING_SHARE):
            return
        work = int(share * least_work)
        searcher.consider(
            searcher.local_search.improve(board.best.design, searcher.everywhere, work, heat=0.3)
        )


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
