"""The results of compare and what-if."""

from marshmallow import Schema

from service.api.schemas.answers.common import ResultSchema
from service.api.schemas.common import choice, count, flag, many, nested, number, text, texts
from service.api.schemas.solutions import SolutionSchema, later
from solver.model.flows import COST_PARTS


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


class ModuleChangeSchema(Schema):
    kind = choice("What it is on.", ["edges", "nodes"])
    asset = text("That edge or node.")
    module = text("The module.")
    before = count("How many there were.")
    after = count("How many there are.")


CostChangesSchema = Schema.from_dict(
    {part: nested(ChangeSchema, f"The expected {part} cost.") for part in COST_PARTS},
    name="CostChangesSchema",
)


class ComparisonSchema(Schema):
    edges_added = texts("Built after, and not before.")
    edges_dropped = texts("Built before, and not after.")
    edges_kept = texts("Built in both.")
    sites_added = later(texts("Open after, and not before."))
    sites_dropped = later(texts("Open before, and not after."))
    sites_kept = later(texts("Open in both."))
    module_changes = later(many(ModuleChangeSchema, "The modules whose count differs."))
    costs = later(nested(CostChangesSchema, "The change in each part of the expected cost."))
    same_measure = later(flag("Whether both sides have the same measure of risk and, for CVaR, level."))
    expected_cost = later(nested(ChangeSchema, "The fixed cost plus the expected routing cost."))
    closing_cost = later(nested(ChangeSchema, "The part of the fixed cost that is paid for closing."))
    objective = nested(ChangeSchema, "Each side's objective, at its own risk weight.")
    fixed_cost = nested(ChangeSchema, "The fixed cost.")
    expected_routing_cost = nested(ChangeSchema, "The expected routing cost.")
    risk = nested(ChangeSchema, "The risk.")
    risk_weight = nested(ChangeSchema, "Where this differs, the objectives measure different things.")
    scenarios = many(ScenarioChangeSchema, "The change in each scenario.")


class CompareResultSchema(ResultSchema):
    """Two runs' designs, each with the figures of its own instance."""

    kind = choice("The question.", ["compare"])
    changes = later(texts("How the two runs' instances differ, in sentences."))
    comparison = nested(ComparisonSchema, "From `parameters.baseline_run_id` to `parameters.run_id`.")


class WhatIfResultSchema(ResultSchema):
    """The parent's design before a change and after it, and the best design found after it."""

    kind = choice("The question.", ["what-if"])
    changes = later(texts("How the changed instance differs from its parent, in sentences."))
    solution = nested(SolutionSchema, "The solve on the changed instance.", null=True)
    before = later(
        nested(
            SolutionSchema, "The parent's design before the change. Null if the parent has none.", null=True
        )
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
    effect = later(nested(ComparisonSchema, "From `before` to `solution`: what the change costs.", null=True))
