"""The results of evaluate and explain."""

from marshmallow import Schema, fields

from service.api.schemas.answers.common import ResultSchema
from service.api.schemas.common import choice, count, flag, many, nested, number, text, texts
from service.api.schemas.solutions import SolutionSchema, later, module_counts


class WorstLoadSchema(Schema):
    flow = fields.Float(  # a schema has a method called `load`
        data_key="load", required=True, metadata={"description": "On the cheapest routes that are left."}
    )
    capacity = number("Its capacity then; null if unlimited.", null=True)
    utilisation = number("load / capacity.", null=True)
    loss = text("The lost edge or node, or the id of a joint loss; null for no loss at all.", null=True)
    scenario = text("The scenario.")


class SupplyUseSchema(Schema):
    id = text("Its id in the instance.")
    peak_load = number("Its highest load in any scenario.")
    peak_utilisation = number("Its highest load / capacity; null if always unlimited or closed.", null=True)
    full_in = texts("The scenarios in which it is open and full.")


class EdgeUseSchema(SupplyUseSchema):
    survival = later(
        nested(
            WorstLoadSchema, "Its worst load after any loss that is survived; null if it has none.", null=True
        )
    )


class RuleTotalSchema(Schema):
    id = text("The rule.")
    sum = choice("What it adds up.", ["count", "cost"])
    total = number("The design's sum.")
    min = number("The least allowed.", null=True)
    max = number("The most allowed.", null=True)


class BreachSchema(Schema):
    rule = text("A rule's id, or words for a limit on modules or for a single source.")
    cause = text("How it is broken.")


class UnsurvivedSchema(Schema):
    loss = text("The lost edge or node, or the id of a joint loss; null for no loss at all.", null=True)
    scenario = text("A scenario in which too little can then be delivered.")


class EvaluateResultSchema(ResultSchema):
    """A given design's exact costs. Its paths and loads are at the run's `flows`."""

    kind = choice("The question.", ["evaluate"])
    solution = nested(
        SolutionSchema,
        "The design, priced. `infeasible` says that this design cannot carry some scenario: that scenario's "
        "`routing_cost` is null, and `diagnosis` gives its shortfall and bottleneck. A design that only "
        "breaks a rule or fails after a loss is `infeasible` too, with all its figures but `objective`.",
    )
    failing_scenarios = texts("The scenarios that it cannot carry.")
    broken_rules = later(many(BreachSchema, "The rules that it breaks."))
    unsurvived = later(many(UnsurvivedSchema, "The losses that it does not survive."))
    edges = many(EdgeUseSchema, "The edges that are built or used; empty until every scenario is routed.")
    nodes = later(many(EdgeUseSchema, "The open sites, and the nodes that have a limit or a cost."))
    supplies = later(many(SupplyUseSchema, "Every supply."))
    rules = later(many(RuleTotalSchema, "Every rule."))


class RemovalSchema(Schema):
    failing_scenarios = texts(
        "The scenarios that could not be carried without it; the changes are then null."
    )
    broken_rules = later(texts("The rules that would be broken."))
    unsurvived = later(texts("The first loss found that would not be survived, if there is one."))
    objective_change = number("With fixed and closing costs: below 0, it would pay.", null=True)
    expected_routing_cost_change = number("The rise in expected routing cost.", null=True)
    risk_change = number("The change in risk.", null=True)


class ScenarioSavingSchema(Schema):
    id = text("A scenario in which it is full.")
    saving = number("The fall in its routing cost.")


class ExtraCapacitySchema(Schema):
    expected_saving = number("The fall in expected routing cost.")
    objective_saving = number("The fall in the objective. Easing a cheap scenario can raise risk.")
    scenarios = many(ScenarioSavingSchema, "The saving by scenario.")


class _ExaminedSchema(Schema):
    examined = later(flag("Whether its findings have been reached. Until then they are null."))


class SupplyExplanationSchema(SupplyUseSchema, _ExaminedSchema):
    extra_capacity = nested(
        ExtraCapacitySchema,
        "The worth of one more unit of capacity wherever it is open. Null if it is never full.",
        null=True,
    )


class EdgeExplanationSchema(SupplyExplanationSchema, EdgeUseSchema):
    built = later(flag("Whether the design holds it; else it is merely available."))
    required = flag("Whether the instance requires it.")
    fixed_cost = number("What building it costs, with its modules.")
    removal = nested(RemovalSchema, "What removing it alone would do. Null unless it is built.", null=True)


class ModuleExplanationSchema(_ExaminedSchema):
    kind = choice("What it is on.", ["edges", "nodes"])
    asset = text("That edge or node.")
    id = text("The module.")
    count = count("How many the design has.")
    capacity = number("Of each one.")
    cost = number("Of each one.")
    removal = nested(RemovalSchema, "What one fewer would do. Null if there is none.", null=True)
    addition = nested(
        RemovalSchema,
        "What one more would do; where `max_modules` is 1, in place of the present one. Null without room.",
        null=True,
    )


class NextStepSchema(Schema):
    extra = number("How far it passes the limit.")
    saving = number("The fall in the objective.")
    per_unit = number("saving / extra.")
    design = texts("Its edges.")
    sites = texts("Its sites.")
    modules = module_counts("Its modules.")


class RuleWorthSchema(Schema):
    value = number("The fall in the best objective found, when `max` rises by 1.")
    at_least = number("Proven: the true `value` is no lower.")
    at_most = number("Proven: the true `value` is no higher.")
    proven = flag("Whether both designs are proven best within the gap.")
    next_step = nested(
        NextStepSchema,
        "The first better design found with one more unit, a tenth more, or no limit. Null if none is.",
        null=True,
    )


class RuleExplanationSchema(RuleTotalSchema, _ExaminedSchema):
    worth = nested(RuleWorthSchema, "Of more room, when planned anew. Null without a `max`.", null=True)


class ExplainResultSchema(ResultSchema):
    """Why each part is in a design. The lists are empty if the design fails. All but `worth` is exact."""

    kind = choice("The question.", ["explain"])
    solution = nested(SolutionSchema, "The design, priced as by `evaluate`.")
    edges = many(EdgeExplanationSchema, "The edges that are built or used.")
    nodes = later(many(EdgeExplanationSchema, "The open sites, and the nodes that have a limit or a cost."))
    supplies = later(many(SupplyExplanationSchema, "Every supply."))
    modules = later(many(ModuleExplanationSchema, "Every module on offer where the design can use it."))
    rules = later(many(RuleExplanationSchema, "Every rule."))
