"""Why an instance has no design, as far as the time allows. Each finding is true without the later ones."""

from collections.abc import Callable, Sequence
from contextlib import suppress
from dataclasses import replace

from solver.methods.infeasibility.clash import known_clash, narrowed
from solver.methods.infeasibility.limits import nearest_limit, unsearched_limits
from solver.methods.infeasibility.search import DesignSearch
from solver.methods.infeasibility.shortfall import least_shortfall
from solver.methods.infeasibility.statement import Findings, stated
from solver.mip.process import SolverDiedError
from solver.model.elite import Elite
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.solution import Diagnosis, Solution
from solver.routing.diagnosis import diagnose
from solver.routing.master import UnstableError
from solver.routing.router import HaltedError

# A proof should not wait out a long time limit: its explanation gets at most the longer of these two.
MOST_SECONDS = 30.0
MOST_SHARE = 0.1  # of the time limit
CLASH_SHARE = 0.4  # of the explanation's time that is left
LIMITS_SHARE = 0.9

Solver = Callable[..., Solution]  # `solve`, which imports this module

# None of these takes anything from the proof that there is no design.
_setbacks = suppress(HaltedError, UnstableError, SolverDiedError, MemoryError)


def explain(
    search: DesignSearch, largest_fails: bool | None, solve: Solver | None, memory: Sequence[Elite]
) -> Diagnosis:
    """`largest_fails` is None where that design has not been routed. Without `solve`, nothing is searched."""
    lowering, board, options = search.lowering, search.searcher.board, search.searcher.board.options
    end = board.seconds + min(board.seconds_left, max(MOST_SECONDS, MOST_SHARE * options.time_limit))
    largest = lowering.decisions.design_of(lowering.largest)
    findings = Findings(known_clash(lowering, bool(largest_fails)))
    if solve is None:
        return stated(lowering, findings)

    def solve_until(instance: Instance, until: float, gap: float, explains: bool = False) -> Solution:
        own = Options(risk_weight=0, time_limit=max(until - board.seconds, 0), gap=gap)
        own = replace(own, iterations=options.iterations, seed=options.seed, threads=options.threads)
        return solve(instance, own, memory, should_stop=board.stopped, explains=explains)

    with _setbacks:
        if largest_fails is None:
            largest_fails = not search.pricer.carries(largest)
            findings.clash = known_clash(lowering, largest_fails)
        if largest_fails:
            findings.of_largest = diagnose(search.pricer, largest, with_rules=False)
    with _setbacks:
        findings.clash = narrowed(search, findings.clash, search.moment(CLASH_SHARE, end))
    rules = findings.clash.stated_rules(lowering.instance)
    limits = findings.limits = [limit for rule in rules for limit in unsearched_limits(rule)]
    for at, limit in enumerate(limits):
        until = search.moment(LIMITS_SHARE / (len(limits) - at), end)
        with _setbacks:
            limits[at] = (
                replace(limit, proven=True)
                if largest_fails
                else nearest_limit(search, limit, solve_until, until)
            )
    with _setbacks:
        if findings.clash.with_demand and not findings.clash.with_losses and not largest_fails:
            findings.least_shortfall = least_shortfall(search, end)
    with _setbacks:
        if limits and not largest_fails and all(each.proven and each.works is None for each in limits):
            others = tuple(rule for rule in lowering.instance.rules if rule.id not in findings.rule_ids)
            rest = replace(lowering.instance, rules=others)
            findings.of_the_rest = solve_until(rest, end, gap=1, explains=True).diagnosis
    return stated(lowering, findings)
