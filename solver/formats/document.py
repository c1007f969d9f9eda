"""From an instance document to an `Instance`, or to the list of its faults."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson

from solver.formats.advice import warnings_about
from solver.formats.draft import Draft
from solver.formats.errors import Fault, Faults, InputError, listed, shown
from solver.formats.json_text import parse_text
from solver.formats.limits import DEFAULT_LIMITS, Limits
from solver.formats.rule_coverage import Coverage, coverages, outgrown_rules
from solver.formats.text import decode
from solver.formats.to_instance import to_instance
from solver.model.instance import Instance

Document = dict[str, Any]


@dataclass(frozen=True)
class Loaded:
    instance: Instance
    document: Document  # what to store and serve back
    warnings: tuple[str, ...]

    def after(self, warnings: list[str]) -> "Loaded":
        """The same, with the warnings from reading its file put first."""
        return Loaded(self.instance, self.document, (*warnings, *self.warnings))


def load_document(document: Any, limits: Limits = DEFAULT_LIMITS) -> Loaded:
    """Check a parsed document, and expand its lanes, forecast and groups. The given one is left as it is.

    Stored documents are loaded by this, so it must accept all that a release did. See `load_input`.
    """
    try:
        orjson.dumps(document)  # far quicker than looking at each value
    except orjson.JSONEncodeError as error:
        if "numpy" in str(error):
            document = _without_numpy(document)
    return _load(document, limits, Faults())


def load_input(document: Any, limits: Limits = DEFAULT_LIMITS, parent: Document | None = None) -> Loaded:
    """`load_document` for a new instance, whose rules must sum what they name.

    A rule that it takes over from a stored `parent`, and that was at fault there, is left alone.
    """
    loaded = _with_sound_rules(document, load_document(document, limits), limits, parent)
    return loaded.after(list(outgrown_rules(loaded.document, parent))) if parent else loaded


def load_json(data: bytes, limits: Limits = DEFAULT_LIMITS, encoding: str | None = None) -> Loaded:
    """`parse_json` and `load_input` in one, so that the faults of both come in one list."""
    limits.check_bytes(len(data))
    warnings: list[str] = []
    faults = Faults()
    document = parse_text(decode(data, warnings, encoding), limits, faults)
    return _with_sound_rules(document, _load(document, limits, faults), limits).after(warnings)


def _with_sound_rules(
    document: Document, loaded: Loaded, limits: Limits, parent: Document | None = None
) -> Loaded:
    """Nodes that a count names become sites, unless they have a status. Any other flaw is refused."""
    flawed, nodes = _flawed_rules(loaded, limits, parent), document["nodes"]
    named = {int(node) for each in flawed.values() for node in each.missing_sites}
    records = {at: nodes[at] if isinstance(nodes[at], dict) else {"id": nodes[at]} for at in named}
    if sites := {at for at, record in records.items() if record.get("status") is None}:
        nodes = [records[at] | {"status": "candidate"} if at in sites else n for at, n in enumerate(nodes)]
        names = listed([loaded.instance.node_ids[node] for node in sorted(sites)])
        loaded = load_document(document | {"nodes": nodes}, limits).after(
            [f"A rule counts these nodes, so they are sites that open at no fixed cost: {names}."]
        )
        flawed = _flawed_rules(loaded, limits, parent)
    if flawed:
        raise InputError(Fault(f"/rules/{at}", str(each.fault)) for at, each in flawed.items())
    return loaded


def _flawed_rules(loaded: Loaded, limits: Limits, parent: Document | None) -> dict[int, Coverage]:
    """By their positions."""
    flawed = {at: each for at, each in enumerate(coverages(loaded.instance, loaded.document)) if each.fault}
    if flawed and parent:
        inherited = [parent["rules"][at] for at in _flawed_rules(load_document(parent, limits), limits, None)]
        return {at: each for at, each in flawed.items() if loaded.document["rules"][at] not in inherited}
    return flawed


def _without_numpy(value: Any) -> Any:
    if isinstance(value, dict):
        return {_without_numpy(key): _without_numpy(item) for key, item in value.items()}
    if isinstance(value, list):
        return [_without_numpy(item) for item in value]
    return value.tolist() if isinstance(value, np.generic | np.ndarray) else value


def _load(document: Any, limits: Limits, faults: Faults) -> Loaded:
    if not isinstance(document, dict):
        raise InputError(f"an instance must be a JSON object, not {shown(document)}")
    draft = Draft(document, limits, faults)
    instance, stored = to_instance(draft), draft.without_groups()
    return Loaded(instance, stored, (*draft.warnings, *warnings_about(instance, stored)))
