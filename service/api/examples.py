"""The ready-made requests of the API reference. They work in its order, on one small instance."""

from typing import Any

from apispec import BasePlugin

from service.store import instances
from solver.formats.document import load_document
from solver.formats.examples import example_document

_DESIGN = ["road", "ferry"]

# By operation. Without one, the reference makes up a value for every field, and no route takes that.
_BODIES: dict[str, dict[str, Any]] = {
    "create_run": {"risk_weight": 1, "name": "Base case"},
    "rename_run": {"name": "First try"},
    "evaluate": {"design": _DESIGN},
    "explain": {"design": _DESIGN},
    "regret": {"design": _DESIGN},
    "frontier": {"risk_weights": [0, 1, 4]},
    "stress": {"design": _DESIGN, "samples": 100},
    "what_if": {"changes": {"scale_demand": [{"factor": 1.2}]}},
    "compare": {"baseline_run_id": "PASTE THE ID OF A RUN THAT HAS ENDED"},
    "create_key": {"name": "example-key", "role": "viewer"},
}


class Examples(BasePlugin):
    """An instance's ids follow from its content, so those of the example can be filled in beforehand."""

    def __init__(self) -> None:
        document = example_document("bakery") | {"forecast": {"demand": {"spread": 0.25}}}  # for `stress`
        stored = instances.prepare(load_document(document))
        self._bodies = _BODIES | {"create_instance": document}
        self._in_paths = {
            "instance_id": stored.id,
            "network_id": stored.network_id,
            "key_name": _BODIES["create_key"]["name"],
        }

    def path_helper(self, path: Any = None, operations: Any = None, parameters: Any = None, **_: Any) -> None:
        for parameter in parameters or ():
            if parameter["name"] in self._in_paths:
                parameter["example"] = self._in_paths[parameter["name"]]

    def operation_helper(self, path: str | None = None, operations: Any = None, **_: Any) -> None:
        for operation in operations.values():
            if body := self._bodies.get(operation["operationId"]):
                operation["requestBody"]["content"]["application/json"]["example"] = body
