"""From an instance document to an `Instance`, or to the list of its faults."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from solver.arrays import Floats
from solver.formats.advice import warnings_about
from solver.formats.errors import Faults, InputError, shown
from solver.formats.json_text import parse_text
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.overrides import Overrides
from solver.formats.parts import Part, RecordChecker
from solver.formats.schema import PART_SCHEMAS
from solver.formats.text import decode
from solver.model.instance import Instance

Document = dict[str, Any]

_PROBABILITY_TOLERANCE = 0.01 + 1e-9


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    document: Document  # what to store and serve back
    warnings: tuple[str, ...]

    def after(self, warnings: list[str]) -> "Loaded":
        """The same, with the warnings from reading its file put first."""
        return Loaded(self.instance, self.document, (*warnings, *self.warnings))


def load_document(document: Any, limits: Limits = DEFAULT_LIMITS) -> Loaded:
    """Check a parsed document and fill in its defaults. The document itself is left as it is."""
    return _load(document, limits, Faults())


def load_json(data: bytes, limits: Limits = DEFAULT_LIMITS, encoding: str | None = None) -> Loaded:
    """`parse_json` and `load_document` in one, so that the faults of both come in one list."""
    limits.check_bytes(len(data))
    warnings: list[str] = []
    faults = Faults()
    document = parse_text(decode(data, warnings, encoding), limits, faults)
    return _load(document, limits, faults).after(warnings)


def _load(document: Any, limits: Limits, faults: Faults) -> Loaded:
    if not isinstance(document, dict):
        raise InputError(f"an instance must be a JSON object, not {shown(document)}")
    lists = [document.get(kind) for kind in PART_SCHEMAS]
    limits.check_dimensions(*(len(items) if isinstance(items, list) else 0 for items in lists))
    top = RecordChecker("settings", faults).sound_values(document, "")
    nodes, edges, commodities, scenarios = (Part(kind, top.get(kind), faults) for kind in PART_SCHEMAS)
    _check_coordinates(nodes, faults)
    source, target = edges.ends("source", "target", nodes)
    origin, destination = commodities.ends("origin", "destination", nodes)
    probability = _probabilities(scenarios, faults)
    directed = bool(top.get("directed"))
    overrides = Overrides(edges, commodities, scenarios, faults)
    demand, capacity, unit_cost = overrides.demand(), overrides.capacity(), overrides.unit_cost(directed)
    faults.raise_any()
    status = np.array(edges.values("status"), object)
    instance = Instance(
        name=top.get("name") or "unnamed",
        directed=directed,
        node_ids=nodes.ids,
        edge_ids=edges.ids,
        commodity_ids=commodities.ids,
        scenario_ids=scenarios.ids or ("base",),
        source=source,
        target=target,
        fixed_cost=edges.numbers("fixed_cost"),
        required=status == "required",
        forbidden=status == "forbidden",
        origin=origin,
        destination=destination,
        unmet_penalty=commodities.numbers("unmet_penalty"),
        probability=probability,
        demand=demand,
        capacity=capacity,
        unit_cost=unit_cost,
    )
    return Loaded(instance, document, tuple(warnings_about(instance, document)))


def _check_coordinates(nodes: Part, faults: Faults) -> None:
    for position, node in enumerate(nodes.records):
        for given, other in ("xy", "yx"):
            if node.get(given) is not None and node.get(other) is None:
                faults.add(f"/nodes/{position}/{other}", f"is required, since {given} is given")


def _probabilities(scenarios: Part, faults: Faults) -> Floats:
    given = scenarios.numbers("probability")
    missing = np.isnan(given)
    if missing.all():
        count = max(len(scenarios), 1)
        return np.full(count, 1 / count)
    for position in np.flatnonzero(missing):
        if scenarios.records[position]:
            faults.add(f"/scenarios/{position}/probability", "is required, since other scenarios give one")
    total = float(given.sum())
    if abs(total - 1) > _PROBABILITY_TOLERANCE:
        faults.add("/scenarios", f"the probabilities must sum to 1 (within 1%), not {total:.6g}")
    return given / (total or 1)
