"""What `hedgenet solve` adds to a report: today's network, priced, and a stress test."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from service.cli.saved import read_design, read_solution
from solver.analysis.requests import checked_design, checked_samples, pricing_like
from solver.formats.document import Loaded
from solver.formats.export import is_report
from solver.model.design import Design
from solver.model.instance import Instance
from solver.model.options import Options
from solver.model.solution import Solution
from solver.model.today import as_it_stands, as_saved


class Additions:
    """Made before the solve, so that a bad request is refused at once."""

    def __init__(
        self, loaded: Loaded, exports: Sequence[Path], today: Path | None, samples: int | None
    ) -> None:
        self._loaded = loaded
        if not any(map(is_report, exports)) and (today or samples is not None):
            raise click.UsageError("--today and --stress add to a report: give --export FILE.html")
        self._samples = None if samples is None else checked_samples(loaded.document, samples)
        self._today = _todays_network(loaded.instance, today) if today else None

    def worked_out(self, solution: Solution, options: Options) -> dict[str, Any]:
        """As keywords of `export_solution`."""
        from service.cli.questions import asking
        from solver.analysis.evaluate import price_today
        from solver.analysis.stress import stress
        from solver.formats.report import Baseline

        instance, found = self._loaded.instance, dict[str, Any]()
        if (design := solution.design_on(instance)) is None:
            return found
        options = replace(pricing_like(solution), seed=options.seed)
        with asking(options.time_limit) as inquiry:
            if today := price_today(inquiry(instance, options), self._today):
                found["baseline"] = Baseline(today)
            if self._samples:
                found["stress"] = stress(
                    inquiry(instance, options), design, self._loaded.document, self._samples
                ).result
        return found


def _todays_network(instance: Instance, file: Path) -> Design:
    """A priced solution lists all that it holds. To a mere list, what is required is added."""
    saved, is_priced = read_design(file), "fixed_cost" in read_solution(file, ("fixed_cost",))
    return checked_design(
        as_saved(instance, saved).instance if is_priced else as_it_stands(instance), **saved
    )
