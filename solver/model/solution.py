"""What a solve returns, and what it reports on the way."""

from dataclasses import asdict, dataclass, field
from typing import Any, Literal

from solver.model.design import Design, ModuleCounts, module_document
from solver.model.elite import Elite
from solver.model.flows import Flows
from solver.model.instance import Instance
from solver.model.objective import RiskMeasure

Status = Literal["optimal", "feasible", "infeasible", "unknown"]
StopReason = Literal[
    "gap",  # proven within the requested gap
    "time_limit",
    "iteration_limit",
    "cancelled",  # `should_stop` said so
    "exhausted",  # nothing left to try
    "infeasible",
]


@dataclass(frozen=True)
class ScenarioCost:
    id: str
    probability: float
    routing_cost: float | None
    unmet_demand: float | None


@dataclass(frozen=True)
class Shortfall:
    """A commodity that falls short, in a routing that delivers as much as possible."""

    commodity: str
    demand: float
    shortfall: float


@dataclass(frozen=True)
class Bottleneck:
    """A full edge: more capacity here would deliver more."""

    edge: str
    capacity: float


@dataclass(frozen=True)
class Limit:
    """A node or a supply that is used in full: more of it would deliver more."""

    id: str
    capacity: float


@dataclass(frozen=True)
class MissingConnection:
    """A commodity with no route at all."""

    commodity: str
    origin: str  # or its product
    destination: str
    reachable: tuple[str, ...]  # the nodes that the origin does reach
    unusable_edges: tuple[str, ...]  # edges out of those nodes: forbidden, not built or of capacity 0


@dataclass(frozen=True)
class ScenarioDiagnosis:
    id: str
    shortfall: float
    commodities: tuple[Shortfall, ...]
    bottlenecks: tuple[Bottleneck, ...]
    missing_connections: tuple[MissingConnection, ...]
    full_nodes: tuple[Limit, ...] = ()
    short_supplies: tuple[Limit, ...] = ()
    loss: str | None = None  # what is lost, where the scenario falls short only after a loss


@dataclass(frozen=True)
class Diagnosis:
    """Why a design, or every design, fails."""

    summary: str
    scenarios: tuple[ScenarioDiagnosis, ...]
    rules: tuple[str, ...] = ()  # those that are broken, or that clash with each other or with the demand


@dataclass(frozen=True)
class Unavoidable:
    """A part of the objective that every design pays. The search stops on the gap in the rest."""

    cost: float
    summary: str
    commodities: tuple[str, ...] = ()  # those that go short whatever is built


@dataclass(frozen=True)
class Solution:
    """A design with its exact figures, or the reason why there is none."""

    status: Status
    stop_reason: StopReason | None  # None while the solve goes on
    risk_weight: float
    objective: float | None = None
    fixed_cost: float | None = None
    expected_routing_cost: float | None = None
    risk: float | None = None
    lower_bound: float | None = None
    design: tuple[str, ...] | None = None
    scenarios: tuple[ScenarioCost, ...] = ()
    iterations: int = 0
    seconds: float = 0.0
    diagnosis: Diagnosis | None = None
    resumed: int = 0  # how many remembered elite solutions the solve started from
    elite: tuple[Elite, ...] = field(default=(), repr=False)  # best first: the next solve's memory
    flows: Flows | None = field(default=None, repr=False)
    sites: tuple[str, ...] = ()
    modules: ModuleCounts = field(default_factory=lambda: module_document(()), hash=False)
    risk_measure: RiskMeasure = "upside"
    cvar_level: float = 0.9
    unavoidable: Unavoidable | None = None  # where it is worth telling

    def design_on(self, instance: Instance) -> Design | None:
        return (
            None if self.design is None else Design.nearest(instance, self.design, self.sites, self.modules)
        )

    @property
    def gap(self) -> float | None:
        if self.objective is None or self.lower_bound is None:
            return None
        return (self.objective - self.lower_bound) / self.objective if self.objective > 0 else 0.0

    def to_document(self) -> dict[str, Any]:
        return {
            "status": self.status,
            "stop_reason": self.stop_reason,
            "objective": self.objective,
            "fixed_cost": self.fixed_cost,
            "expected_routing_cost": self.expected_routing_cost,
            "risk": self.risk,
            "risk_weight": self.risk_weight,
            "risk_measure": self.risk_measure,
            "cvar_level": self.cvar_level,
            "lower_bound": self.lower_bound,
            "gap": self.gap,
            "design": None if self.design is None else list(self.design),
            "sites": None if self.design is None else list(self.sites),
            "modules": None if self.design is None else self.modules,
            "scenarios": [dict(vars(scenario)) for scenario in self.scenarios],
            "iterations": self.iterations,
            "seconds": self.seconds,
            "diagnosis": _as_json(asdict(self.diagnosis)) if self.diagnosis else None,
            "unavoidable": _as_json(asdict(self.unavoidable)) if self.unavoidable else None,
        }

    def flow_documents(self, instance: Instance) -> list[dict[str, Any]]:
        """One document per scenario; none without a design."""
        if self.flows is None or self.design is None:
            return []
        return self.flows.to_documents(instance, instance.design_from(self.design))


@dataclass(frozen=True)
class Progress:
    """Sent at once for each better design, and a few times a second otherwise."""

    solution: Solution  # the best so far, with the current bound and elite set; `unknown` before the first
    improved: bool  # whether the design is new


def _as_json(value: Any) -> Any:
    if isinstance(value, dict):
        return {key: _as_json(item) for key, item in value.items()}
    return [_as_json(item) for item in value] if isinstance(value, tuple) else value
