"""What does safety cost? The designs that are best at some risk weight in a range."""

import math
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from solver.analysis.inquiry import SHORTEST_SOLVE, Answer, Draft, Inquiry, seed
from solver.analysis.requests import checked_weights, design_document, design_in
from solver.analysis.results import ROUNDING, Document, difference, noise
from solver.analysis.survival import valid_costs
from solver.model.bounds import refutes
from solver.model.design import Design
from solver.model.elite import Elite
from solver.model.options import check_start_design
from solver.model.solution import Diagnosis, Progress, Solution
from solver.wording import amount, counted, named

_LISTED_SHARE = 0.6  # of the time, for the weights that were asked for


class _Point(NamedTuple):
    """Under either measure of risk, a design's objective is a line in the weight."""

    design: Design
    fixed_cost: float
    expected_routing_cost: float
    risk: float

    @property
    def expected_cost(self) -> float:
        return self.fixed_cost + self.expected_routing_cost

    def objective(self, weight: float) -> float:
        return self.expected_cost + weight * self.risk

    def tie_with(self, safer: "_Point") -> float:
        return (safer.expected_cost - self.expected_cost) / (self.risk - safer.risk)


def frontier(
    inquiry: Inquiry, risk_weights: Iterable[float] | None = None, stored: Sequence[Elite] = ()
) -> Answer:
    """Solve at each weight, and then where two neighbours tie: any design between them is best there.

    Every solve starts from what the others have found. The `stored` designs are all priced before the first
    solve, so no weight that is reached has a worse answer than they give.
    """
    check_start_design(inquiry.instance, inquiry.options)
    search = _Search(inquiry, checked_weights(risk_weights, inquiry.options), stored)
    return inquiry.answer(search.work, search.describe)


