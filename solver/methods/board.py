"""What the threads of one solve share: the best design, the bound, the elite set and the order to stop."""

import threading
import time
from collections import deque
from dataclasses import replace

import numpy as np

from solver.bounds.guide import Guide
from solver.methods.best_bound import FLOOR, BestBound
from solver.methods.setting import Setting
from solver.methods.unavoidable import Floor
from solver.model.bounds import Proofs
from solver.model.elite import Elite, EliteSet, Path
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.solution import Diagnosis, Progress, ScenarioCost, Solution, Status, StopReason
from solver.routing.pricing import Pricer, Pricing

SMALL = 1_000_000  # edges × commodities × scenarios


class Board(Setting):
    """Every design on it has been priced by the scenario LPs. Safe to use from any thread."""

    def __init__(
        self, instance: Instance, options: Options, proves: bool = True, proofs: Proofs | None = None
    ) -> None:
        super().__init__(instance)
        self.options = options
        self.proves = proves
        self.arrivals: deque[Elite] = deque(
            maxlen=10 * options.elite_size
        )  # from other solves, not yet priced
        self.elite = EliteSet(options.elite_size, options.min_distance)
        self.best: Pricing | None = None
        self.objective = np.inf
        self.avoidable = np.inf  # the part of the objective that the gap is measured on
        self._floor = Floor(self.lowering, options.objective)
        proofs = proofs or Proofs()
        self._bound = BestBound(proofs.bound_on(options.objective), proofs.distrusted)
        self._has_floor = False
        self.guide: Guide | None = None
        self.iterations = 0
        self.resumed = 0
        self.stop_reason: StopReason | None = None
        self.halt_search = np.zeros(1, np.int64)  # read by compiled code
        self.news = threading.Event()
        self._diagnosis: Diagnosis | None = None
        self._improvements: list[Solution] = []
        self._lock = threading.RLock()
        self._started = time.monotonic()
        self.raise_bound(self._floor.bound, FLOOR)

    @property
    def lower_bound(self) -> float:
        """No more than the best objective, which an accepted bound may pass by rounding."""
        with self._lock:
            return float(min(self._bound.value, self.objective))

    @property
    def own_bound(self) -> float:
        """What this solve has proven. Its work is planned by that, or it would seem to make no headway."""
        with self._lock:
            return float(min(self._bound.own, self.objective))

    @property
    def seconds(self) -> float:
        return time.monotonic() - self._started

    @property
    def seconds_left(self) -> float:
        return max(0.0, self.options.time_limit - self.seconds)

    @property
    def tolerance(self) -> float:
        """A bound this near the best objective proves it to be within the requested gap."""
        return max((self.options.gap + 1e-9) * self.avoidable, 1e-13 * self.objective) if self.best else 0.0

    @property
    def cutoff(self) -> float:
        return self.objective - self.tolerance

    @property
    def proving_cutoff(self) -> float:
        """A hair inside the gap, so that rounding cannot leave a proof short of it."""
        return self.objective - (0.999 if self.options.gap else 0.1) * self.tolerance

    def find_floor(self) -> None:
        """Route the largest design where that is cheap, or where what it cannot avoid may be huge."""
        problem, lowering = self.problem, self.lowering
        is_small = problem.num_edges * problem.demand.size <= SMALL
        may_go_short = np.isfinite(problem.unmet_penalty).any() and (
            is_small or self.scale.has_unreachable_demand
        )
        if may_go_short or self.tempered[0].base_cost.any():
            largest = Pricer(lowering, self.halt_pricing).route(
                lowering.decisions.design_of(lowering.largest)
            )
            with self._lock:
                self._floor = Floor(lowering, self.options.objective, largest)
        with self._lock:
            self._has_floor = True
            self._measure_avoidable()
            self.raise_bound(self._floor.bound, FLOOR)

    def is_past(self, share: float) -> bool:
        """Whether that share of the time limit is gone. Never under `iterations`, so that a seed repeats."""
        return self.options.iterations is None and self.seconds > share * self.options.time_limit

    def stopped(self) -> bool:
        return self.stop_reason is not None

    def stop(self, reason: StopReason) -> None:
        with self._lock:
            self.stop_reason = self.stop_reason or reason
            self.halt_search[0] = 1

    def begin_iteration(self) -> bool:
        """Count one more iteration, unless the solve is over or has used them up."""
        with self._lock:
            if self.stopped() or self.iterations == self.options.iterations:
                return False
            self.iterations += 1
            return True

    def offer(self, pricing: Pricing, paths: frozenset[Path] | None = None) -> bool:
        """Offer a design to the elite set, by default with the paths of its dearest scenario."""
        objective = pricing.value(self.options.objective)
        elite = Elite.of(pricing.design, self._paths_of(pricing) if paths is None else paths, objective)
        with self._lock:
            admitted = self.elite.offer(elite)
            if admitted and objective < self.objective:
                self.best, self.objective = pricing, objective
                self._measure_avoidable()
                self._judge_bound()
                self._improvements.append(self.solution(final=False))
                self.news.set()
        return admitted

    def raise_bound(self, bound: float, procedure: str = "caller") -> None:
        """It must hold for every design, the best one included. If not, the procedure is dropped for good."""
        with self._lock:
            self._bound.add(bound, procedure)
            self._judge_bound()

    def declare_infeasible(self, diagnosis: Diagnosis) -> None:
        self._diagnosis = diagnosis
        self.stop_reason = None
        self.stop("infeasible")

    def take_progress(self) -> list[Progress]:
        """Each improvement since the last call, or else the present state."""
        with self._lock:
            self.news.clear()
            found, self._improvements = self._improvements, []
            return [Progress(each, True) for each in found] or [Progress(self.solution(final=False), False)]

    def solution(self, final: bool) -> Solution:
        with self._lock:
            instance, best = self.instance, self.best
            costs = best.costs.tolist() if best else [None] * instance.num_scenarios
            unmet = best.unmet.sum(axis=1).tolist() if best else [None] * instance.num_scenarios
            solution = Solution(
                status=self._status(),
                stop_reason=self._final_reason() if final else None,
                risk_weight=float(self.options.risk_weight),
                risk_measure=self.options.risk_measure,
                cvar_level=float(self.options.cvar_level),
                lower_bound=None if self._diagnosis else self.lower_bound,
                scenarios=tuple(
                    map(ScenarioCost, instance.scenario_ids, instance.probability.tolist(), costs, unmet)
                ),
                iterations=self.iterations,
                seconds=self.seconds,
                diagnosis=self._diagnosis,
                resumed=self.resumed,
                elite=self.elite.members,
                units=instance.units,
                distrusted=self._bound.distrusted,
            )
            if best is None:
                return solution
            return replace(
                solution,
                objective=self.objective,
                fixed_cost=best.design.fixed_cost,
                closing_cost=best.design.closing_cost,
                expected_routing_cost=float(instance.probability @ best.costs),
                risk=self.options.objective.risk(best.costs, instance.probability),
                design=best.design.edges,
                sites=best.design.sites,
                modules=best.design.modules,
                flows=best.flows,
                unavoidable=self._floor.account(self.objective) if self._trusts_floor else None,
                costs=best.cost_split,
            )

    @property
    def _trusts_floor(self) -> bool:
        return FLOOR not in self._bound.distrusted

    @property
    def _is_proven(self) -> bool:
        """An earlier bound counts only once the floor is known, since the gap is on what can be avoided."""
        bound = self.lower_bound if self._has_floor else self.own_bound
        return self.best is not None and bound >= self.cutoff

    def _measure_avoidable(self) -> None:
        if self.best:
            design, objective = self.best.design, self.objective
            self.avoidable = self._floor.avoidable(design, objective) if self._trusts_floor else objective

    def _judge_bound(self) -> None:
        if self.best is None:
            return
        distrusted = self._bound.distrusted
        self._bound.check(self.objective, self.objective - self.avoidable)
        if self._bound.distrusted != distrusted:
            self._measure_avoidable()
        if self._is_proven:
            self.stop("gap")

    def _final_reason(self) -> StopReason | None:
        """A design that was still being priced may refute the bound that stopped the search."""
        return "exhausted" if self.stop_reason == "gap" and not self._is_proven else self.stop_reason

    def _status(self) -> Status:
        if self.best is None:
            return "infeasible" if self._diagnosis else "unknown"
        return "optimal" if self._is_proven else "feasible"

    def _paths_of(self, pricing: Pricing) -> frozenset[Path]:
        instance, flows = self.instance, pricing.flows
        return frozenset(
            (
                instance.commodity_ids[flows.commodity[path]],
                tuple(instance.edge_ids[arc // instance.ways] for arc in flows.arcs_of(path).tolist()),
            )
            for path in flows.paths_in(int(pricing.costs.argmax()))
        )
