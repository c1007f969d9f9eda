"""The results of the planner's questions."""

from marshmallow import Schema

from service.api.schemas.common import choice, count, flag, many, nested, number, text, texts
from service.api.schemas.solutions import SolutionSchema

_UNDONE = " Null if it was not reached."


class StepsSchema(Schema):
    done = count("Steps carried out.")
    total = count("Steps that a complete result takes.")


class _ResultSchema(Schema):
    summary = text("The answer in a few sentences.")
    complete = flag("Whether every step was carried out. Figures that were not reached are null.")
    stop_reason = choice(
        "What left it incomplete; null if it is complete or goes on.", ["time_limit", "cancelled"], null=True
    )
    steps = nested(StepsSchema, "How far it has come.")
    seconds = number("Time used.")


class EdgeUseSchema(Schema):
    id = text("An edge of the design.")
    peak_load = number("Its highest load in any scenario.")
    peak_utilisation = number("Its highest load / capacity; null if always unlimited or closed.", null=True)
    full_in = texts("The scenarios in which it is open and full.")


class EvaluateResultSchema(_ResultSchema):
    """A given design's exact costs. Its paths and loads are at the run's `flows`."""

    kind = choice("The question.", ["evaluate"])
    solution = nested(
        SolutionSchema,
        "The design, priced. `infeasible` says that this design cannot carry some scenario: that scenario's "
        "`routing_cost` is null, and `diagnosis` gives its shortfall and bottleneck.",
    )
    failing_scenarios = texts("The scenarios that it cannot carry.")
    edges = many(EdgeUseSchema, "How each edge is used; empty until every scenario is routed.")


class RemovalSchema(Schema):
    failing_scenarios = texts(
        "The scenarios that could not be carried without it; the changes are then null."
    )
    objective_change = number("Net of the fixed cost saved: below 0, removing it would pay.", null=True)
    expected_routing_cost_change = number("The rise in expected routing cost.", null=True)
    risk_change = number("The change in risk.", null=True)


class ScenarioSavingSchema(Schema):
    id = text("A scenario in which the edge is full.")
    saving = number("The fall in its routing cost.")


class ExtraCapacitySchema(Schema):
    expected_saving = number("The fall in expected routing cost.")
    objective_saving = number("The fall in the objective. Easing a cheap scenario can raise risk.")
    scenarios = many(ScenarioSavingSchema, "The saving by scenario.")


class EdgeExplanationSchema(EdgeUseSchema):
    required = flag("Whether the instance requires it.")
    fixed_cost = number("What building it costs.")
    removal = nested(RemovalSchema, "What removing this edge alone would do." + _UNDONE, null=True)
    extra_capacity = nested(
        ExtraCapacitySchema,
        "The worth of one more unit of capacity wherever the edge is open. Null if it is never full, or was "
        "not reached.",
        null=True,
    )


class ExplainResultSchema(_ResultSchema):
    """Why each edge is in a design. Every figure is exact."""

    kind = choice("The question.", ["explain"])
    solution = nested(SolutionSchema, "The design, priced as by `evaluate`.")
    edges = many(EdgeExplanationSchema, "The built edges; empty if the design cannot carry every scenario.")


class ScenarioRegretSchema(Schema):
    id = text("The scenario.")
    probability = number("Its probability.")
    status = choice(
        "Of the scenario's own best design: `optimal` (proven within `gap`), `feasible` (best found, so the "
        "regret may be higher), `infeasible` (no design carries it) or `unknown` (not reached).",
        ["optimal", "feasible", "infeasible", "unknown"],
    )
    cost = number("The design's fixed cost plus its routing cost here; null if it fails here.", null=True)
    best_cost = number("The same for the scenario's own best design; never above `cost`.", null=True)
    lower_bound = number("Proven: no design costs less in this scenario.", null=True)
    best_design = texts("The scenario's own best design.", null=True)
    regret = number("cost − best_cost.", null=True)
    relative_regret = number("regret / best_cost; null if there is regret and `best_cost` is 0.", null=True)


class ExpectedRegretSchema(Schema):
    value = number("The probability-weighted mean of the regrets.", null=True)
    relative = number("That of the relative regrets: the figure of the paper's Table 1.", null=True)
    at_most = number("Proven: the true `value` is no higher. It is never lower than `value`.", null=True)
    proven = flag("Whether every scenario that can happen has a proven best design.")


class PerfectInformationSchema(Schema):
    value = number("best_expected_cost − expected_cost_with_foresight.", null=True)
    best_expected_cost = number("Fixed plus expected routing cost of the best design at weight 0.", null=True)
    best_design = texts("That design.", null=True)
    expected_cost_with_foresight = number("The mean of the scenarios' own best costs.", null=True)
    at_least = number("Proven: the true `value` is no lower.", null=True)
    at_most = number("Proven: the true `value` is no higher.", null=True)
    proven = flag("Whether both costs are proven within `gap`; else they are the best found.")


