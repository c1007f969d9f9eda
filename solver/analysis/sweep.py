"""How many sites, or how large a budget? The best design at each of several limits of one rule."""

import math
from collections.abc import Iterable, Sequence

from solver.analysis.costs import moved
from solver.analysis.inquiry import SHORTEST_SOLVE, Answer, Draft, Inquiry, seed, starting_from
from solver.analysis.requests import design_document, design_in
from solver.analysis.results import Document, certainty, difference
from solver.analysis.survival import valid_costs
from solver.analysis.sweep_request import Side, Sweep, checked_sweep
from solver.model.bounds import refutes
from solver.model.design import Design
from solver.model.elite import Elite
from solver.model.options import check_start_design
from solver.model.solution import Solution
from solver.model.today import existing_network
from solver.wording import amount, counted, named

_FIRST_SHARE = 0.7  # of the time, for reaching every limit
_FIGURES = ("objective", "fixed_cost", "expected_routing_cost", "risk")


def sweep(
    inquiry: Inquiry,
    rule: str,
    limits: Iterable[float] | None = None,
    side: Side | None = None,
    stored: Sequence[Elite] = (),
    sites: Sequence[str] | None = None,
) -> Answer:
    """Solve at each limit. A design found at one limit counts at every other that it keeps.

    So do the one to start from, the existing network and the `stored` designs, which are priced before the
    first solve.
    """
    start = check_start_design(inquiry.instance, inquiry.options)
    known = [*(seed(each) for each in (start, existing_network(inquiry.instance)) if each), *stored]
    search = _Search(inquiry, checked_sweep(inquiry.instance, rule, limits, side, sites), known, sites)
    return inquiry.answer(search.work, search.describe)


