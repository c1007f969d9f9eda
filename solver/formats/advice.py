"""Warnings: what is valid in an instance, but may not be what its author meant."""

from collections.abc import Iterator
from typing import Any

import numpy as np

from solver.arrays import Bools, Floats
from solver.formats.errors import listed
from solver.model.instance import Instance

_WIDEST_SPAN = 1e9


def warnings_about(instance: Instance, document: dict[str, Any]) -> Iterator[str]:
    scenarios = document.get("scenarios") or []
    total = sum(scenario.get("probability") or 0 for scenario in scenarios)
    if total and abs(total - 1) > 1e-9:
        yield f"The probabilities sum to {total:.10g} and were rescaled to 1."
    parts = (*document["edges"], *scenarios)
    if instance.directed and any(part.get("reverse_unit_cost") is not None for part in parts):
        yield "reverse_unit_cost has no effect in a directed network."

    isolated = np.ones(instance.num_nodes, bool)
    isolated[instance.source] = isolated[instance.target] = False
    yield from _naming("Nodes that no edge touches", instance.node_ids, isolated)
    idle = instance.demand.max(axis=0) == 0
    yield from _naming("Commodities with no demand in any scenario", instance.commodity_ids, idle)
    free = (instance.unmet_penalty == 0) & ~idle
    yield from _naming("Commodities that may be dropped at no cost", instance.commodity_ids, free)
    closed = ~instance.capacity.any(axis=0) & instance.allowed
    yield from _naming("Edges with capacity 0 in every scenario", instance.edge_ids, closed)

    for name, values in (("Demands", instance.demand), ("Unit costs", instance.unit_cost)):
        yield from _wide_span(name, values)


def _naming(what: str, ids: tuple[str, ...], chosen: Bools) -> Iterator[str]:
    if chosen.any():
        yield f"{what}: {listed([ids[position] for position in np.flatnonzero(chosen)])}."


def _wide_span(name: str, values: Floats) -> Iterator[str]:
    least, most = values.min(where=values > 0, initial=np.inf), values.max()
    if most > least * _WIDEST_SPAN:
        yield f"{name} range from {least:g} to {most:g}; the smallest may be lost in rounding."
