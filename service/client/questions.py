"""The client's methods that start the planner's questions. `wait` for the run, then fetch its `result`."""

from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from typing import Any, Unpack
from urllib.parse import quote

from service.client.types import Document, Run, RunOptions


class Questions(ABC):
    """The service refuses an option that does not apply to a question, such as a seed for `evaluate`."""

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
        design: Sequence[str],
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Price a design in every scenario."""
        return self._ask("instances", instance_id, "evaluate", idempotency_key, design=design, **options)

    def explain(
        self,
        instance_id: str,
        design: Sequence[str],
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Work out what each edge of a design, and more capacity on it, is worth."""
        return self._ask("instances", instance_id, "explain", idempotency_key, design=design, **options)

    def regret(
        self,
        instance_id: str,
        design: Sequence[str] | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Measure a design, by default the best found, against each scenario's own best."""
        return self._ask("instances", instance_id, "regret", idempotency_key, design=design, **options)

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

    def what_if(
        self,
        instance_id: str,
        changes: Mapping[str, Any],
        design: Sequence[str] | None = None,
        idempotency_key: str | None = None,
        **options: Unpack[RunOptions],
    ) -> Run:
        """Store a changed instance, the run's `instance_id`, and solve it from its parent's designs."""
        return self._ask(
            "instances", instance_id, "what-if", idempotency_key, changes=changes, design=design, **options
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
