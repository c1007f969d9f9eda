"""What a request for each of the planner's questions may hold."""

from typing import Any, get_args

from marshmallow import ValidationError, fields, validate, validates_schema

from service.api.schemas.common import PRINTABLE
from service.api.schemas.run_requests import EdgeIds, ModuleCountsField, OptionsSchema, RunRequestSchema
from solver.analysis.changes import ChangesSchema
from solver.analysis.requests import (
    DEFAULT_CVAR_WEIGHTS,
    DEFAULT_RISK_WEIGHTS,
    DEFAULT_SAMPLES,
    MOST_RISK_WEIGHTS,
    SAMPLES,
)
from solver.analysis.sweep_request import MOST_LIMITS, Side
from solver.formats.fields import MAX_AMOUNT, Choice, Id, Number, Whole
from solver.model.options import PRICING_OPTIONS, RANGES

DESIGN_KEYS = ("design", "sites", "modules")

_OPTIONS = tuple(OptionsSchema().fields)


def _listed(weights: tuple[float, ...]) -> str:
    return ", ".join(f"{weight:g}" for weight in weights)


class _WithDesignSchema(RunRequestSchema):
    sites = EdgeIds("The design's open sites. Required ones are added.")
    modules = ModuleCountsField("The design's modules.")


class DesignRequestSchema(_WithDesignSchema):
    """A design to price: `design`, `sites` or `modules`. The network's memory is neither read nor written.

    With the tag `today` it pays no closing costs. Here `time_limit` is 600 s by default.
    """

    design = EdgeIds("The edges to build. Required edges are added; a forbidden one is refused.")

    class Meta:
        exclude = tuple(name for name in _OPTIONS if name not in PRICING_OPTIONS)

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _check_given(self, _: Any, original: Any, **__: Any) -> None:
        if isinstance(original, dict) and all(original.get(key) is None for key in DESIGN_KEYS):
            raise ValidationError("is required, unless sites or modules are given", "design")


class EvaluateRequestSchema(DesignRequestSchema):
    """A design to price: `design`, `sites` or `modules`. The network's memory is neither read nor written.

    With the tag `today` it is the network that is run today: it pays no closing costs, and reports measure
    their saving against it. Here `time_limit` is 600 s by default.
    """

    changes = fields.Nested(
        ChangesSchema,
        metadata={"description": "As for a what-if. The changed instance is stored, and is the run's."},
    )


class StressRequestSchema(DesignRequestSchema):
    """A design to price on fresh draws of the instance's forecast. `seed` chooses the draws."""

    samples = Whole(f"How many draws. Default: {DEFAULT_SAMPLES}.", int(SAMPLES.high), int(SAMPLES.low))

    class Meta:
        exclude = tuple(name for name in _OPTIONS if name not in (*PRICING_OPTIONS, "seed"))


class RegretRequestSchema(_WithDesignSchema):
    """`time_limit` covers all the solves together; `iterations` and `gap` hold for each one."""

    design = EdgeIds("The design to judge. Default: the best that a solve finds at `risk_weight`.")


class FrontierRequestSchema(RunRequestSchema):
    """Over `risk_weights`; or, with `rule`, over its `limits` at one `risk_weight`.

    `time_limit` covers all the solves together; `iterations` and `gap` hold for each one.
    """

    risk_weights = fields.List(
        Number("A risk weight.", RANGES["risk_weight"].high, required=True),
        allow_none=True,
        validate=validate.Length(1, MOST_RISK_WEIGHTS),
        metadata={
            "description": "The weights to solve at first. The time left goes to weights between them. "
            f"Default: {_listed(DEFAULT_RISK_WEIGHTS)}; for CVaR, {_listed(DEFAULT_CVAR_WEIGHTS)}."
        },
    )
    rule = Id("The rule whose limit to sweep, or `sites` for the number of sites.", required=False)
    group = Id(
        "With `sites`: count the sites of this group, or `all`. Default: the tier that serves the customers.",
        required=False,
    )
    limits = fields.List(
        Number("A limit.", MAX_AMOUNT, required=True),
        allow_none=True,
        validate=validate.Length(1, MOST_LIMITS),
        metadata={"description": "The limits to solve at. Default: some around the rule's own."},
    )
    side = Choice("Which limit of the rule to set. Default: the one that it has.", get_args(Side))

    @validates_schema(pass_original=True, skip_on_field_errors=False)
    def _check_kind(self, _: Any, original: Any, **__: Any) -> None:
        given = (
            {key for key, value in original.items() if value is not None}
            if isinstance(original, dict)
            else set()
        )
        if "rule" in given:
            faults = dict.fromkeys(given & {"risk_weights"}, "does not go with rule; give one risk_weight")
        else:
            faults = dict.fromkeys(
                given & {"risk_weight", "limits", "side", "group"}, "applies only beside rule"
            )
        if faults:
            raise ValidationError({key: [cause] for key, cause in faults.items()})


class WhatIfRequestSchema(_WithDesignSchema):
    """Changes to an instance, and the options of the solve on the changed one."""

    changes = fields.Nested(ChangesSchema, required=True, metadata={"description": "What to change."})
    design = EdgeIds(
        "The parent's design, to start from and to measure against. "
        "Default: the best found on the parent. With none, or `memory` off, the parent is solved first."
    )

    class Meta:
        exclude = ("start_design", "start_sites", "start_modules")


class CompareRequestSchema(RunRequestSchema):
    """The run to measure from."""

    baseline_run_id = fields.String(
        required=True,
        validate=[validate.Length(1, 200), PRINTABLE],
        metadata={"description": "The run that counts as `before`. The run in the path counts as `after`."},
    )

    class Meta:
        exclude = _OPTIONS
