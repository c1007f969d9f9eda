"""What `hedgenet solve` adds to a report: today's network, priced, and a stress test."""

from collections.abc import Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import click

from service.cli.saved import read_design
from solver.analysis.requests import PRICING_TIME_LIMIT, checked_design, checked_samples
from solver.formats.document import Loaded
from solver.formats.export import is_report
from solver.model.design import Design
from solver.model.options import Options
from solver.model.solution import Solution


class Additions:
    """Made before the solve, so that a bad request is refused at once."""

    def __init__(
        self, loaded: Loaded, exports: Sequence[Path], today: Path | None, samples: int | None
    ) -> None:
        self._loaded = loaded
        if not any(map(is_report, exports)) and (today or samples is not None):
            raise click.UsageError("--today and --stress add to a report: give --export FILE.html")
        self._samples = None if samples is None else checked_samples(loaded.document, samples)
        self._today = checked_design(loaded.instance, **read_design(today)) if today else self._existing()

    def worked_out(self, solution: Solution, options: Options) -> dict[str, Any]:
        """As keywords of `export_solution`."""
        from service.cli.questions import asking
        from solver.analysis.evaluate import evaluate
        from solver.analysis.stress import stress
        from solver.formats.report import Baseline

        instance, found = self._loaded.instance, dict[str, Any]()
        if (design := solution.design_on(instance)) is None:
            return found
        options = replace(options, time_limit=PRICING_TIME_LIMIT)
        with asking(options.time_limit) as inquiry:
            if self._today:
                priced = evaluate(inquiry(instance, options), self._today).result
                found["baseline"] = Baseline(priced["solution"]) if priced["complete"] else None
            if self._samples:
                found["stress"] = stress(
                    inquiry(instance, options), design, self._loaded.document, self._samples
                ).result
        return found

    def _existing(self) -> Design | None:
        """A closing cost marks what is there today."""
        if any(
            isinstance(node, dict) and node.get("single_source") for node in self._loaded.document["nodes"]
        ):
            return None  # nothing says who serves whom today
        edges, nodes = (
            [
                str(each["id"])
                for each in self._loaded.document[kind]
                if isinstance(each, dict) and each.get("closing_cost")
            ]
            for kind in ("edges", "nodes")
        )
        return Design.nearest(self._loaded.instance, edges, nodes) if edges or nodes else None
