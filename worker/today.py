"""Prices today's network beside a run, so that anyone can download its report with the saving."""

from collections.abc import Callable
from dataclasses import replace

from service.store.models import Document
from solver.analysis.evaluate import price_today
from solver.analysis.inquiry import Inquiry
from solver.model.options import OptionError
from solver.model.today import as_saved
from worker.messages import Outcome
from worker.work import Work

_LEAST_SECONDS, _SHARE = 10.0, 0.05  # what it may take beside the run's time limit: the larger of the two


def with_existing_network(carry_out: Callable[[Work], Outcome]) -> Callable[[Work], Outcome]:
    """It comes first, so that a run that is cancelled has it too."""

    def both(work: Work) -> Outcome:
        if not work.proves or work.parameters.get("today") or work.parameters.get("existing_network"):
            return carry_out(work)
        priced = _priced(work)
        return replace(carry_out(work), existing_network=priced) if priced else carry_out(work)

    return both


def _priced(work: Work) -> Document | None:
    """The network that a planner has named, or else the existing one."""
    options = replace(work.options, time_limit=max(_LEAST_SECONDS, _SHARE * work.options.time_limit))
    saved = work.parameters.get("named_today")
    named = as_saved(work.instance, saved) if saved else None
    try:
        return price_today(Inquiry(work.instance, options, should_stop=work.should_stop), named)
    except OptionError:  # a what-if has changed its modules so that it cannot be built
        return None
