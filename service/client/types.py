"""What the client takes, returns and raises. The OpenAPI document describes each field."""

from collections.abc import Sequence
from dataclasses import MISSING, dataclass, fields
from typing import Any, Literal, NotRequired, Self, TypedDict

Document = dict[str, Any]
ModuleCounts = dict[str, dict[str, dict[str, int]]]  # by "edges" or "nodes", then id, then module


class RunOptions(TypedDict, total=False):
    risk_weight: float
    time_limit: float
    iterations: int | None
    gap: float
    seed: int
    threads: int
    method: Literal["hybrid", "grasp", "exact"]
    memory: Literal["resume", "off"]
    start_design: Sequence[str] | None
    paths_per_commodity: int
    elite_size: int
    value_weight: float | None
    min_distance: float
    candidate_share: float
    risk_measure: Literal["upside", "cvar"]
    cvar_level: float
    workers: int
    start_sites: Sequence[str] | None
    start_modules: ModuleCounts | None
    sites: Sequence[str] | None  # of the design, or else of the start design
    modules: ModuleCounts | None
    name: str | None
    tags: Sequence[str]
    webhook_url: str | None


class ScenarioCost(TypedDict):
    id: str
    probability: float
    routing_cost: float | None
    unmet_demand: float | None


class Solution(TypedDict):
    status: Literal["optimal", "feasible", "infeasible", "unknown"]
    stop_reason: str | None
    objective: float | None
    fixed_cost: float | None
    expected_routing_cost: float | None
    risk: float | None
    risk_weight: float
    lower_bound: float | None
    gap: float | None
    design: list[str] | None
    scenarios: list[ScenarioCost]
    iterations: int
    seconds: float
    diagnosis: Document | None
    # A run from before these keys lacks them.
    sites: NotRequired[list[str] | None]
    modules: NotRequired[ModuleCounts | None]
    risk_measure: NotRequired[Literal["upside", "cvar"]]
    cvar_level: NotRequired[float]
    unavoidable: NotRequired[Document | None]
    costs: NotRequired[dict[str, float] | None]
    units: NotRequired[dict[str, str | None]]
    expected_cost: NotRequired[float | None]
    closing_cost: NotRequired[float | None]


@dataclass(frozen=True)
class _Answer:
    @classmethod
    def from_document(cls, document: Document) -> Self:
        """Fields of a later release are left out; those that an earlier lacks have defaults."""
        known = (field.name for field in fields(cls) if field.name in document or field.default is MISSING)
        return cls(**{name: document[name] for name in known})


@dataclass(frozen=True)
class InstanceSummary(_Answer):
    id: str
    name: str
    network_id: str
    dimensions: dict[str, int]
    warnings: list[str]
    understood: Sequence[str] = ()  # what an upload's files were taken to say


@dataclass(frozen=True)
class Run(_Answer):
    id: str
    kind: str
    instance_id: str
    network_id: str
    status: Literal["queued", "running", "succeeded", "failed", "cancelled"]
    options: Document
    tags: list[str]
    attempts: int
    objective: float | None
    lower_bound: float | None
    gap: float | None
    seconds: float
    steps: dict[str, int] | None  # of a question: `done` and `total`
    resumed: int
    error: dict[str, str] | None  # `code` and `detail`
    name: str | None = None
    submitted_by: str | None = None
    queue_position: int | None = None
    workers: int | None = None

    @classmethod
    def from_document(cls, document: Document) -> Self:
        return super().from_document(document | document["progress"] | document["memory"])

    @property
    def ended(self) -> bool:
        return self.status not in ("queued", "running")


class ClientError(Exception):
    """Any failure of a call."""


class UnreachableError(ClientError):
    """No Hedgenet service answered, after all retries."""


class ApiError(ClientError):
    """The service refused; `errors` holds a `pointer` and a `detail` for each fault in the request."""

    def __init__(self, status: int, detail: str, errors: Sequence[dict[str, str]] = ()) -> None:
        super().__init__(status, detail, errors)
        self.status = status
        self.detail = detail
        self.errors = list(errors)

    def __str__(self) -> str:
        return f"{self.status}: {self.detail}"
