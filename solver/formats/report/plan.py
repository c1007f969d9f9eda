"""What a report is about."""

from collections.abc import Sequence
from functools import cached_property
from typing import NamedTuple

import numpy as np

from solver.arrays import Floats
from solver.formats.design_records import Record
from solver.formats.document import load_document
from solver.formats.fields import id_text
from solver.formats.figures import Row, expected_cost, figure_rows
from solver.formats.limits import NO_LIMITS
from solver.formats.maps.land import land_under
from solver.formats.maps.layout import lay_out
from solver.formats.selections import is_site
from solver.wording import figure

_LAND_MARGIN = 1.2
TODAY = "today's network"


class Baseline(NamedTuple):
    """A priced design that the plan is set against."""

    solution: Record
    name: str = TODAY


class Changes(NamedTuple):
    """How the plan's instance differs from another."""

    source: str  # words for the other
    sentences: Sequence[str]


class Plan:
    def __init__(
        self,
        solution: Record,
        flows: Sequence[Record],
        document: Record,
        baseline: Baseline | None,
        is_today: bool = False,
    ) -> None:
        self.solution, self.flows, self.document = solution, flows, dict(document)
        self.baseline = baseline if baseline and baseline.solution.get("design") is not None else None
        self.instance = load_document(self.document, NO_LIMITS).instance
        self.is_today = is_today
        self.has_design = solution.get("design") is not None
        nodes = (node if isinstance(node, dict) else {"id": node} for node in document["nodes"])
        self.nodes = {id_text(node["id"]): node for node in nodes}
        self.edges = {id_text(edge["id"]): edge for edge in document["edges"]}
        self.sites = {name for name, node in self.nodes.items() if is_site(node)}
        self.probability = dict(
            zip(self.instance.scenario_ids, self.instance.probability.tolist(), strict=True)
        )
        self.expected_cost = expected_cost(solution)
        self.is_compared = bool(self.baseline and expected_cost(self.baseline.solution) is not None)

    @cached_property
    def figures(self) -> list[Row]:
        """The plan's, after the baseline's if that has any."""
        before = [self.baseline.solution] if self.baseline and self.is_compared else []
        return figure_rows(*before, self.solution)

    def money(self, value: float | None) -> str:
        return f"{figure(value)} {self.instance.units.money or ''}".rstrip()

    def ends(self, edge: str) -> tuple[str, str]:
        return id_text(self.edges[edge]["source"]), id_text(self.edges[edge]["target"])

    @cached_property
    def layout(self) -> Record:
        used = {edge["id"] for flow in self.flows for edge in flow["edges"]}
        return lay_out(self.document, used.union(self.solution["design"]))

    @cached_property
    def places(self) -> Floats:
        """[node, axis]"""
        return np.array([[node["x"], node["y"]] for node in self.layout["nodes"]])

    @cached_property
    def land(self) -> list[Floats] | None:
        return land_under(self.layout, _LAND_MARGIN)