class _Search:
    def __init__(
        self, inquiry: Inquiry, request: Sweep, stored: Sequence[Elite], sites: Sequence[str] | None
    ) -> None:
        self._inquiry, self._sweep, self._stored, self._sites = inquiry, request, stored, sites
        self._found: dict[bytes, tuple[Design, Document]] = {}  # each with its figures
        self._solved: dict[float, Document] = {}  # the status, bound and cause at each limit that was reached
        self._elite: tuple[Elite, ...] = ()
        self._out_of_time: set[float] = set()
        for row in inquiry.earlier.get("limits", ()):
            if design := design_in(inquiry.instance, row):
                self._found[design.key] = design, {key: row[key] for key in _FIGURES}
            if row["status"] != "unknown":
                self._solved[row["limit"]] = row

    def work(self) -> None:
        """Limits with a known design first, then the loosest: the others start from what these find."""
        inquiry, limits = self._inquiry, self._sweep.limits[:: 1 if self._sweep.side == "min" else -1]
        for elite in inquiry.to_price(self._stored):
            self._price(elite.design_on(inquiry.instance))
        left = [each for each in limits if each not in self._solved]
        self._solve_each(sorted(left, key=lambda limit: not self._keeping(limit)), _FIRST_SHARE)
        unproven = [limit for limit in reversed(limits) if limit in self._out_of_time]
        if inquiry.seconds_left > SHORTEST_SOLVE * len(unproven):
            self._solve_each(unproven, 1)

    def describe(self) -> Draft:
        request, rows = self._sweep, list(map(self._row, self._sweep.limits))
        about = {
            "rule": request.rule.id,
            "sum": "cost" if request.rule.by_cost else "count",
            "side": request.side,
            "sites": self._sites and list(self._sites),
        }
        proven = all(row["status"] in ("optimal", "infeasible") for row in rows)
        figures = {"points": [], "weights": [], "proven": proven, "sweep": about, "limits": rows}
        done = sum(row["status"] != "unknown" for row in rows)
        return Draft("frontier", done, len(rows), _summary(about, rows, proven), figures)

    def _price(self, design: Design) -> None:
        inquiry, request = self._inquiry, self._sweep
        limit = next((each for each in request.limits if design.keeps(request.rule_at(each))), None)
        if limit is None or design.key in self._found:
            return
        inquiry.check()
        costs = valid_costs(moved(design, request.instance_at(inquiry.instance, limit)), inquiry.halt)
        if math.isfinite(costs.max()):
            objective, probability = inquiry.options.objective, inquiry.instance.probability
            self._found[design.key] = (
                design,
                {
                    "objective": objective.value(design.fixed_cost, costs, probability),
                    "fixed_cost": design.fixed_cost,
                    "expected_routing_cost": float(probability @ costs),
                    "risk": objective.risk(costs, probability),
                },
            )
            self._drop_refuted_proofs()

    def _solve_each(self, limits: list[float], share: float) -> None:
        inquiry = self._inquiry
        for limit, seconds in inquiry.shares(limits, share * inquiry.seconds_left):
            if self._is_ruled_out(limit):
                continue
            inquiry.check(to_solve=True)
            best = [seed(design) for design, _ in self._keeping(limit)[:1]]
            memory = [*best, *self._elite, *inquiry.memory]
            changed = self._sweep.instance_at(inquiry.instance, limit)
            is_tighter = self._sweep.restricts(inquiry.instance, limit)
            start = starting_from(None) if best else {}
            self._take(limit, inquiry.solve(changed, seconds, memory, is_restriction=is_tighter, **start))
            inquiry.report()

    def _is_ruled_out(self, limit: float) -> bool:
        """Whether a looser limit is proven to admit no design. If so, this one shares its cause."""
        rule = self._sweep.rule_at(limit)
        for other, solved in self._solved.items():
            looser = self._sweep.rule_at(other)
            if solved["status"] == "infeasible" and looser.low <= rule.low and looser.high >= rule.high:
                cause = f"Not even the limit {other:,.12g} admits a design. {solved['cause']}"
                self._solved[limit] = {"status": "infeasible", "lower_bound": None, "cause": cause}
                return True
        return False

    def _take(self, limit: float, solution: Solution) -> None:
        if design := solution.design_on(self._inquiry.instance):
            self._found[design.key] = design, {key: getattr(solution, key) for key in _FIGURES}
            self._elite = solution.elite
        if solution.stop_reason == "time_limit":
            self._out_of_time.add(limit)
        before = {} if solution.distrusted else self._solved.get(limit, {})
        if solution.status != "unknown" and before.get("status") != "optimal":
            self._solved[limit] = {
                "status": solution.status,
                "lower_bound": max(solution.lower_bound or 0.0, before.get("lower_bound") or 0.0),
                "cause": solution.diagnosis and solution.diagnosis.summary,
            }
        self._drop_refuted_proofs()

    def _drop_refuted_proofs(self) -> None:
        """A design found at one limit may lie below the bound of another that it keeps."""
        for limit, solved in self._solved.items():
            bound = math.inf if solved["status"] == "infeasible" else solved["lower_bound"]
            if any(refutes(figures["objective"], bound, "sweep") for _, figures in self._keeping(limit)[:1]):
                self._solved[limit] = {"status": "feasible", "lower_bound": 0.0, "cause": None}

    def _keeping(self, limit: float) -> list[tuple[Design, Document]]:
        """The designs found that keep this limit, best first."""
        rule = self._sweep.rule_at(limit)
        kept = (pair for pair in self._found.values() if pair[0].keeps(rule))
        return sorted(kept, key=lambda pair: pair[1]["objective"])

    def _row(self, limit: float) -> Document:
        solved = self._solved.get(limit, {"status": "unknown", "cause": None})
        row = {"limit": limit, "status": solved["status"], "cause": solved["cause"], **design_document(None)}
        row |= dict.fromkeys((*_FIGURES, "expected_cost", "closing_cost", "lower_bound", "gap", "total"))
        if solved["status"] not in ("optimal", "feasible"):
            return row
        design, figures = self._keeping(limit)[0]
        objective, bound = figures["objective"], min(solved["lower_bound"], figures["objective"])
        return (
            row
            | figures
            | design_document(design)
            | {
                "expected_cost": figures["fixed_cost"] + figures["expected_routing_cost"],
                "closing_cost": design.closing_cost,
                "lower_bound": bound,
                "gap": (objective - bound) / objective if objective else 0.0,
                "total": design.total_of(self._sweep.rule),
            }
        )


def _summary(about: Document, rows: list[Document], proven: bool) -> str:
    def limits(status: str) -> str:
        return named([f"{row['limit']:,.12g}" for row in rows if row["status"] == status])

    sentences = []
    if found := [row for row in rows if row["objective"] is not None]:
        least = min(row["objective"] for row in found)
        best = next(row for row in found if not difference(row["objective"], least))
        word = {"max": "at most", "min": "at least", "both": "exactly"}[about["side"]]
        reached = counted(sum(row["status"] != "unknown" for row in rows), "limit")
        sentences.append(
            f"Of {reached} searched for the rule {about['rule']}, {word} {best['limit']:,.12g} is best "
            f"({certainty(proven)}): its expected cost is {amount(best['expected_cost'])}, and its objective "
            f"{amount(least)}."
        )
    if about["sites"]:
        sentences.append(f"Only these sites are counted: {named(about['sites'])}.")
    if limits("infeasible"):
        sentences.append(f"No design is possible at {limits('infeasible')}.")
    if limits("unknown"):
        sentences.append(f"Nothing is known yet at {limits('unknown')}.")
    return " ".join(sentences)
