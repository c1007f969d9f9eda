"""How every solve begins: with what is remembered, and with what no design can avoid."""

from collections.abc import Sequence

from solver.methods.pace import Pace
from solver.methods.searcher import Searcher
from solver.methods.techniques.reroute import reroute_best
from solver.model.design import Design
from solver.model.elite import Elite
from solver.model.options import check_start_design
from solver.routing.pricing import Pricer

MEMORY_SHARE = 0.3  # of the time limit, at most
ADAPTING_SHARE = 0.1  # of the time limit, out of that
ADAPTING_WORK = (0.1, 0.2, 0.4, 0.8)  # in the least work of a search


def resume(searcher: Searcher, memory: Sequence[Elite], adapts: bool = False) -> None:
    """Price the remembered designs and the start design on today's data; stored costs are never read."""
    board, instance, fitted = searcher.board, searcher.board.instance, set()

    def count(design: Design | None) -> None:
        if design is not None:
            fitted.add(design.key)
            board.resumed = min(len(fitted), board.elite.size)

    if memory:
        began = board.seconds
        # Not to be halted: this is what makes a run never worse than the one before it.
        if pricing := Pricer(board.lowering).price(memory[0].design_on(instance)):
            searcher.expect_pricing(board.seconds - began)
            searcher.note_costs(pricing.costs)
            count(pricing.design)
            board.offer(pricing, memory[0].paths)
        else:
            count(searcher.submit_repaired(memory[0].design_on(instance)))
    if start := check_start_design(instance, board.options):
        searcher.submit_repaired(start)
    if not board.stopped():
        board.find_floor()
    if adapts and board.is_map and board.best and not board.stopped():
        reroute_best(searcher)
    if adapts and board.searches_whole_links:
        _adapt(searcher)
    for elite in memory[1:]:
        if board.stopped() or board.is_past(MEMORY_SHARE) or searcher.is_pricing_slow:
            return
        count(searcher.submit_repaired(elite.design_on(instance), elite.paths))


def _adapt(searcher: Searcher) -> None:
    """After a small change in the data, a few short, cool searches often reach the new best design."""
    board, least_work = searcher.board, Pace(searcher.problem).least_work
    for share in ADAPTING_WORK:
        if not board.best or board.stopped() or board.is_past(ADAPTING_SHARE):
            return
        work = int(share * least_work)
        found = searcher.local_search.improve(
            searcher.best_edges, searcher.everywhere, work, heat=0.3, zeal=0.0
        )
        searcher.consider(searcher.found(found))
