"""The client's methods that start the planner's questions. `wait` for the run, then fetch its `result`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Unpack
from urllib.parse import quote

from service.client.types import Document, Run, RunOptions


def _given(design: Sequence[str] | Document | None, options: RunOptions) -> Document:
    if isinstance(design, Mapping):
        return {**{key: design[key] for key in ("design", "sites", "modules") if key in design}, **options}
    return {"design": design, **options}


class Questions(ABC):
    """A design is a solution document, or its edges with `sites=` and `modules=` beside them.

    The service refuses an option that does not apply to a question, such as a seed for `evaluate`.
    """

    @abstractmethod
    def call(
        self,
        method: str,
        path: str,
        body: Mapping[str, Any] | None = None,
        query: Mapping[str, Any] | None = None,
        idempotency_key: str | None = None,
    ) -> Document: ...

    def evaluate(
        self,
        instance_id: str,
        design: Sequence[str] | Document | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Price a design in every scenario."""
        return self._ask("instances", instance_id, "evaluate", idempotency_key, **_given(design, options))

    def explain(
        self,
        instance_id: str,
        design: Sequence[str] | Document | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Work out what each part of a design, and more capacity or budget, is worth."""
        return self._ask("instances", instance_id, "explain", idempotency_key, **_given(design, options))

    def regret(
        self,
        instance_id: str,
        design: Sequence[str] | Document | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Measure a design, by default the best found, against each scenario's own best."""
        return self._ask("instances", instance_id, "regret", idempotency_key, **_given(design, options))

    def frontier(
        self,
        instance_id: str,
        risk_weights: Sequence[float] | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Find the designs that are best at some risk weight in a range."""
        return self._ask(
            "instances", instance_id, "frontier", idempotency_key, risk_weights=risk_weights, **options
        )

    def sweep(
        self,
        instance_id: str,
        rule: str,
        limits: Sequence[float] | None = None,
        side: str | None = None,
        idempotency_key: str | None = None,
        group: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """A frontier over a rule's limit. The rule "sites" counts the sites of a tier or `group`."""
        asked = {"rule": rule, "limits": limits, "side": side} | ({} if group is None else {"group": group})
        return self._ask("instances", instance_id, "frontier", idempotency_key, **asked, **options)

    def stress(
        self,
        instance_id: str,
        design: Sequence[str] | Document | None = None,
        samples: int | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Price a design on fresh draws of the instance's forecast."""
        return self._ask(
            "instances", instance_id, "stress", idempotency_key, samples=samples, **_given(design, options)
        )

    def what_if(
        self,
        instance_id: str,
        changes: Mapping[str, Any],
        design: Sequence[str] | Document | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Store a changed instance, the run's `instance_id`, and solve it from its parent's designs."""
        return self._ask(
            "instances", instance_id, "what-if", idempotency_key, changes=changes, **_given(design, options)
        )

    def compare(
        self,
        baseline_run_id: str,
        run_id: str,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Work out what changes from one ended run to another."""
        return self._ask(
            "runs", run_id, "compare", idempotency_key, baseline_run_id=baseline_run_id, **options
        )

    def _ask(self, collection: str, subject: str, kind: str, idempotency_key: str | None, **body: Any) -> Run:
        path = f"/v1/{collection}/{quote(subject, safe='')}/{kind}"
        return Run.from_document(self.call("POST", path, body, idempotency_key=idempotency_key))
