"""Routes that start the planner's questions. Each is a kind of run."""

from base64 import b64encode
from collections.abc import Callable
from typing import Any, get_args

from marshmallow import Schema

from service.api.blueprint import LOCATION, Blueprint, View
from service.api.context import context
from service.api.runs import POLL_HINT, RunAnswer, queue_run
from service.api.schemas.question_requests import (
    DESIGN_KEYS,
    CompareRequestSchema,
    DesignRequestSchema,
    EvaluateRequestSchema,
    FrontierRequestSchema,
    RegretRequestSchema,
    StressRequestSchema,
    WhatIfRequestSchema,
)
from service.api.schemas.run_requests import IdempotencySchema
from service.api.schemas.runs import RunSchema
from service.store import baselines, instances, runs
from service.store.models import StoredInstance
from solver.analysis.changes import derive
from solver.analysis.requests import (
    DEFAULT_SAMPLES,
    PRICING_TIME_LIMIT,
    checked_design,
    checked_samples,
    checked_weights,
    design_document,
)
from solver.analysis.sweep_request import best_known, checked_sweep, counted_sites
from solver.formats.fields import id_text
from solver.model.elite import Elite
from solver.model.instance import Instance
from solver.model.objective import RiskMeasure
from solver.model.options import Options
from solver.model.today import as_it_stands

blueprint = Blueprint(
    "questions",
    __name__,
    url_prefix="/v1",
    description="The planner's questions. Each starts a run; its answer is that run's `result`.",
)

Body = dict[str, Any]


def _starts_run(rule: str, schema: type[Schema], needs_body: bool = True) -> Callable[[View], View]:
    def register(view: View) -> View:
        view = blueprint.response(202, RunSchema, description="Queued.", headers=LOCATION | POLL_HINT)(view)
        view = blueprint.arguments(IdempotencySchema, location="headers", as_kwargs=True)(view)
        registered: View = blueprint.post(rule)(blueprint.arguments(schema, required=needs_body)(view))
        return registered

    return register


def _take_design(body: Body, instance: Instance) -> Body:
    """As a run's parameters, which name sites and modules only where there are any."""
    if not body.keys() & DESIGN_KEYS:
        return {"design": None}
    if baselines.TODAY_TAG in body.get("tags", ()):
        instance = as_it_stands(instance)
    design = checked_design(instance, *(body.pop(key, None) for key in DESIGN_KEYS))
    parameters = design_document(design)
    return parameters if design.sites or design.counts.any() else {"design": parameters["design"]}


def _today(body: Body, parameters: Body) -> Body:
    """As a run's inputs: whether the design in its parameters is today's network."""
    return {"today": baselines.TODAY_TAG in body.get("tags", ()) and parameters["design"] is not None}


def _pricing_options(body: Body) -> Body:
    return {"memory": "off", "time_limit": min(PRICING_TIME_LIMIT, context().settings.max_time_limit)} | body


def _queue_pricing(
    kind: str, body: Body, instance_id: str, idempotency_key: str | None, **parameters: Any
) -> RunAnswer:
    parameters |= _take_design(body, context().instance(instance_id))
    return queue_run(
        instance_id, _pricing_options(body), idempotency_key, kind, parameters, _today(body, parameters)
    )


def _document(instance_id: str) -> Body:
    with context().database.read() as session:
        document = instances.document(session, instance_id)
    context().database.end_moment()
    return document


@_starts_run("/instances/<instance_id>/evaluate", EvaluateRequestSchema)
def evaluate(body: Body, instance_id: str, idempotency_key: str | None = None) -> RunAnswer:
    """Evaluate a design

    Its cost in each scenario, its flows, and the shortfall and bottleneck of each scenario that it cannot
    carry. On another instance of the same network, this is an out-of-sample test.
    """
    prepared: StoredInstance | None = None
    parameters: Body = {}
    if changes := body.pop("changes", None):
        derived = derive(_document(instance_id), changes, context().settings.limits)
        prepared, instance = instances.prepare(derived, instance_id), derived.instance
        parameters, instance_id = {"parent_id": instance_id, "changes": changes}, prepared.id
    else:
        instance = context().instance(instance_id)
    parameters |= _take_design(body, instance)
    inputs = _today(body, parameters)
    return queue_run(
        instance_id, _pricing_options(body), idempotency_key, "evaluate", parameters, inputs, prepared
    )


@_starts_run("/instances/<instance_id>/explain", DesignRequestSchema)
def explain(body: Body, instance_id: str, idempotency_key: str | None = None) -> RunAnswer:
    """Explain a design

    What removing each edge, site or module would cost, and what one more unit of capacity or budget is worth.
    """
    return _queue_pricing("explain", body, instance_id, idempotency_key)


@_starts_run("/instances/<instance_id>/regret", RegretRequestSchema, needs_body=False)
def regret(body: Body, instance_id: str, idempotency_key: str | None = None) -> RunAnswer:
    """Measure a design's regret

    The design against each scenario's own best design, with the value of perfect information and the value
    of planning for scenarios over planning for their mean.
    """
    parameters = _take_design(body, context().instance(instance_id))
    return queue_run(instance_id, body, idempotency_key, "regret", parameters, _today(body, parameters))


