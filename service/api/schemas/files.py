"""The query parameters of uploads and downloads."""

from marshmallow import Schema, fields, validate

from service.api.schemas.common import PRINTABLE, Field, text_filter
from service.api.schemas.instances import DryRunSchema
from solver.formats.fields import MAX_FACTOR

_CODE_PAGES = (437, 850, 852, 866, 874, 932, 936, 949, 950, *range(1250, 1259))
_ENCODINGS = (*(f"cp{page}" for page in _CODE_PAGES), "iso-8859-1", "iso-8859-2", "iso-8859-15", "mac-roman")


def _format(description: str, *choices: str) -> Field:
    metadata = {"description": description}
    return fields.String(load_default=choices[0], validate=validate.OneOf(choices), metadata=metadata)


def _repeatable(name: str, description: str) -> Field:
    item = fields.String(validate=[validate.Length(1, 400), PRINTABLE])
    return fields.List(item, data_key=name, metadata={"description": f"Tables: {description}. Repeatable."})


class UploadQuerySchema(DryRunSchema):
    filename = fields.String(
        validate=[validate.Length(1, 200), PRINTABLE],
        metadata={"description": "Names a body that is one file. Default: its content tells its format."},
    )
    encoding = fields.String(
        validate=validate.OneOf(_ENCODINGS),
        metadata={"description": "The code page of text that is not Unicode. Default: told from the text."},
    )
    mapped = _repeatable("map", "what a column or a sheet is, as in `Opex=unit_cost` or `Sheet2=edges`")
    ignored = _repeatable("ignore", "a column, a sheet, or cells such as `Lanes!A7:C9`, to leave out")
    settings = _repeatable("setting", "any setting, as in `horizon=12`")
    decimal = fields.String(
        validate=validate.OneOf(("point", "comma")), metadata={"description": "Tables: the decimal mark."}
    )
    directed = fields.Boolean(metadata={"description": "Tables: whether edges are one-way."})
    cost_per_km = fields.Float(
        validate=validate.Range(0, MAX_FACTOR),
        metadata={"description": "The cost of a unit over a kilometre: makes lanes, or prices distances."},
    )


class ExportQuerySchema(Schema):
    format = _format(
        "A workbook, a zip of CSV files, one table as CSV, the design on a map, or a report in one file.",
        "xlsx",
        "zip",
        "csv",
        "geojson",
        "html",
    )
    baseline_run_id = text_filter(
        "With `html`: a run with a design to measure the saving against. Default: the latest "
        "evaluation on the same instance with the tag `today`, or else whatever has a closing cost."
    )
    table = text_filter("With `csv`: the table, named as the workbook's sheet. Default: the first.")


class TablesQuerySchema(Schema):
    format = _format("A workbook, or a zip of CSV files.", "xlsx", "zip")
