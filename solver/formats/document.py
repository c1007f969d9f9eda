"""From an instance document to an `Instance`, or to the list of its faults."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import orjson

from solver.formats.advice import warnings_about
from solver.formats.draft import Draft
from solver.formats.errors import Faults, InputError, shown
from solver.formats.json_text import parse_text
from solver.formats.limits import DEFAULT_LIMITS, Limits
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
    """Check a parsed document, and expand its lanes, forecast and groups. The given one is left as it is."""
    try:
        orjson.dumps(document)  # far quicker than looking at each value
    except orjson.JSONEncodeError as error:
        if "numpy" in str(error):
            document = _without_numpy(document)
    return _load(document, limits, Faults())


def load_json(data: bytes, limits: Limits = DEFAULT_LIMITS, encoding: str | None = None) -> Loaded:
    """`parse_json` and `load_document` in one, so that the faults of both come in one list."""
    limits.check_bytes(len(data))
    warnings: list[str] = []
    faults = Faults()
    document = parse_text(decode(data, warnings, encoding), limits, faults)
    return _load(document, limits, faults).after(warnings)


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