class ScenarioPlanningSchema(Schema):
    value = number("expected_cost − the best expected cost; null if the mean's design fails.", null=True)
    at_least = number("Proven: the best design saves no less over `mean_design`.", null=True)
    at_most = number("Proven: no design saves more over `mean_design`.", null=True)
    mean_design = texts("The best design found for mean demands, costs and capacities.", null=True)
    mean_design_proven = flag("Whether it is proven best for them, within `gap`.")
    expected_cost = number("Its fixed plus expected routing cost over the real scenarios.", null=True)
    objective = number("Its objective at the run's risk weight.", null=True)
    failing_scenarios = texts("The scenarios that the mean's design cannot carry.")
    proven = flag("Whether the designs behind these figures are proven best within `gap`.")


class RegretResultSchema(_ResultSchema):
    """A design against each scenario's own best design. Regrets and values leave risk out."""

    kind = choice("The question.", ["regret"])
    solution = nested(SolutionSchema, "The design, priced; with no design, the solve that found none.")
    scenarios = many(ScenarioRegretSchema, "In the instance's order.")
    expected_regret = nested(ExpectedRegretSchema, "Null figures if a scenario that can happen has none.")
    perfect_information = nested(PerfectInformationSchema, "The value of knowing the scenario beforehand.")
    scenario_planning = nested(ScenarioPlanningSchema, "The value of planning for scenarios, not their mean.")


class FrontierPointSchema(Schema):
    design = texts("Its edges.")
    fixed_cost = number("Of those edges.")
    expected_routing_cost = number("The mean of its scenarios' routing costs.")
    expected_cost = number("fixed_cost + expected_routing_cost.")
    risk = number("Its risk.")
    from_weight = number("It is the best design found from this risk weight on.")
    to_weight = number("And up to this one.")
    proven = flag("Whether it is proven best, within `gap`, at all of those weights.")


class FrontierWeightSchema(Schema):
    risk_weight = number("A weight that was asked for, or one between them at which two designs tied.")
    status = choice(
        "`optimal` (proven within `gap`), `feasible` (best found), `infeasible` or `unknown` (not reached).",
        ["optimal", "feasible", "infeasible", "unknown"],
    )
    point = count("The position in `points` of the best design at this weight.", null=True)
    objective = number("That design's objective at this weight.", null=True)
    lower_bound = number("Proven: no design has a lower one.", null=True)


class FrontierResultSchema(_ResultSchema):
    """What safety costs: the designs that are best at some weight in the range."""

    kind = choice("The question.", ["frontier"])
    points = many(FrontierPointSchema, "By rising expected cost and falling risk; none dominates another.")
    weights = many(FrontierWeightSchema, "The solves behind the points, by rising weight.")
    proven = flag("Whether no other design is better, by more than `gap`, at any weight in the range.")


class ChangeSchema(Schema):
    before = number("In the baseline; null where it does not exist.", null=True)
    after = number("In the other; null where it does not exist.", null=True)
    change = number("after − before.", null=True)


class ScenarioChangeSchema(Schema):
    id = text("A scenario of either side; scenarios are matched by id.")
    probability = nested(ChangeSchema, "Its probability; null on a side that lacks the scenario.")
    routing_cost = nested(ChangeSchema, "Its routing cost; also null on a side that cannot carry it.")
    total_cost = nested(ChangeSchema, "Fixed cost plus its routing cost.")
    unmet_demand = nested(ChangeSchema, "The amount not delivered.")


class ComparisonSchema(Schema):
    edges_added = texts("Built after, and not before.")
    edges_dropped = texts("Built before, and not after.")
    edges_kept = texts("Built in both.")
    objective = nested(ChangeSchema, "Each side's objective, at its own risk weight.")
    fixed_cost = nested(ChangeSchema, "The fixed cost.")
    expected_routing_cost = nested(ChangeSchema, "The expected routing cost.")
    risk = nested(ChangeSchema, "The risk.")
    risk_weight = nested(ChangeSchema, "Where this differs, the objectives measure different things.")
    scenarios = many(ScenarioChangeSchema, "The change in each scenario.")


class CompareResultSchema(_ResultSchema):
    """Two runs' designs, each with the figures of its own instance."""

    kind = choice("The question.", ["compare"])
    comparison = nested(ComparisonSchema, "From `parameters.baseline_run_id` to `parameters.run_id`.")


class WhatIfResultSchema(_ResultSchema):
    """The parent's design before a change and after it, and the best design found after it."""

    kind = choice("The question.", ["what-if"])
    solution = nested(SolutionSchema, "The solve on the changed instance.", null=True)
    before = nested(
        SolutionSchema, "The parent's design before the change. Null if the parent has none.", null=True
    )
    baseline = nested(
        SolutionSchema,
        "The parent's design on the changed instance, less edges now forbidden and with those now required. "
        "Null if the parent has no design.",
        null=True,
    )
    comparison = nested(
        ComparisonSchema, "From `baseline` to `solution`: what planning anew gains.", null=True
    )
    effect = nested(ComparisonSchema, "From `before` to `solution`: what the change costs.", null=True)


RESULT_SCHEMAS = (
    EvaluateResultSchema,
    ExplainResultSchema,
    RegretResultSchema,
    FrontierResultSchema,
    WhatIfResultSchema,
    CompareResultSchema,
)