@_starts_run("/instances/<instance_id>/frontier", FrontierRequestSchema, needs_body=False)
def frontier(body: Body, instance_id: str, idempotency_key: str | None = None) -> RunAnswer:
    """Trace the frontier between expected cost and risk, or sweep a rule's limit"""
    remembers = body.get("memory") != "off"
    with context().database.read() as session:
        measures = get_args(RiskMeasure) if remembers else ()
        stored = [
            best for each in measures for best in baselines.best_at_each_weight(session, instance_id, each)
        ]
        shown = baselines.shown_designs(session, instance_id) if remembers and "rule" in body else []
    if "rule" in body:
        parameters, known = _take_sweep(body, instance_id, shown)
        stored += known
    else:
        measure = body.get("risk_measure", Options.risk_measure)
        weights = checked_weights(body.pop("risk_weights", None), Options(risk_measure=measure))
        body["risk_weight"] = weights[0]  # whose memory comes first
        parameters = {"risk_weights": weights}
    return queue_run(instance_id, body, idempotency_key, "frontier", parameters, {"elite": stored})


def _take_sweep(body: Body, instance_id: str, shown: list[Body]) -> tuple[Body, list[Body]]:
    """The run's parameters, which name the sites to count unless all do; and elites to start from."""
    instance, rule, group = (
        context().instance(instance_id),
        id_text(body.pop("rule")),
        body.pop("group", None),
    )
    sites = counted_sites(instance, _document(instance_id), rule, None if group is None else id_text(group))
    sweep = checked_sweep(instance, rule, body.pop("limits", None), body.pop("side", None), sites)
    parameters = {"rule": rule, "limits": sweep.limits, "side": sweep.side} | (
        {"sites": sites} if sites else {}
    )
    known = best_known(sweep, instance, shown, body.get("risk_weight", Options.risk_weight))
    return parameters, [Elite.of(design, frozenset(), 0.0).to_document() for design in known]


@_starts_run("/instances/<instance_id>/stress", StressRequestSchema)
def stress(body: Body, instance_id: str, idempotency_key: str | None = None) -> RunAnswer:
    """Stress a design

    Prices it on fresh draws of the instance's forecast: the expected cost with its interval, the tail, the
    service level, who goes short, and how far the plan's own figure was too hopeful.
    """
    asked = int(body.pop("samples", DEFAULT_SAMPLES))
    samples = checked_samples(_document(instance_id), asked, context().settings.limits)
    return _queue_pricing("stress", body, instance_id, idempotency_key, samples=samples)


@_starts_run("/instances/<instance_id>/what-if", WhatIfRequestSchema)
def what_if(body: Body, instance_id: str, idempotency_key: str | None = None) -> RunAnswer:
    """Change an instance, and solve it from its parent's designs

    The changed instance is stored, and is the run's `instance_id`.
    """
    shared, changes, design = (
        context(),
        body.pop("changes"),
        _take_design(body, context().instance(instance_id)),
    )
    with shared.database.read() as session:
        parent = instances.document(session, instance_id)
        packed = b64encode(instances.packed_document(session, instance_id)).decode()
        risk = body.get("risk_weight", Options.risk_weight), body.get("risk_measure", Options.risk_measure)
        elite = [] if body.get("memory") == "off" else baselines.best_elites(session, instance_id, *risk)
    shared.database.end_moment()
    derived = derive(parent, changes, shared.settings.limits)
    prepared = instances.prepare(derived, instance_id)
    parameters = {"parent_id": instance_id, "changes": changes, **design}
    inputs = {"elite": elite, "parent": packed} | _today(body, parameters)
    return queue_run(prepared.id, body, idempotency_key, "what-if", parameters, inputs, prepared)


@_starts_run("/runs/<run_id>/compare", CompareRequestSchema)
@blueprint.conflict("One of the runs has not ended, or has no design.")
def compare(body: Body, run_id: str, idempotency_key: str | None = None) -> RunAnswer:
    """Compare a run with a baseline run

    Edges, sites and modules added and dropped, and the change in each scenario. The runs may be
    on different instances.
    """
    from service.api import reports  # loads SciPy, which few routes need

    baseline_id = body.pop("baseline_run_id")
    with context().database.read() as session:
        instance_id, baseline_instance_id = (
            runs.get(session, each).instance_id for each in (run_id, baseline_id)
        )
        before, after = (baselines.final_solution(session, each) for each in (baseline_id, run_id))
        changes = reports.changes_between(baseline_instance_id, instance_id)
    parameters = {"run_id": run_id, "baseline_run_id": baseline_id}
    inputs = {"before": before, "after": after, "changes": changes}
    return queue_run(instance_id, body | {"memory": "off"}, idempotency_key, "compare", parameters, inputs)
