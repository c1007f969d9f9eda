"""GRASP with all our improvement: techniques that feed one elite set, beside a rising lower bound.

Everything is scheduled by counted work, not by the clock, so that a seed repeats exactly.
"""

from collections.abc import Sequence

from solver.improve.diving import work_of_dive
from solver.methods import techniques
from solver.methods.board import Board
from solver.methods.opening import resume, settle_feasibility
from solver.methods.pace import Pace
from solver.methods.prover import Prover
from solver.methods.searcher import Searcher
from solver.methods.shares import Shares
from solver.methods.threads import on_every_thread
from solver.model.elite import Elite

TECHNIQUES: dict[str, techniques.Technique] = {
    "dive": techniques.dive_from_relaxation,
    "cover": techniques.cover,
    "construct": techniques.construct,
    "relink": techniques.relink,
}
FRESH_STARTS = ("dive", "construct")
MANY_COMMODITIES = 60
LARGE = 300_000  # edges × commodities × scenarios; above it, the search does not wait for the relaxation


def solve_by_hybrid(board: Board, memory: Sequence[Elite]) -> None:
    first = Searcher(board)
    resume(first, memory, adapts=board.options.iterations != 0)
    if not board.begin_iteration():
        return
    if not board.best:
        first.consider(techniques.construct(first, None, 0))
        settle_feasibility(first)
    if board.stopped():
        return
    least_work = Pace(board.problem).least_work
    first.consider(techniques.reheat(first, None, 2 * least_work))
    prover = Prover(board, first.rng, first.submit)
    while prover.guide is None and not board.stopped():
        spent = prover.advance(1)
        if board.problem.num_edges * board.problem.demand.size > LARGE:
            first.consider(techniques.reheat(first, None, spent))
    on_every_thread(first, lambda searcher: _search(searcher, prover, proves=searcher is first))


def _search(searcher: Searcher, prover: Prover, proves: bool) -> None:
    board, owed = searcher.board, 0.0
    overhead = {"dive": work_of_dive(prover.guide)} if prover.guide else {}
    shares, pace = Shares(_expected_success(searcher), overhead), Pace(board.problem)
    while board.begin_iteration():
        name = shares.next_for(pace.next_work)
        best, elite, before = board.objective, board.elite.members, searcher.work
        found = TECHNIQUES[name](searcher, prover.guide, pace.next_work)
        searcher.consider(found)
        spent, improved = searcher.work - before + 100_000, board.objective < best
        shares.record(name, spent, 1.0 if improved else _worth_of_newcomer(elite, board.elite.members))
        agreed = name in FRESH_STARTS and found is not None and searcher.value_of(found) <= best * (1 + 1e-7)
        pace.record(spent, improved, agreed)
        if proves:
            searcher.take_arrivals()
        if proves and board.proves:
            owed += spent * pace.bound_share * board.options.threads
            owed -= prover.advance(owed)
            if pace.search_is_spent and prover.has_stalled:
                board.stop("exhausted")


def _expected_success(searcher: Searcher) -> dict[str, float]:
    """From the instance's shape: the relaxation knows much about many commodities, and little about few."""
    board = searcher.board
    many = board.problem.num_commodities > MANY_COMMODITIES
    expected = {"dive": 0.6, "construct": 0.0 if many else 0.6, "relink": 0.3}
    optional_cost = board.problem.fixed_cost[searcher.best_edges & board.problem.optional].sum()
    if not many and optional_cost > 0.5 * board.objective:
        expected["cover"] = 1.0
    return {name: expected[name] for name in TECHNIQUES if name in expected}


def _worth_of_newcomer(before: tuple[Elite, ...], after: tuple[Elite, ...]) -> float:
    """0.6 for the second best, and less for each rank below."""
    ranks = [rank for rank, member in enumerate(after) if all(member is not old for old in before)]
    return 1.2 / (1 + max(ranks[0], 1)) if ranks else 0.0