class _Search:
    def __init__(self, inquiry: Inquiry, weights: list[float], stored: Sequence[Elite]) -> None:
        self._inquiry, self._listed, self._stored = inquiry, weights, stored
        self._points = {
            design.key: _Point(design, *(point[key] for key in _Point._fields[1:]))
            for point in inquiry.earlier.get("points", ())
            if (design := design_in(inquiry.instance, point))
        }
        self._bounds: dict[float, float] = {  # by each weight that has been solved at
            row["risk_weight"]: row["lower_bound"]
            for row in inquiry.earlier.get("weights", ())
            if row["status"] in ("optimal", "feasible")
        }
        self._out_of_time: set[float] = set()
        self._elite: tuple[Elite, ...] = ()
        self._diagnosis: Diagnosis | None = None
        self._unavoidable = 0.0  # the gap is that in the rest

    def work(self) -> None:
        inquiry = self._inquiry
        for elite in inquiry.to_price(self._stored):
            self._price(elite)
        if not self._points:
            first = inquiry.find_any_design(self._listed[0])
            self._diagnosis = first.diagnosis
            if not self._take(first):
                return
        self._solve_each([weight for weight in self._listed if weight not in self._bounds], _LISTED_SHARE)
        self._solve_ties()
        unproven = [weight for weight in self._corners() if not self._is_proven(weight)]
        if inquiry.seconds_left > SHORTEST_SOLVE * len(unproven):
            self._solve_each([weight for weight in unproven if weight in self._out_of_time], _LISTED_SHARE)
            self._solve_ties()

    def describe(self) -> Draft:
        chain, corners = self._chain(), self._corners()
        rows = [self._weight_row(weight, chain) for weight in sorted({*self._listed, *self._bounds})]
        points = [
            {
                **point._asdict(),
                **design_document(point.design),
                "expected_cost": point.expected_cost,
                "from_weight": start,
                "to_weight": end,
                "proven": self._is_proven(start, point) and self._is_proven(end, point),
            }
            for point, (start, end) in zip(chain, pairwise(corners), strict=False)
        ]
        proven = bool(chain) and all(map(self._is_proven, corners))
        done = sum(row["status"] != "unknown" for row in rows if row["risk_weight"] in self._listed)
        figures = {"points": points, "weights": rows, "proven": proven, "sweep": None, "limits": []}
        return Draft("frontier", done, len(self._listed), self._summary(chain, proven), figures)

    def _price(self, elite: Elite) -> None:
        inquiry, instance = self._inquiry, self._inquiry.instance
        if (design := elite.design_on(instance)).key in self._points:
            return
        inquiry.check()
        if math.isfinite((costs := valid_costs(design, inquiry.halt)).max()):
            risk = inquiry.options.objective.risk(costs, instance.probability)
            self._add(_Point(design, design.fixed_cost, float(instance.probability @ costs), risk))

    def _add(self, point: _Point) -> None:
        self._points.setdefault(point.design.key, point)
        self._drop_refuted_bounds()

    def _drop_refuted_bounds(self) -> None:
        for weight, bound in self._bounds.items():
            least = min(point.objective(weight) for point in self._points.values())
            if refutes(least, bound, "frontier", self._unavoidable):
                self._bounds[weight] = 0.0

    def _solve_each(self, weights: list[float], share: float) -> None:
        for weight, seconds in self._inquiry.shares(weights, share * self._inquiry.seconds_left):
            self._solve(weight, seconds)

    def _solve_ties(self) -> None:
        while ties := [weight for weight in self._corners()[1:-1] if not self._was_solved(weight)]:
            self._solve(ties[0], self._inquiry.seconds_left / (len(ties) + 1))

    def _solve(self, weight: float, seconds: float) -> None:
        inquiry = self._inquiry
        inquiry.check(to_solve=True)
        best = sorted(self._points.values(), key=lambda point: point.objective(weight))[:1]
        memory = {elite.choice: elite for elite in (*self._elite, *inquiry.memory)}
        first = [memory.pop(start.choice, start) for start in (seed(point.design) for point in best)]
        solution = inquiry.solve(
            inquiry.instance, seconds, [*first, *memory.values()], self._take_progress, risk_weight=weight
        )
        if self._take(solution):
            earlier = 0.0 if solution.distrusted else self._bounds.get(weight, 0.0)
            self._bounds[weight] = max(solution.lower_bound or 0.0, earlier)
            self._drop_refuted_bounds()
            self._elite = solution.elite
            if solution.stop_reason == "time_limit":
                self._out_of_time.add(weight)
            if weight in self._listed:
                inquiry.keep(solution)
        inquiry.report()

    def _take_progress(self, progress: Progress) -> None:
        if progress.improved and self._take(progress.solution):
            self._inquiry.report()

    def _take(self, solution: Solution) -> bool:
        if (design := solution.design_on(self._inquiry.instance)) is None:
            return False
        if solution.unavoidable:
            self._unavoidable = max(self._unavoidable, solution.unavoidable.cost)
        figures = (solution.fixed_cost, solution.expected_routing_cost, solution.risk)
        self._add(_Point(design, *(each or 0.0 for each in figures)))
        return True

    def _chain(self) -> list[_Point]:
        """The best design at the lowest weight, and then each that takes over as the weight rises."""
        chain: list[_Point] = []
        rest, weight = list(self._points.values()), self._listed[0]
        while rest and weight <= self._listed[-1]:
            least = min(point.objective(weight) for point in rest)
            tied = (point for point in rest if difference(point.objective(weight), least) == 0)
            chain.append(best := min(tied, key=lambda point: point.risk))
            rest = [point for point in rest if point.risk < best.risk - noise(best.objective(1))]
            weight = min(map(best.tie_with, rest), default=math.inf)
        return chain

    def _corners(self) -> list[float]:
        """The ends of the range, and between them the weights at which neighbours tie.

        The least objective is concave in the weight, so a proof at each corner holds all along.
        """
        low, high = self._listed[0], self._listed[-1]
        ties = (min(max(first.tie_with(second), low), high) for first, second in pairwise(self._chain()))
        return [low, *ties, high]

    def _was_solved(self, weight: float) -> bool:
        return any(difference(weight, other) == 0 for other in self._bounds)

    def _bound(self, weight: float) -> float:
        """Risk is never negative, so a bound at one weight holds for all higher ones."""
        return max((bound for at, bound in self._bounds.items() if difference(at, weight) <= 0), default=0.0)

    def _is_proven(self, weight: float, point: _Point | None = None) -> bool:
        rivals = [point] if point else self._points.values()
        objective = min((each.objective(weight) for each in rivals), default=math.inf)
        allowed = (self._inquiry.options.gap + 2 * ROUNDING) * max(objective - self._unavoidable, 0)
        return math.isfinite(objective) and self._bound(weight) >= objective - allowed - noise(objective)

    def _weight_row(self, weight: float, chain: list[_Point]) -> Document:
        if weight not in self._bounds:
            status = "infeasible" if self._diagnosis else "unknown"
            return {
                "risk_weight": weight,
                "status": status,
                **dict.fromkeys(("point", "objective", "lower_bound")),
            }
        objective, position = min((point.objective(weight), position) for position, point in enumerate(chain))
        return {
            "risk_weight": weight,
            "status": "optimal" if self._is_proven(weight) else "feasible",
            "point": position,
            "objective": objective,
            "lower_bound": min(self._bound(weight), objective),
        }

    def _summary(self, chain: list[_Point], proven: bool) -> str:
        if self._diagnosis:
            return f"No design is possible. {self._diagnosis.summary}"
        if not chain:
            return "No design has been found."
        span = f"risk weights {self._listed[0]:g} to {self._listed[-1]:g}"
        designs = "One design" if len(chain) == 1 else counted(len(chain), "design")
        if proven:
            lead = f"{designs} {'is best for' if len(chain) == 1 else 'cover'} {span} (proven)."
        elif missed := [f"{weight:g}" for weight in self._listed if weight not in self._bounds]:
            lead = f"{designs} found so far. Risk weights not yet searched: {named(missed)}."
        else:
            lead = f"{designs} found for {span}. It is not proven that there are no better ones."
        if len(chain) == 1:
            return lead
        cheapest, safest = chain[0], chain[-1]
        return (
            f"{lead} The safest of them costs {amount(safest.expected_cost - cheapest.expected_cost)} more "
            f"on average than the cheapest, and cuts risk from {amount(cheapest.risk)} "
            f"to {amount(safest.risk)}."
        )
