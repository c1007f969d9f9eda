"""The Lagrangian relaxation of a problem: a lower bound, and a fractional design that guides the search."""

import copy
from dataclasses import dataclass

import numpy as np

from solver.arrays import Bools, Floats, Ints
from solver.bounds.cut_pool import Cut, packed
from solver.bounds.potentials import by_streams, costs_by_item, first_distances
from solver.bounds.subproblem import Subproblem
from solver.bounds.volume import MOST_BLEND, STEP, VALUE, Ascent, ascend
from solver.model.objective import Objective
from solver.network.problem import Problem

MOST_CUTS = 500
CUT_METRIC = 0.2  # how fast the cuts' prices move beside the potentials
TOKEN_METRIC = 0.05
RUN_UP = 0.7  # of the coarser potentials; from their very peak, every first step fails and the steps dwindle


@dataclass(frozen=True, eq=False)
class Point:
    """Multipliers to go on from."""

    multipliers: Floats
    cuts: tuple[Cut, ...]
    usage: Floats
    weights: Floats  # [scenario]


class Relaxation:
    """`value` bounds `edge_cost · y + weights · z` over the designs between `forced` and `allowed`."""

    def __init__(
        self, problem: Problem, halt: Ints, ceiling: Floats | None = None, is_joined: bool = False
    ) -> None:
        """`ceiling[scenario]` lowers the prices above it. One that `is_joined` has tokens."""
        self.scale = np.inf  # how much of a target can be avoided, where not all
        problem, stream_start = by_streams(problem)
        self.problem = problem
        self.work = 0
        self._halt = halt
        self._network = problem.network
        demand, edges = problem.demand.flatten(), problem.num_edges
        ceiling = np.full(problem.num_scenarios, np.inf) if ceiling is None else ceiling
        penalty = np.minimum(problem.unmet_penalty, ceiling[:, None])
        self._knapsacks = Subproblem(
            weight=np.repeat(problem.probability, problem.num_commodities),
            demand=demand,
            penalty=np.where(np.isinf(problem.unmet_penalty), np.inf, penalty).ravel(),
            unit_cost=costs_by_item(self._network, ceiling),
            edge_cost=problem.fixed_cost.copy(),
            allowed=problem.allowed,
            forced=problem.required.copy(),
            reduced_cost=np.zeros(edges),
            most_room=np.minimum(problem.capacity.max(axis=0), problem.demand.sum(axis=1).max()),
            rent=np.zeros(edges),
            gain=np.zeros((2, len(demand))),
            amount=np.zeros(len(demand)),
            picks=np.zeros(problem.num_commodities + 1, np.uint32),
            stream_start=stream_start,
            way=np.zeros((3, len(stream_start[1:]))),
            stream_rent=np.zeros((edges, problem.num_scenarios if len(stream_start) else 0)),
            spent=np.zeros(0),
        )
        is_token = self._is_token = is_joined & (problem.origin == problem.num_nodes - 1)
        self._metric = _metric_of(problem, is_token)
        distance = first_distances(problem, self._network, self._knapsacks.most_room, halt)
        potential = np.minimum(distance, np.repeat(ceiling, problem.num_commodities)) * self._knapsacks.weight
        potential[:, np.tile(is_token, problem.num_scenarios)] = 0
        self.go_to(Point(potential.ravel(), (), np.zeros(edges), problem.probability), step=0.02)

    @property
    def value(self) -> float:
        return float(self._ascent.state[VALUE]) + self._base_cost

    @property
    def weights(self) -> Floats:
        """[scenario]: the probabilities, until `tilt` changes them."""
        return self._knapsacks.weight[:: self.problem.num_commodities].copy()

    @property
    def _base_cost(self) -> float:
        return float(self.weights @ self.problem.base_cost)

    @property
    def usage(self) -> Floats:
        return self._ascent.usage

    @property
    def reduced_cost(self) -> Floats:
        """Building an edge adds at least this to `value` when positive, and leaving it out when negative."""
        return self._ascent.reduced_cost

    @property
    def point(self) -> Point:
        prices = self._ascent.centre[len(self._metric) :]
        priced = np.flatnonzero(prices > 0)
        multipliers = np.r_[self._ascent.centre[: len(self._metric)], prices[priced]]
        return Point(multipliers, tuple(self.cuts[cut] for cut in priced), self.usage.copy(), self.weights)

    @property
    def work_per_step(self) -> int:
        """In the units of `Simplex.work`."""
        knapsacks, items = self._knapsacks, len(self._knapsacks.demand)
        by_item = 0.12 * knapsacks.allowed.sum() + 0.9 * self.usage.sum() + 0.4 * self.problem.num_nodes
        by_item += (
            2.5 * self.usage.sum() + 0.3 * knapsacks.allowed.sum() if len(knapsacks.stream_start) else 0
        )
        by_edge = 4 * knapsacks.allowed.sum() + 4 * self.problem.num_scenarios * self.usage.sum()
        return int(items * by_item + by_edge + 0.4 * len(self._packed_cuts.edges)) + 100

    def fork(self) -> "Relaxation":
        """A relaxation of its own, for another purpose or thread; `go_to` starts it."""
        twin = copy.copy(self)
        twin._knapsacks = copy.deepcopy(
            self._knapsacks, {id(self._knapsacks.unit_cost): self._knapsacks.unit_cost}
        )
        return twin

    def go_to(self, point: Point, step: float) -> None:
        self._set_cuts(point.cuts)
        self._knapsacks.weight[:] = np.repeat(point.weights, self.problem.num_commodities)
        self._ascent = Ascent(
            centre=point.multipliers.copy(),
            trial=np.zeros_like(point.multipliers),
            gradient=np.zeros_like(point.multipliers),
            direction=np.zeros_like(point.multipliers),
            metric=np.r_[self._metric, self._cut_metric(point.usage)],
            usage=point.usage.copy(),
            reduced_cost=np.zeros_like(point.usage),
            state=np.array([np.nan, step, 0.1, -1]),
        )

    def refine(self, coarse: "Relaxation", parent: Ints) -> None:
        """Go on from a relaxation whose scenario `parent[s]` stands for this one's `s`, among others."""
        point, prices = coarse.point, len(coarse._metric)
        share = self.problem.probability / coarse.problem.probability[parent]
        potential = point.multipliers[:prices].reshape(
            self.problem.num_nodes, -1, self.problem.num_commodities
        )
        multipliers = np.r_[
            (RUN_UP * potential[:, parent] * share[:, None]).ravel(), point.multipliers[prices:]
        ]
        self.go_to(Point(multipliers, point.cuts, point.usage, point.weights[parent] * share), step=0.02)
        self.work += coarse.work

    def ascend(self, target: float, steps: int) -> None:
        target -= self._base_cost
        ascend(
            self._network,
            self._knapsacks,
            self._packed_cuts,
            self._ascent,
            target,
            min(abs(target), self.scale),
            steps,
            self._halt,
        )
        self.work += (steps + 1) * self.work_per_step + 5000

    def pace(self, step: float = 0.0, blend: float | None = None) -> None:
        """Lengthen the step to at least `step`, and weigh each new subgradient by at most `blend`."""
        self._ascent.state[STEP] = max(step, self._ascent.state[STEP])
        if blend is not None:
            self._ascent.state[MOST_BLEND] = blend

    def scale_by_scenario(self) -> None:
        """Let the potentials move faster in the scenarios where a unit pays more."""
        problem, weights = self.problem, self.weights
        potential = self._ascent.centre[: len(self._metric)].reshape(problem.num_nodes, len(weights), -1)
        real = np.flatnonzero(~self._is_token)
        rise = potential[problem.destination[real], :, real] - potential[problem.origin[real], :, real]
        paid = rise.clip(0).sum(axis=0)
        if paid.any():
            factor = (paid / paid.sum() / np.maximum(weights, 1e-12)).clip(0.2, 5) ** 1.5
            metric = self._metric.reshape(potential.shape) * factor[:, None]
            self._ascent.metric[: metric.size] = metric.ravel()

    def restrict(self, allowed: Bools, forced: Bools, edge_cost: Floats | None = None) -> None:
        self._knapsacks.allowed[:], self._knapsacks.forced[:] = allowed, forced
        if edge_cost is not None:
            self._knapsacks.edge_cost[:] = edge_cost
        self._ascent.state[VALUE] = np.nan

    def tilt(self, objective: Objective, costs: Floats, share: float) -> None:
        """Move the weights that share of the way to those that suit `costs`. Any such mean is valid."""
        weights = (1 - share) * self.weights + share * objective.weights(costs, self.problem.probability)
        weight, old = np.repeat(weights, self.problem.num_commodities), self._knapsacks.weight
        potential = self._ascent.centre[: len(self._metric)].reshape(-1, len(weight))
        potential *= np.clip(weight / np.maximum(old, 1e-12), 0.2, 5)
        old[:] = weight
        self._ascent.state[VALUE] = np.nan
        self.pace(step=0.003)

    def scenario_costs_over(self, target: float, steps: int) -> Floats:
        """Ascend, and return the mean routing cost of each scenario on the way."""
        knapsacks = self._knapsacks
        self._knapsacks = knapsacks._replace(spent=np.zeros(len(knapsacks.demand)))
        self.ascend(target, steps)
        spent, self._knapsacks = self._knapsacks.spent, knapsacks
        costs: Floats = spent.reshape(self.problem.demand.shape).sum(axis=1) / steps
        return costs + self.problem.base_cost

    def add_cuts(self, cuts: list[Cut]) -> None:
        """Take in new cuts, and let go of those that have no price and room to spare."""
        ascent, prices = self._ascent, len(self._metric)
        kept = np.flatnonzero((ascent.centre[prices:] > 0) | (self._sums(self.usage) < 1.02))
        known = {self.cuts[cut].key for cut in kept}
        added = [cut for cut in cuts if cut.key not in known][: MOST_CUTS - len(kept)]
        if not added:
            return
        self._set_cuts((*(self.cuts[cut] for cut in kept), *added))
        centre = np.r_[ascent.centre[:prices], ascent.centre[prices + kept], np.zeros(len(added))]
        shortfall = 1 - self._sums(self.usage)[len(kept) :]
        self._ascent = ascent._replace(
            centre=centre,
            trial=np.zeros_like(centre),
            gradient=np.zeros_like(centre),
            direction=np.r_[ascent.direction[:prices], ascent.direction[prices + kept], shortfall],
            metric=np.r_[ascent.metric[:prices], self._cut_metric(self.usage)],
        )

    def _set_cuts(self, cuts: tuple[Cut, ...]) -> None:
        self.cuts, self._packed_cuts = cuts, packed(cuts)

    def _sums(self, usage: Floats, power: int = 1) -> Floats:
        start, edges, coefficient = self._packed_cuts
        cut = np.repeat(np.arange(len(self.cuts)), np.diff(start))
        return np.bincount(cut, coefficient**power * usage[edges], len(self.cuts)).astype(float)

    def _cut_metric(self, usage: Floats) -> Floats:
        squares = self._sums(np.where(usage > 0.01, 1.0, 0.02), power=2)
        metric: Floats = CUT_METRIC / np.maximum(squares, 1e-4)
        return metric


def _metric_of(problem: Problem, is_token: Bools) -> Floats:
    """Potentials are per unit, so they move as the shortfall's share of the demand, not as its size.

    A token's stay 0 at every origin, which lets it start at any.
    """
    demand, weight = problem.demand, np.maximum(problem.probability, 0.2 / problem.num_scenarios)[:, None]
    typical = np.where(is_token, 0.0, demand[:, ~is_token].mean() or 1.0)
    typical[is_token] = demand[:, is_token].mean(axis=0).clip(1e-100)
    by_item = weight / (typical * np.maximum(demand, 0.02 * typical)) * np.where(is_token, TOKEN_METRIC, 1)
    metric = np.tile(by_item, (problem.num_nodes, 1, 1))
    metric[np.unique(problem.origin)] *= ~is_token
    return metric.ravel()
