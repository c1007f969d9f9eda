"""The query parameters of uploads and downloads."""

from marshmallow import Schema, fields, validate

from service.api.schemas.common import PRINTABLE, Field, text_filter
from service.api.schemas.instances import DryRunSchema

_CODE_PAGES = (437, 850, 852, 866, 874, 932, 936, 949, 950, *range(1250, 1259))
_ENCODINGS = (*(f"cp{page}" for page in _CODE_PAGES), "iso-8859-1", "iso-8859-2", "iso-8859-15", "mac-roman")


def _format(description: str, *choices: str) -> Field:
    metadata = {"description": description}
    return fields.String(load_default=choices[0], validate=validate.OneOf(choices), metadata=metadata)


class UploadQuerySchema(DryRunSchema):
    filename = fields.String(
        validate=[validate.Length(1, 200), PRINTABLE],
        metadata={"description": "Names a body that is one file. Default: its content tells its format."},
    )
    encoding = fields.String(
        validate=validate.OneOf(_ENCODINGS),
        metadata={"description": "The code page of text that is not Unicode. Default: told from the text."},
    )


class ExportQuerySchema(Schema):
    format = _format(
        "A workbook, a zip of CSV files, one table as CSV, or the design on a map.",
        "xlsx",
        "zip",
        "csv",
        "geojson",
    )
    table = text_filter("With `csv`: the table, named as the workbook's sheet. Default: the first.")


class TablesQuerySchema(Schema):
    format = _format("A workbook, or a zip of CSV files.", "xlsx", "zip")
