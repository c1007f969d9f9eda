"""GRASP with all our improvement: techniques that feed one elite set, beside a rising lower bound.

Everything is scheduled by counted work, not by the clock, so that a seed repeats exactly.
"""

from collections.abc import Sequence

from solver.methods.lagrangian import bound_quickly
from solver.methods.opening import resume
from solver.methods.pace import Pace
from solver.methods.plans import plan_for
from solver.methods.proving import Proving
from solver.methods.searcher import Searcher
from solver.methods.shares import Shares
from solver.methods.techniques import TECHNIQUES
from solver.methods.techniques.construct import CONSTRUCT
from solver.methods.threads import on_every_thread
from solver.model.elite import Elite


def solve_by_hybrid(first: Searcher, memory: Sequence[Elite]) -> None:
    board = first.board
    resume(first, memory, adapts=board.options.iterations != 0)
    if not board.begin_iteration():
        return
    if not board.best and CONSTRUCT.promise(first) is not None:
        found = CONSTRUCT.search(first, 0)
        if found:
            bound_quickly(board, Pace(first.problem).least_work // 3, found.estimate)
        first.consider(found)
    proving = plan_for(board).open(first)
    if proving and not board.stopped():
        on_every_thread(first, lambda searcher: _search(searcher, proving if searcher is first else None))


def _search(searcher: Searcher, proving: Proving | None) -> None:
    board, owed, pace = searcher.board, 0.0, Pace(searcher.problem)
    promises = {
        name: promise for name, each in TECHNIQUES.items() if (promise := each.promise(searcher)) is not None
    }
    shares = Shares(promises, {name: TECHNIQUES[name].overhead(searcher) for name in promises})
    plan = plan_for(board)
    while board.begin_iteration():
        technique = TECHNIQUES[shares.next_for(pace.next_work)]
        best, elite, before = board.objective, board.elite.members, searcher.work
        found = technique.search(searcher, pace.next_work)
        searcher.consider(found)
        spent, improved = searcher.work - before + 100_000, board.objective < best
        shares.record(
            technique.name, spent, 1.0 if improved else _worth_of_newcomer(elite, board.elite.members)
        )
        agreed = technique.is_fresh and found is not None and found.estimate <= best + 1e-7 * board.avoidable
        pace.record(spent, improved, agreed)
        if proving:
            searcher.take_arrivals()
        if proving and board.proves:
            owed += spent * max(pace.bound_share, plan.bound_share(board)) * board.options.threads
            owed -= proving.advance(owed)
            if plan.finishes:
                proving.finish_if_near()
            if pace.search_is_spent and proving.has_stalled:
                board.stop("exhausted")


def _worth_of_newcomer(before: tuple[Elite, ...], after: tuple[Elite, ...]) -> float:
    """0.6 for the second best, and less for each rank below."""
    ranks = [rank for rank, member in enumerate(after) if all(member is not old for old in before)]
    return 1.2 / (1 + max(ranks[0], 1)) if ranks else 0.0
