"""A solve taken apart, so that one technique or one part of the bound can be run by itself."""

from solver.methods.board import Board
from solver.methods.lagrangian import LagrangianProver
from solver.methods.searcher import Searcher
from solver.model.options import Options


def searcher_on(instance, **options):
    return Searcher(Board(instance, Options(**{"risk_weight": 0, "iterations": 1000, **options})))


def add_design(searcher, work=0):
    """Repair the empty design, anneal it for `work` and put it on the board."""
    found = searcher.local_search.improve(searcher.problem.required, searcher.everywhere, work)
    searcher.submit(searcher.found(found).design)
    return found


def prover_after(searcher, steps):
    prover = LagrangianProver(searcher)
    for _ in range(steps):
        if prover.can_go_on and not searcher.board.stopped():
            prover.step()
    return prover
