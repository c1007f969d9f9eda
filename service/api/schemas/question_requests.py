"""What a request for each of the planner's questions may hold."""

from marshmallow import fields, validate

from service.api.schemas.common import PRINTABLE
from service.api.schemas.run_requests import EdgeIds, OptionsSchema, RunRequestSchema
from solver.analysis.changes import ChangesSchema
from solver.analysis.requests import DEFAULT_RISK_WEIGHTS, MOST_RISK_WEIGHTS
from solver.formats.fields import Number
from solver.model.options import PRICING_OPTIONS, RANGES

_OPTIONS = tuple(OptionsSchema().fields)


class DesignRequestSchema(RunRequestSchema):
    """A design to price. Nothing is searched, and the network's memory is neither read nor written.

    Here `time_limit` is 600 s by default.
    """

    design = EdgeIds(
        "The edges to build. Required edges are added; a forbidden one is refused.", required=True
    )

    class Meta:
        exclude = tuple(name for name in _OPTIONS if name not in PRICING_OPTIONS)


class RegretRequestSchema(RunRequestSchema):
    """`time_limit` covers all the solves together; `iterations` and `gap` hold for each one."""

    design = EdgeIds("The design to judge. Default: the best that a solve finds at `risk_weight`.")


class FrontierRequestSchema(RunRequestSchema):
    """`time_limit` covers all the solves together; `iterations` and `gap` hold for each one."""

    risk_weights = fields.List(
        Number("A risk weight.", RANGES["risk_weight"].high, required=True),
        allow_none=True,
        validate=validate.Length(1, MOST_RISK_WEIGHTS),
        metadata={
            "description": "The weights to solve at first. The time left goes to weights between them. "
            f"Default: {', '.join(f'{weight:g}' for weight in DEFAULT_RISK_WEIGHTS)}."
        },
    )

    class Meta:
        exclude = ("risk_weight",)


class WhatIfRequestSchema(RunRequestSchema):
    """Changes to an instance, and the options of the solve on the changed one."""

    changes = fields.Nested(ChangesSchema, required=True, metadata={"description": "What to change."})
    design = EdgeIds(
        "The parent's design, to start from and to measure against. "
        "Default: the best found on the parent so far, unless `memory` is `off`."
    )

    class Meta:
        exclude = ("start_design",)


class CompareRequestSchema(RunRequestSchema):
    """The run to measure from."""

    baseline_run_id = fields.String(
        required=True,
        validate=[validate.Length(1, 200), PRINTABLE],
        metadata={"description": "The run that counts as `before`. The run in the path counts as `after`."},
    )

    class Meta:
        exclude = _OPTIONS
