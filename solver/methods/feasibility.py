"""A first design where no heuristic has found one, or else the proof that there is none, and why."""

from collections.abc import Callable, Sequence

from solver.methods.cutting import CuttingProver
from solver.methods.infeasibility.explanation import Solver, explain
from solver.methods.infeasibility.search import DesignSearch, Question, planners_rules, rules_out_of_reach
from solver.methods.searcher import Searcher
from solver.mip.model import model_size
from solver.model.elite import Elite
from solver.routing.pricing import Pricing

MOST_VARIABLES = 1_000_000

Method = Callable[[Searcher, Sequence[Elite]], None]


class InfeasibleError(Exception):
    """Ends a method that has proven that there is no design, with what it has learnt on the way."""

    def __init__(self, search: DesignSearch | None = None, largest_fails: bool | None = None) -> None:
        super().__init__("no design is possible")
        self.search, self.largest_fails = search, largest_fails


def run_method(method: Method, searcher: Searcher, memory: Sequence[Elite], solve: Solver | None) -> None:
    """Run it, and explain a proof that there is no design. Without `solve`, that proof is only stated."""
    lowering = searcher.lowering
    try:
        if lowering.instance.rules and rules_out_of_reach(lowering).size:
            raise InfeasibleError
        method(searcher, memory)
    except InfeasibleError as proof:
        search = proof.search or DesignSearch(searcher, lowering)
        searcher.board.declare_infeasible(explain(search, proof.largest_fails, solve, memory))


def settle_feasibility(searcher: Searcher) -> None:
    """Raises `InfeasibleError` on a proof: by the LPs on the largest design, or by an exhaustive search."""
    board, lowering = searcher.board, searcher.lowering
    if board.best or board.stopped():
        return
    search, largest = DesignSearch(searcher, lowering), lowering.decisions.design_of(lowering.largest)
    pricing = searcher.pricer.route(largest) if searcher.pricer.survives(largest) else None
    if pricing is None:
        raise InfeasibleError(search, largest_fails=True)
    if not largest.broken_rules():
        board.offer(pricing)
    _submit_what_is_used(searcher, pricing)
    if not board.best and _is_proven_infeasible(search):
        raise InfeasibleError(search, largest_fails=False)


def _submit_what_is_used(searcher: Searcher, pricing: Pricing) -> None:
    lowering = searcher.lowering
    used = searcher.fitter.fitted(pricing.routing.loads(lowering.problem), lowering.room)
    searcher.submit_repaired(lowering.decisions.design_of(used))


def _is_proven_infeasible(search: DesignSearch) -> bool:
    """Searches until there is a design on the board, or the proof, or no time."""
    searcher, lowering, board = search.searcher, search.lowering, search.searcher.board
    question = Question(planners_rules(lowering))
    if model_size(lowering) > MOST_VARIABLES and not board.relaxes_sources:
        if DesignSearch(searcher, lowering, with_demand=False).find(question).is_impossible:
            return True
        prover = CuttingProver(searcher)
        while prover.can_go_on and not board.best and not board.stopped():
            prover.step()
        return prover.has_ruled_out_all and not board.best
    outcome = search.find(question)
    if outcome.vector is not None and searcher.submit(lowering.decisions.design_of(outcome.vector)):
        assert board.best is not None
        _submit_what_is_used(searcher, board.best)
    return outcome.is_impossible
