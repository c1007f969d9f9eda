"""What a request for a run may hold."""

from typing import Any

from marshmallow import Schema, ValidationError, fields, post_load, validate, validates

from service.api.context import context
from service.api.schemas.common import PRINTABLE
from service.api.schemas.records import ModuleCountsField as ModuleCountsField
from service.webhook_targets import target_fault
from solver.formats.errors import shown
from solver.formats.fields import Checked, Choice, Id, id_text
from solver.model.options import OPTIONS, START_PARTS, Option, Range


class _Ranged(Checked):
    """A numeric option, with the solver's own range and default."""

    def __init__(self, option: Option, span: Range) -> None:
        self._range = span
        shape = {"type": "integer" if span.whole else "number", "minimum": span.low, "maximum": span.high}
        super().__init__(option.description, shape, default=option.default)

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
        super().__init__(Id("An id."), required=required, allow_none=not required, metadata=metadata)

    def _deserialize(self, value: Any, attr: str | None, data: Any, **kwargs: Any) -> Any:
        return [id_text(item) for item in super()._deserialize(value, attr, data, **kwargs)]


def _field(option: Option) -> fields.Field[Any]:
    if isinstance(option.takes, Range):
        return _Ranged(option, option.takes)
    if isinstance(option.takes, tuple):
        return Choice(option.description, option.takes, default=option.default)
    return (ModuleCountsField if option.takes == "modules" else EdgeIds)(option.description)


OptionsSchema: Any = type("OptionsSchema", (Schema,), {name: _field(each) for name, each in OPTIONS.items()})


def _run_name(required: bool) -> fields.String:
    return fields.String(
        required=required,
        allow_none=True,
        validate=[validate.Length(1, 200), PRINTABLE],
        metadata={"description": "What to call the run. Null: nothing."},
    )


class RunChangeSchema(Schema):
    name = _run_name(required=True)


class RunRequestSchema(OptionsSchema):  # type: ignore[misc]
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
    sites = EdgeIds("The same as `start_sites`.")
    modules = ModuleCountsField("The same as `start_modules`.")

    def __init__(self, **arguments: Any) -> None:
        """A request that takes no `start_design` takes nothing beside it, unless it declares its own."""
        if "start_design" in self.opts.exclude:
            declared, inherited = self._declared_fields, RunRequestSchema._declared_fields
            beside = [
                name for name in (*START_PARTS, "sites", "modules") if declared[name] is inherited[name]
            ]
            arguments["exclude"] = {*arguments.get("exclude", ()), *beside}
        super().__init__(**arguments)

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
