"""What a solve returns, and what it reports on the way.

A field with a description is a key of the solution document, and of its OpenAPI schema.
"""

from dataclasses import dataclass, field
from typing import Annotated, Any, Literal

from solver.model.assets import Units
from solver.model.design import Design, ModuleCounts, module_document
from solver.model.documents import BESIDE_DESIGN, LATER, as_document
from solver.model.elite import Elite
from solver.model.flows import CostSplit, Flows
from solver.model.instance import Instance
from solver.model.objective import RiskMeasure
from solver.model.today import to_show_on

Ids = tuple[str, ...]
Side = Literal["max", "min"]
Need = Literal["demand", "losses"]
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
    id: Annotated[str, "The scenario."]
    probability: Annotated[float, "Its probability, after any rescaling."]
    routing_cost: Annotated[float | None, "Its least running cost over the horizon, with any penalties."]
    unmet_demand: Annotated[float | None, "The amount not delivered, over all commodities."]


@dataclass(frozen=True)
class Shortfall:
    commodity: Annotated[str, "The commodity."]
    demand: Annotated[float, "Its demand in the scenario."]
    shortfall: Annotated[float, "How much of that is lost in a routing that delivers as much as possible."]


@dataclass(frozen=True)
class Bottleneck:
    edge: Annotated[str, "A full edge, on which more capacity would deliver more."]
    capacity: Annotated[float, "Its capacity in the scenario."]


@dataclass(frozen=True)
class Limit:
    id: Annotated[str, "A node or supply that is used in full: more of it would deliver more."]
    capacity: Annotated[float, "Its capacity in the scenario."]


@dataclass(frozen=True)
class MissingConnection:
    commodity: Annotated[str, "A commodity with no route at all."]
    origin: Annotated[str, "Its origin, or its product."]
    destination: Annotated[str, "Its destination."]
    reachable: Annotated[Ids, "The nodes that the origin does reach."]
    unusable_edges: Annotated[Ids, "Edges out of those nodes that are forbidden, not built or of capacity 0."]


@dataclass(frozen=True)
class ScenarioDiagnosis:
    id: Annotated[str, "The scenario."]
    shortfall: Annotated[float, "The least total amount that cannot be delivered."]
    commodities: Annotated[tuple[Shortfall, ...], "Those that fall short, in one way to share out the total."]
    bottlenecks: Annotated[tuple[Bottleneck, ...], "The full edges that hold them back."]
    missing_connections: Annotated[tuple[MissingConnection, ...], "The commodities with no route."]
    full_nodes: Annotated[tuple[Limit, ...], "The full nodes that hold them back.", LATER] = ()
    short_supplies: Annotated[tuple[Limit, ...], "The supplies that run out.", LATER] = ()
    loss: Annotated[str | None, "What is lost, where it falls short only after a loss.", LATER] = None


@dataclass(frozen=True)
class Share:
    rule: Annotated[str, "A rule of the clash that counts the asset."]
    amount: Annotated[float, "The least that the asset adds to its sum, in a design that holds it."]


@dataclass(frozen=True)
class ForcedAsset:
    id: Annotated[str, "An edge or a site."]
    kind: Annotated[Literal["edge", "site"], "Which of the two."]
    status: Annotated[Literal["required", "forbidden"], "How it is forced."]
    shares: Annotated[tuple[Share, ...], "Its part in the sums of the rules."]


@dataclass(frozen=True)
class RuleLimit:
    """How far one limit must move for the whole instance to have a design, with nothing else changed."""

    rule: Annotated[str, "A rule of the clash."]
    side: Annotated[Side, "Which of its limits."]
    limit: Annotated[float, "That limit as it is."]
    works: Annotated[float | None, "The nearest limit at which a design was found; null if none was."] = None
    bound: Annotated[float | None, "Proven: no limit nearer than this works."] = None
    proven: Annotated[bool, "Whether `works` is the nearest of all or, if null, no limit works."] = False


@dataclass(frozen=True)
class Diagnosis:
    """Why a design, or every design, fails."""

    summary: Annotated[str, "The cause in words."]
    scenarios: Annotated[
        tuple[ScenarioDiagnosis, ...],
        "The scenarios that cannot be carried. Where the rules are the cause, only the worst that is proven, "
        "with nothing but its shortfall.",
    ]
    rules: Annotated[Ids, "The rules that are broken, or clash with each other or the demand.", LATER] = ()
    forced: Annotated[tuple[ForcedAsset, ...], "The required and forbidden assets that clash.", LATER] = ()
    needs: Annotated[
        tuple[Need, ...], "What else is in the clash: the demand to deliver, the losses to survive.", LATER
    ] = ()
    minimal: Annotated[
        bool | None, "Whether each part of the clash is proven to matter; null for a given design.", LATER
    ] = None
    limits: Annotated[tuple[RuleLimit, ...], "What would work, for each rule that clashes.", LATER] = ()


