"""Routes for what a run has found."""

from flask import Response, jsonify

from service.api.blueprint import Blueprint
from service.api.context import context
from service.api.schemas.answers import RESULT_SCHEMAS
from service.api.schemas.solutions import FlowQuerySchema, FlowsSchema, SolutionSchema
from service.store import outputs, runs
from service.store.errors import NotFoundError
from solver.analysis.requests import design_of
from solver.model.today import to_show_on

blueprint = Blueprint(
    "results", __name__, url_prefix="/v1/runs/<run_id>", description="What a run has found."
)


@blueprint.get("/solution")
@blueprint.conflict("The run has no solution, or none yet.")
@blueprint.response(200, SolutionSchema)
def get_solution(run_id: str) -> Response:
    """Get a run's solution

    While the run goes on, this is its best so far.
    """
    with context().database.read() as session:
        return jsonify(outputs.solution(session, run_id))


_RESULT = {"application/json": {"schema": {"oneOf": list(RESULT_SCHEMAS)}}}


@blueprint.get("/result")
@blueprint.conflict("The run has no result yet, or is a solve, which has a solution instead.")
@blueprint.doc(responses={"200": {"description": "The result; `kind` tells its shape.", "content": _RESULT}})
def get_result(run_id: str) -> Response:
    """Get the answer to a question

    While the run goes on, this is the answer so far.
    """
    with context().database.read() as session:
        return jsonify(outputs.result(session, run_id))


@blueprint.get("/flows")
@blueprint.conflict("The run has no design, or none yet.")
@blueprint.arguments(FlowQuerySchema, location="query", as_kwargs=True)
@blueprint.response(200, FlowsSchema)
def get_flows(run_id: str, scenario: str | None = None) -> Response:
    """Get the flows of a run's design in one scenario"""
    with context().database.read() as session:
        instance_id = runs.get(session, run_id).instance_id
        solution, flows = outputs.solution_and_flows(session, run_id)
    context().database.end_moment()
    instance = context().instance(instance_id)
    if scenario is not None and scenario not in instance.scenario_ids:
        raise NotFoundError(f"The instance has no scenario {scenario!r}.")
    number = 0 if scenario is None else instance.scenario_ids.index(scenario)
    return jsonify(flows.to_document(design_of(to_show_on(instance), solution), number))
