"""Is the plan sound? A design priced on fresh draws of the forecast, which it was not fitted to."""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from solver.analysis.costs import moved, priced_groups, route_what_fits
from solver.analysis.evaluate import Evaluation
from solver.analysis.inquiry import Answer, Draft, Inquiry
from solver.analysis.requests import DEFAULT_SAMPLES, SAMPLES, GivenDesign
from solver.analysis.results import Document
from solver.analysis.stress_figures import Outcomes, stress_summary
from solver.arrays import Floats
from solver.formats.document import load_document
from solver.formats.forecast import fresh_scenarios
from solver.formats.limits import NO_LIMITS
from solver.model.design import Design
from solver.model.flows import Flows
from solver.model.instance import Instance
from solver.model.options import OptionError

_DEMANDS_PER_ROUND = 6000  # between reports
_MOST_DRAWS_PER_ROUND = 100


def stress(
    inquiry: Inquiry,
    design: GivenDesign,
    document: Document,
    samples: int = DEFAULT_SAMPLES,
    today: bool = False,
) -> Answer:
    """`document` is that of the inquiry's instance. The draws follow from `options.seed`."""
    judged = inquiry.take_design(design, today)
    if fault := SAMPLES.fault(samples):
        raise OptionError({"samples": fault})
    draws = fresh_scenarios(document, samples, inquiry.options.seed, NO_LIMITS)
    test = _Test(inquiry, judged, document, draws)
    return inquiry.answer(test.work, test.describe)


class _Test:
    def __init__(self, inquiry: Inquiry, design: Design, document: Document, draws: list[Document]) -> None:
        self._inquiry, self._document, self._draws = inquiry, document, draws
        self._planned = Evaluation(inquiry, design)
        self._outcomes = Outcomes(design)

    def work(self) -> None:
        inquiry, draws = self._inquiry, self._draws
        self._planned.work()
        # The instance's own values, free of what any of its scenarios changes.
        usual = {key: value for key, value in self._document.items() if key not in ("survive", "forecast")}
        usual["scenarios"] = [{"id": "usual", "demand": draws[0]["demand"]}]
        base = load_document(usual, NO_LIMITS).instance
        size = min(math.ceil(_DEMANDS_PER_ROUND / base.num_commodities), _MOST_DRAWS_PER_ROUND)
        for start in range(0, len(draws), size):
            inquiry.check()
            self._price(moved(self._planned.design, _under(base, draws[start : start + size])))
            inquiry.report()

    def describe(self) -> Draft:
        solution = self._planned.solution()
        figures = self._outcomes.figures(self._inquiry.options.cvar_level, solution.expected_routing_cost)
        failure = self._planned.summary() if self._planned.fails else ""
        summary = f"{stress_summary(figures)} {failure}".strip()
        return Draft("stress", figures["samples"], len(self._draws), summary, figures, solution)

    def _price(self, design: Design) -> None:
        instance, halt = design.instance, self._inquiry.halt
        costs, parts = np.full(instance.num_scenarios, np.nan), []
        for group, pricing in priced_groups(design, np.arange(len(costs)), halt):
            if pricing:
                costs[group] = pricing.costs
                parts.append((group, pricing.flows))
        if (failing := np.flatnonzero(np.isnan(costs))).size:
            parts += route_what_fits(design, failing, halt)
        flows = Flows.joined(parts)
        split = flows.running_costs(instance)
        costs[failing] = split[failing].sum(axis=1)
        self._outcomes.add(costs, split, instance.demand, flows.unmet(instance), len(failing))


def _under(base: Instance, draws: Sequence[Document]) -> Instance:
    def shares(key: str, index: dict[str, int]) -> Floats:
        left = np.ones((len(draws) if any(key in draw for draw in draws) else 1, len(index)))
        for row, draw in enumerate(draws):
            for name, share in draw.get(key, {}).items():
                left[row, index[name]] = share
        return left

    return replace(
        base,
        scenario_ids=tuple(draw["id"] for draw in draws),
        probability=np.full(len(draws), 1 / len(draws)),
        demand=np.array([draw["demand"] for draw in draws], float),
        availability=shares("availability", base.edge_index),
        nodes=replace(base.nodes, availability=shares("node_availability", base.node_index)),
    )