@dataclass(frozen=True)
class Unavoidable:
    """The search stops on the gap in the rest of the objective."""

    cost: Annotated[float, "The part of the objective that every design pays."]
    summary: Annotated[str, "What it is for, in words."]
    commodities: Annotated[Ids, "Those that go short whatever is built."] = ()


@dataclass(frozen=True)
class Solution:
    """A design with its exact figures, or the reason why there is none."""

    status: Annotated[
        Status, "`optimal` (proven within `gap`), `feasible`, `infeasible` (proven) or `unknown`."
    ]
    stop_reason: Annotated[StopReason | None, "Why the search ended; null if it has not."]
    risk_weight: Annotated[float, "The weight of risk in the objective."]
    objective: Annotated[float | None, "fixed_cost + expected_routing_cost + risk_weight × risk."] = None
    fixed_cost: Annotated[float | None, "Of the design, with module and closing costs."] = None
    expected_routing_cost: Annotated[float | None, "The mean of the scenarios' routing costs."] = None
    risk: Annotated[float | None, "By `risk_measure`."] = None
    lower_bound: Annotated[float | None, "Proven: no design has a lower objective."] = None
    design: Annotated[Ids | None, "The edges to build, required ones included."] = None
    scenarios: Annotated[tuple[ScenarioCost, ...], "Costs by scenario, in the instance's order."] = ()
    iterations: Annotated[int, "Work done, in the units of the `iterations` option."] = 0
    seconds: Annotated[float, "Solving time used."] = 0.0
    diagnosis: Annotated[Diagnosis | None, "Why it is infeasible."] = None
    resumed: int = 0  # how many remembered elite solutions the solve started from
    elite: tuple[Elite, ...] = field(default=(), repr=False)  # best first: the next solve's memory
    flows: Flows | None = field(default=None, repr=False)
    sites: Annotated[Ids, "The sites to open or keep, required ones included.", LATER, BESIDE_DESIGN] = ()
    modules: Annotated[ModuleCounts, "How many of each module to buy.", LATER, BESIDE_DESIGN] = field(
        default_factory=lambda: module_document(()), hash=False
    )
    risk_measure: Annotated[
        RiskMeasure,
        "`upside`: the root mean square excess over the mean, among the scenarios at or above it. "
        "`cvar`: CVaR less the mean.",
        LATER,
    ] = "upside"
    cvar_level: Annotated[float, "CVaR is the mean of the worst 1 − level of the probability.", LATER] = 0.9
    unavoidable: Annotated[Unavoidable | None, "A large cost that no design can avoid.", LATER] = None
    costs: Annotated[CostSplit | None, "What fixed_cost + expected_routing_cost is made of.", LATER] = None
    units: Annotated[Units, "Those of the instance.", LATER] = field(default_factory=Units)
    closing_cost: Annotated[float | None, "The part of fixed_cost that is paid for closing.", LATER] = None
    distrusted: frozenset[str] = frozenset()  # bounding procedures caught above a design's objective

    def design_on(self, instance: Instance) -> Design | None:
        return (
            None if self.design is None else Design.nearest(instance, self.design, self.sites, self.modules)
        )

    @property
    def expected_cost(self) -> Annotated[float | None, "fixed_cost + expected_routing_cost.", LATER]:
        if self.fixed_cost is None or self.expected_routing_cost is None:
            return None
        return self.fixed_cost + self.expected_routing_cost

    @property
    def gap(self) -> Annotated[float | None, "(objective − lower_bound) / objective."]:
        if self.objective is None or self.lower_bound is None:
            return None
        return (self.objective - self.lower_bound) / self.objective if self.objective > 0 else 0.0

    def to_document(self) -> dict[str, Any]:
        document: dict[str, Any] = as_document(self)
        return document if self.design is not None else document | {"sites": None, "modules": None}

    def flow_documents(self, instance: Instance) -> list[dict[str, Any]]:
        """One document per scenario; none without a design."""
        design = self.design_on(to_show_on(instance))
        return self.flows.to_documents(instance, design) if self.flows and design else []


@dataclass(frozen=True)
class Progress:
    """Sent at once for each better design, and a few times a second otherwise."""

    solution: Solution  # the best so far, with the current bound and elite set; `unknown` before the first
    improved: bool  # whether the design is new
