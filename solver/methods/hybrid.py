"""GRASP with all our improvement: techniques that feed one elite set, beside a rising lower bound.

Everything is scheduled by counted work, not by the clock, so that a seed repeats exactly.
"""

from collections.abc import Sequence

from solver.methods.cutting import CuttingProver
from solver.methods.exact import solve_if_small
from solver.methods.feasibility import settle_feasibility
from solver.methods.lagrangian import LagrangianProver, bound_quickly
from solver.methods.opening import resume
from solver.methods.pace import Pace
from solver.methods.proving import Prover, Proving
from solver.methods.rivals import Rivals
from solver.methods.searcher import Searcher
from solver.methods.shares import Shares
from solver.methods.techniques import TECHNIQUES
from solver.methods.techniques.construct import CONSTRUCT
from solver.methods.techniques.dive import DIVE
from solver.methods.techniques.links import reheat
from solver.methods.techniques.rounding import round_planes
from solver.methods.techniques.trunks import lay_roughly, refine
from solver.methods.threads import on_every_thread
from solver.methods.trunk_proving import TrunkProver
from solver.model.elite import Elite

SLOW_ROUND = 15_000_000  # of the relaxation, in work; above it, the search does not wait for the guide
ROUNDS_PER_JAMMED_PRICING = 12  # a guess, in first rounds of cuts
FIRST_TRUNK_BOUND = 30_000_000  # work on it before the search
FIRST_ROUNDING = 5  # after this many rounds of cuts, and then each time that they have doubled


def solve_by_hybrid(first: Searcher, memory: Sequence[Elite]) -> None:
    board = first.board
    resume(first, memory, adapts=board.options.iterations != 0)
    if not board.begin_iteration():
        return
    if not board.best and CONSTRUCT.promise(first) is not None:
        found = CONSTRUCT.search(first, 0)
        if found and board.builds_links:
            bound_quickly(board, Pace(first.problem).least_work // 3, found.estimate)
        first.consider(found)
    opening = _open_on_links if board.builds_links else _open_on_trunks if board.trunks else _open_on_planes
    proving = opening(first)
    if proving and not board.stopped():
        on_every_thread(first, lambda searcher: _search(searcher, proving if searcher is first else None))


def _open_on_links(searcher: Searcher) -> Proving | None:
    board, problem = searcher.board, searcher.problem
    settle_feasibility(searcher)
    if board.stopped():
        return None
    searcher.consider(reheat(searcher, 2 * Pace(problem).least_work))
    proving = Proving(board, LagrangianProver(searcher))
    owed = 1
    while board.guide is None and not board.stopped():
        if (spent := proving.advance(owed)) > SLOW_ROUND:
            before = searcher.work
            searcher.consider(reheat(searcher, spent // 2))
            owed = (searcher.work - before) // 2
    if board.has_many_commodities and DIVE.promise(searcher) and not board.stopped():
        searcher.consider(DIVE.search(searcher, Pace(problem).least_work))
    return proving


def _open_on_trunks(searcher: Searcher) -> Proving | None:
    board = searcher.board
    if not board.best:
        searcher.consider(lay_roughly(searcher))
    settle_feasibility(searcher)
    solve_if_small(searcher, share=0.2)
    if board.stopped() or not board.best:
        return None
    provers: dict[str, Prover] = {"trunks": TrunkProver(searcher)}
    if board.uses_planes:
        provers["planes"] = CuttingProver(searcher)
    proving = Proving(board, Rivals(board, provers))
    proving.advance(FIRST_TRUNK_BOUND)
    refine(searcher)
    return proving


def _open_on_planes(searcher: Searcher) -> Proving | None:
    board = searcher.board
    if not board.best:
        planes, began = searcher.planes, board.seconds
        planes.cut_at(planes.centre)
        searcher.expect_pricing(
            planes.separation.is_jammed * ROUNDS_PER_JAMMED_PRICING * (board.seconds - began)
        )
        searcher.consider(round_planes(searcher, 0))
    if not searcher.has_design:
        settle_feasibility(searcher)
    solve_if_small(searcher, share=0.2)
    if board.stopped():
        return None
    prover, rounds, due = CuttingProver(searcher), 0, FIRST_ROUNDING
    while prover.is_at_root and not board.stopped():
        prover.step()
        if (rounds := rounds + 1) == due:
            searcher.consider(round_planes(searcher, 0))
            due *= 2
    searcher.consider(round_planes(searcher, 0))
    searcher.submit_when_due(at_once=not board.best)
    settle_feasibility(searcher)
    solve_if_small(searcher, share=0.0 if prover.has_depots else 1.0)
    return Proving(board, prover)


def _search(searcher: Searcher, proving: Proving | None) -> None:
    board, owed, pace = searcher.board, 0.0, Pace(searcher.problem)
    promises = {
        name: promise for name, each in TECHNIQUES.items() if (promise := each.promise(searcher)) is not None
    }
    shares = Shares(promises, {name: TECHNIQUES[name].overhead(searcher) for name in promises})
    least_share = 0.0 if board.builds_links else 0.4 if board.trunks else 1.0  # of the bound, beside a search
    if board.has_districts:  # the design improves for so long that the pace would starve the bound
        least_share = min(max(board.problem.num_edges * board.problem.num_commodities / 1e6, 0.2), 0.7)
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
            owed += spent * max(pace.bound_share, least_share) * board.options.threads
            owed -= proving.advance(owed)
            if pace.search_is_spent and proving.has_stalled:
                board.stop("exhausted")


def _worth_of_newcomer(before: tuple[Elite, ...], after: tuple[Elite, ...]) -> float:
    """0.6 for the second best, and less for each rank below."""
    ranks = [rank for rank, member in enumerate(after) if all(member is not old for old in before)]
    return 1.2 / (1 + max(ranks[0], 1)) if ranks else 0.0
