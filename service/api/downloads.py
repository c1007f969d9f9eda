"""Routes that answer with a file: a run's export, an instance as tables, and the template."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flask import Response

from service.api.blueprint import Blueprint, header
from service.api.context import context
from service.api.schemas.files import ExportQuerySchema, TablesQuerySchema
from service.store import instances, outputs, runs
from service.store.errors import ConflictError
from solver.analysis.requests import design_of
from solver.analysis.tables import result_tables
from solver.formats.errors import Fault, InputError
from solver.formats.geojson import to_geojson
from solver.formats.instance_tables import instance_tables
from solver.formats.solution_tables import solution_tables
from solver.formats.table import MEDIA_TYPES, Table, to_csv, to_csv_zip, to_workbook
from solver.formats.template import template_tables

blueprint = Blueprint(
    "files", __name__, url_prefix="/v1", description="Workbooks, CSV files, maps and reports."
)


def _answers_with(*formats: str) -> Any:
    file = {"schema": {"type": "string", "format": "binary"}}
    content = {
        MEDIA_TYPES[f".{name}"].partition(";")[0]: {"schema": {"type": "object"}}
        if name == "geojson"
        else file
        for name in formats
    }
    headers = {"Content-Disposition": header("A name to save it under.")}
    return blueprint.doc(
        responses={"200": {"description": "The file.", "content": content, "headers": headers}}
    )


@blueprint.get("/template")
@_answers_with("xlsx", "zip")
@blueprint.arguments(TablesQuerySchema, location="query")
def get_template(query: dict[str, str]) -> Response:
    """Download a template to fill in"""
    return _tables_file("hedgenet-template", query["format"], template_tables())


@blueprint.get("/instances/<instance_id>/export")
@_answers_with("xlsx", "zip")
@blueprint.arguments(TablesQuerySchema, location="query")
def export_instance(query: dict[str, str], instance_id: str) -> Response:
    """Download an instance as tables, to edit and upload again"""
    with context().database.read() as session:
        document = instances.document(session, instance_id)
    return _tables_file(instance_id, query["format"], instance_tables(document))


@blueprint.get("/runs/<run_id>/export")
@blueprint.conflict("The run has nothing to export yet or, for GeoJSON and HTML, no single design.")
@_answers_with("xlsx", "zip", "csv", "geojson", "html")
@blueprint.arguments(ExportQuerySchema, location="query")
def export_run(query: dict[str, str], run_id: str) -> Response:
    """Download what a run of any kind has found

    GeoJSON needs nodes whose `x` is a longitude and whose `y` is a latitude; without them it is a 422.
    The HTML report includes the latest stress test of the same design on the same instance.
    """
    kind, table = query["format"], query.get("table")
    if table is not None and kind != "csv":
        raise InputError([Fault("/table", "applies to the format csv only")])
    if "baseline_run_id" in query and kind != "html":
        raise InputError([Fault("/baseline_run_id", "applies to the format html only")])
    with context().database.read() as session:
        run = runs.get(session, run_id)
        result = None if run.kind == "solve" else outputs.result(session, run_id)
        solution = outputs.solution(session, run_id) if result is None else result.get("solution")
        document, routed = instances.document(session, run.instance_id), None
        with suppress(ConflictError):
            routed = outputs.solution_and_flows(session, run_id)
    flows = []
    if routed and solution and solution["design"] is not None:
        instance = context().instance(run.instance_id)
        design = design_of(instance, solution)
        if design.key == design_of(instance, routed[0]).key:  # a live run may just have moved on
            flows = routed[1].to_documents(instance, design)
    name = f"{run.kind}-{run.id}"
    if kind == "html":
        from service.api.reports import report  # loads SciPy, which few routes need

        return _file(name, kind, report(run, solution, result, flows, document, query.get("baseline_run_id")))
    if kind == "geojson":
        if not solution or solution["design"] is None:
            raise ConflictError(
                "The run has no single design to put on a map. Evaluate one, and export that."
            )
        return _file(name, kind, to_geojson(solution, flows, document))
    tables = (
        solution_tables(solution or {}, flows, document)
        if result is None
        else result_tables(result, flows, document)
    )
    if kind != "csv":
        return _tables_file(name, kind, tables)
    by_name = {each.name: each for each in tables}
    if table is not None and table not in by_name:
        raise InputError([Fault("/table", f"must be one of {', '.join(by_name)}")])
    chosen = by_name[table] if table else tables[0]
    return _file(f"{name}-{chosen.name}", kind, to_csv(chosen))


def _tables_file(name: str, kind: str, tables: Sequence[Table]) -> Response:
    return _file(name, kind, to_workbook(tables) if kind == "xlsx" else to_csv_zip(tables))


def _file(name: str, kind: str, content: bytes) -> Response:
    """`name` is made of our own ids, never of a user's text."""
    headers = {"Content-Disposition": f'attachment; filename="{name}.{kind}"'}
    return Response(content, content_type=MEDIA_TYPES[f".{kind}"], headers=headers)
