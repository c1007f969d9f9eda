"""Prices the existing network beside a run, so that anyone can download its report with the saving."""

from collections.abc import Callable
from dataclasses import replace

from solver.analysis.evaluate import price_today
from solver.analysis.inquiry import Inquiry
from worker.messages import Outcome
from worker.work import Work

_LEAST_SECONDS, _SHARE = 10.0, 0.05  # what it may take beside the run's time limit: the larger of the two


def with_existing_network(carry_out: Callable[[Work], Outcome]) -> Callable[[Work], Outcome]:
    """It comes first, so that a run that is cancelled has it too."""

    def both(work: Work) -> Outcome:
        if not work.proves or work.parameters.get("today") or work.parameters.get("existing_network"):
            return carry_out(work)
        options = replace(work.options, time_limit=max(_LEAST_SECONDS, _SHARE * work.options.time_limit))
        priced = price_today(Inquiry(work.instance, options, should_stop=work.should_stop))
        return replace(carry_out(work), existing_network=priced) if priced else carry_out(work)

    return both
