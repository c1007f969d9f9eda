"""How `hybrid` opens on each kind of instance, and which prover goes with it."""

from collections.abc import Callable
from typing import NamedTuple

from solver.methods.best_bound import PLANES
from solver.methods.board import Board
from solver.methods.cutting import CuttingProver
from solver.methods.exact import solve_if_small
from solver.methods.feasibility import InfeasibleError, settle_feasibility
from solver.methods.lagrangian import LagrangianProver
from solver.methods.pace import Pace
from solver.methods.proving import Prover, Proving
from solver.methods.rivals import Rivals
from solver.methods.searcher import Searcher
from solver.methods.techniques.dive import DIVE
from solver.methods.techniques.links import reheat
from solver.methods.techniques.reroute import reroute_briefly, reroute_roughly
from solver.methods.techniques.rounding import round_planes
from solver.methods.techniques.trunks import lay_roughly, refine
from solver.methods.trunk_proving import TrunkProver

SLOW_ROUND = 15_000_000  # of the relaxation, in work; above it, the search does not wait for the guide
ROUNDS_PER_JAMMED_PRICING = 12  # a guess, in first rounds of cuts
FIRST_TRUNK_BOUND = 30_000_000  # work on it before the search
VAST_BOUND_SHARE = 0.4  # of the time limit; the last annealing leaves no time for the bound
CLOSE = 0.005  # a gap in which the search has little left to find
CLOSE_BOUND_SHARE = 3.0
FIRST_ROUNDING = 5  # after this many rounds of cuts, and then each time that they have doubled


class Plan(NamedTuple):
    open: Callable[[Searcher], Proving | None]  # None when the solve is over
    least_bound_share: float  # work on the bound for each unit on the search
    finishes: bool = False  # whether a bound that closes in fast gets all the work

    def bound_share(self, board: Board) -> float:
        is_close = self.finishes and board.objective - board.own_bound < CLOSE * board.avoidable
        return CLOSE_BOUND_SHARE if is_close else self.least_bound_share


def plan_for(board: Board) -> Plan:
    if board.is_vast:
        return Plan(_open_on_vast_map, 0.15)
    if board.is_map:
        return Plan(_open_on_map, 1.2)
    if board.builds_links:
        return Plan(_open_on_links, 0.0)
    if board.trunks:
        return Plan(_open_on_trunks, 0.4)
    return Plan(_open_on_planes, 1.0, finishes=not board.relaxes_sources)


def _open_on_vast_map(searcher: Searcher) -> Proving | None:
    board = searcher.board
    if not board.best:
        reroute_roughly(searcher)
    settle_feasibility(searcher)
    if board.stopped():
        return None
    proving = Proving(board, LagrangianProver(searcher))
    proving.advance(1)
    reroute_briefly(searcher, 0.12)
    while proving.advance(1) and board.options.iterations is None and not board.is_past(VAST_BOUND_SHARE):
        if proving.has_stalled:
            break
    return proving


def _open_on_map(searcher: Searcher) -> Proving | None:
    board = searcher.board
    reroute_briefly(searcher, 0.4)
    settle_feasibility(searcher)
    if board.stopped():
        return None
    proving = Proving(board, LagrangianProver(searcher))
    while board.guide is None and not board.stopped():
        proving.advance(1)
    return proving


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
        if (relaxed := planes.relax(0 * planes.centre, planes.decisions.upper)) is None:
            raise InfeasibleError
        board.raise_bound(relaxed.bound, PLANES)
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
