"""What a request for a run may hold."""

from dataclasses import fields as dataclass_fields
from typing import Any, get_args

from marshmallow import Schema, ValidationError, fields, post_load, validate, validates

from service.api.context import context
from service.api.schemas.common import PRINTABLE
from service.webhook_targets import target_fault
from solver.formats.errors import shown
from solver.formats.fields import Checked, Choice, Id, id_text
from solver.model.objective import RiskMeasure
from solver.model.options import RANGES, MemoryMode, Method, Options

_DEFAULTS = {field.name: field.default for field in dataclass_fields(Options)}


class _Ranged(Checked):
    """A numeric option, with the solver's own range and default."""

    def __init__(self, name: str, description: str) -> None:
        self._range = span = RANGES[name]
        shape = {"type": "integer" if span.whole else "number", "minimum": span.low, "maximum": span.high}
        default = "" if _DEFAULTS[name] is None else f" Default: {_DEFAULTS[name]:g}."
        super().__init__(description + default, shape)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        if self._range.whole and isinstance(value, float) and value.is_integer():
            value = int(value)
        if fault := self._range.fault(value):
            raise ValidationError(f"{fault}, not {shown(value)}")
        return value if self._range.whole else float(value) + 0.0  # 1 and 1.0, or 0 and -0.0, are one request


class EdgeIds(fields.List[Any]):
    """Ids as in an instance, where an integer stands for its string."""

    def __init__(self, description: str, required: bool = False) -> None:
        metadata = {"description": description}
        super().__init__(Id("An edge's id."), required=required, allow_none=not required, metadata=metadata)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return [id_text(item) for item in super()._deserialize(value, attr, data, **kwargs)]


class OptionsSchema(Schema):
    risk_weight = _Ranged("risk_weight", "How much a unit of risk counts against a unit of expected cost.")
    time_limit = _Ranged("time_limit", "Seconds of solving, over all attempts; queueing does not count.")
    iterations = _Ranged("iterations", "A work limit. With it, one thread and memory off, a seed repeats.")
    gap = _Ranged("gap", "Stop once the design is proven this close to the best.")
    seed = _Ranged("seed", "Seed of the random choices.")
    threads = _Ranged("threads", "Threads to solve on.")
    method = Choice(
        "`hybrid` (default): GRASP with all improvements. `grasp`: as published. `exact`: the whole MIP.",
        get_args(Method),
    )
    memory = Choice(
        "`resume` (default) reads and writes the network's memory; `off` does neither.", get_args(MemoryMode)
    )
    start_design = EdgeIds("Edges to start from.")
    paths_per_commodity = _Ranged("paths_per_commodity", "GRASP's q: paths listed for each commodity.")
    elite_size = _Ranged("elite_size", "GRASP's r: elite solutions kept.")
    value_weight = _Ranged(
        "value_weight", "GRASP's λ: a path's value against its intensity. Default: `elite_size`."
    )
    min_distance = _Ranged("min_distance", "GRASP's δ: the least distance between elite solutions.")
    candidate_share = _Ranged("candidate_share", "GRASP's restricted candidate list, as a share of q.")
    risk_measure = Choice("`upside` (default), or `cvar`: CVaR less the mean.", get_args(RiskMeasure))
    cvar_level = _Ranged("cvar_level", "CVaR is the mean of the worst 1 − level of the probability.")
    workers = _Ranged("workers", "The most workers that may search for the run at a time.")
    start_sites = EdgeIds("Sites to start from.")
    start_modules = fields.Dict(allow_none=True, metadata={"description": "Modules to start from."})


def _run_name(required: bool) -> fields.String:
    return fields.String(
        required=required,
        allow_none=True,
        validate=[validate.Length(1, 200), PRINTABLE],
        metadata={"description": "What to call the run. Null: nothing."},
    )


class RunChangeSchema(Schema):
    name = _run_name(required=True)


class RunRequestSchema(OptionsSchema):
    """The options of a run. Null stands for the default."""

    name = _run_name(required=False)
    tags = fields.List(
        fields.String(validate=[validate.Length(1, 200), PRINTABLE]),
        allow_none=True,
        validate=validate.Length(max=50),
        metadata={"description": "Labels of your own, to find the run by."},
    )
    webhook_url = fields.String(
        allow_none=True,
        validate=[validate.Length(1, 2000), PRINTABLE],
        metadata={"description": "Gets a signed POST when the run ends. The operator must allow its host."},
    )

    @validates("time_limit", "threads")
    def _check_limit(self, value: float | None, data_key: str) -> None:
        most = getattr(context().settings, f"max_{data_key}")
        if value is not None and value > most:
            raise ValidationError(f"must be at most {most:g} here (HEDGENET_MAX_{data_key.upper()})")

    @validates("webhook_url")
    def _check_webhook(self, value: str | None, data_key: str) -> None:
        if value is not None and (fault := target_fault(value, context().settings.webhook_hosts)):
            raise ValidationError(fault)

    @post_load
    def _drop_nulls(self, given: dict[str, Any], **_: Any) -> dict[str, Any]:
        return {name: value for name, value in given.items() if value is not None}


class IdempotencySchema(Schema):
    idempotency_key = fields.String(
        data_key="Idempotency-Key",
        validate=validate.Regexp(r"^[ -~]{1,255}$", error="must be 1 to 255 printable ASCII characters"),
        metadata={
            "description": "Makes the request safe to repeat: the same key and request give the same run, "
            "and the same key with another request gives 422."
        },
    )
