"""The result of a stress test."""

from marshmallow import Schema, fields

from service.api.schemas.answers.common import ResultSchema
from service.api.schemas.common import choice, count, many, nested, number, text
from service.api.schemas.solutions import CostSplitSchema, SolutionSchema


class IntervalSchema(Schema):
    mean = number("Over the draws.")
    low = number("The lower end of a 95% confidence interval for the true mean.")
    high = number("Its upper end.")


class OptimismSchema(IntervalSchema):
    planned = number("Fixed plus expected routing cost on the instance's own scenarios.")


class TailSchema(Schema):
    level = number("The run's `cvar_level`.")
    value_at_risk = number("That share of the draws costs no more than this.")
    cvar = number("The mean cost of the rest.")
    worst = number("The cost of the dearest draw.")


class HistogramSchema(Schema):
    edges = fields.List(
        fields.Float(), required=True, metadata={"description": "Costs: the ends of the bins."}
    )
    counts = fields.List(fields.Integer(), required=True, metadata={"description": "The draws in each bin."})


class ShortageSchema(Schema):
    commodity = text("A commodity that goes short in some draw.")
    destination = text("Where it is wanted.")
    probability = number("The share of draws in which it does.")
    expected_unmet = number("The mean amount missing, over all draws.")
    service_level = number("The share of its demand that is delivered.")


class StressResultSchema(ResultSchema):
    """A design on fresh draws of the forecast. Costs include the fixed cost, and are null below two draws."""

    kind = choice("The question.", ["stress"])
    solution = nested(SolutionSchema, "The design on the instance's own scenarios, priced as by `evaluate`.")
    samples = count("The draws priced so far.")
    expected_cost = nested(IntervalSchema, "The mean cost of a draw.", null=True)
    costs = nested(CostSplitSchema, "What that is made of.", null=True)
    tail = nested(TailSchema, "The dearest draws.", null=True)
    histogram = nested(HistogramSchema, "How the costs are spread.", null=True)
    service_level = number("The share of all demand that is delivered.", null=True)
    fully_served = number("The share of draws in which all of it is.", null=True)
    failing_draws = count(
        "Draws in which demand that has no penalty does not fit. As much as possible is delivered, and the "
        "rest costs nothing, so with any such draws the costs are too low."
    )
    shortages = many(ShortageSchema, "Who goes short, by falling amount.")
    optimism = nested(
        OptimismSchema,
        "`expected_cost` less `planned`: above 0, the plan's own figure was too hopeful. Null without one.",
        null=True,
    )
