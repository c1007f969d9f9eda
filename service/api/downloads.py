"""Routes that answer with a file: a run's export, an instance as tables, and the template."""

from collections.abc import Sequence
from contextlib import suppress
from typing import Any

from flask import Response
from sqlalchemy.orm import Session

from service.api.blueprint import Blueprint, header
from service.api.context import context
from service.api.schemas.files import ExportQuerySchema, TablesQuerySchema
from service.store import instances, outputs, runs
from service.store.errors import ConflictError, NotFoundError
from service.store.models import Document, Run
from solver.analysis.requests import design_of
from solver.analysis.tables import result_tables
from solver.formats.errors import Fault, InputError
from solver.formats.geojson import to_geojson
from solver.formats.instance_tables import instance_tables
from solver.formats.solution_tables import solution_tables
from solver.formats.table import MEDIA_TYPES, Table, to_csv, to_csv_zip, to_workbook
from solver.formats.template import template_tables
from solver.model.today import to_show_on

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
    context().database.end_moment()
    return _tables_file(instance_id, query["format"], instance_tables(document))


@blueprint.get("/runs/<run_id>/export")
@blueprint.conflict("The run has nothing to export yet or, for GeoJSON and HTML, no single design.")
@_answers_with("xlsx", "zip", "csv", "geojson", "html")
@blueprint.arguments(ExportQuerySchema, location="query")
def export_run(query: dict[str, str], run_id: str) -> Response:
    """Download what a run of any kind has found

    GeoJSON needs nodes whose `x` is a longitude and whose `y` is a latitude; without them it is a 422.
    The HTML report includes the latest stress test of the same design on the same instance. That of a
    comparison is about its later run, against its baseline.
    """
    kind, table = query["format"], query.get("table")
    if table is not None and kind != "csv":
        raise InputError([Fault("/table", "applies to the format csv only")])
    if "baseline_run_id" in query and kind != "html":
        raise InputError([Fault("/baseline_run_id", "applies to the format html only")])
    if kind == "html":
        return _report(run_id, query.get("baseline_run_id"))
    with context().database.read() as session:
        run = runs.get(session, run_id)
        name, found = f"{run.kind}-{run.id}", _Findings(session, run)
    context().database.end_moment()
    solution, result, flows, document = found.solution, found.result, found.flows(), found.document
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


class _Findings:
    """All that a run's files are made of."""

    def __init__(self, session: Session, run: Run) -> None:
        self.result = None if run.kind == "solve" else outputs.result(session, run.id)
        self.solution = (
            outputs.solution(session, run.id) if self.result is None else self.result.get("solution")
        )
        self.document, self._routed = instances.document(session, run.instance_id), None
        with suppress(ConflictError):
            self._routed = *outputs.solution_and_flows(session, run.id), context().instance(run.instance_id)

    def flows(self) -> list[Document]:
        if not self._routed or not self.solution or self.solution["design"] is None:
            return []
        solution, flows, instance = self._routed
        design = design_of(to_show_on(instance), self.solution)
        # A live run may just have moved on.
        is_current = design.key == design_of(design.instance, solution).key
        return flows.to_documents(instance, design) if is_current else []


def _report(run_id: str, baseline_id: str | None) -> Response:
    from service.api import reports  # loads SciPy, which few routes need
    from solver.formats.report import to_report

    with context().database.read() as session:
        run = runs.get(session, run_id)
        name = f"{run.kind}-{run.id}"
        if run.kind == "compare":
            run, baseline = _compared(session, run)
            baseline_id = baseline_id or baseline.id
        found = _Findings(session, run)
        if not found.solution:
            raise ConflictError("The run has no single design to report on. Evaluate one, and export that.")
        solution = reports.with_proof(session, run, found.solution)
        additions = reports.additions(session, run, solution, found.result, baseline_id)
    context().database.end_moment()
    return _file(name, "html", to_report(solution, found.flows(), found.document, **additions))


def _compared(session: Session, comparison: Run) -> list[Run]:
    try:
        return [runs.get(session, comparison.parameters[key]) for key in ("run_id", "baseline_run_id")]
    except NotFoundError:
        raise ConflictError("A report needs both of the compared runs, and one has been deleted.") from None


def _tables_file(name: str, kind: str, tables: Sequence[Table]) -> Response:
    return _file(name, kind, to_workbook(tables) if kind == "xlsx" else to_csv_zip(tables))


def _file(name: str, kind: str, content: bytes) -> Response:
    """`name` is made of our own ids, never of a user's text."""
    headers = {"Content-Disposition": f'attachment; filename="{name}.{kind}"'}
    return Response(content, content_type=MEDIA_TYPES[f".{kind}"], headers=headers)
