"""The app factory."""

from importlib.metadata import version

import flask_smorest
from flask import Flask, Response, jsonify, request

from service.api import (
    downloads,
    drawing,
    hooks,
    instances,
    keys,
    memory,
    operations,
    questions,
    results,
    runs,
)
from service.api.admission import Admission
from service.api.blueprint import CommonAnswers
from service.api.context import Context
from service.api.examples import Examples
from service.api.guard import Guard
from service.api.latency import Latency
from service.api.metrics import Metrics
from service.api.prefix import under_prefix
from service.api.problems import register_problems
from service.api.schemas.common import ProblemSchema
from service.settings import Settings
from service.store.readiness import Readiness
from service.web import pages

RESOURCES = (
    instances.blueprint,
    runs.blueprint,
    results.blueprint,
    questions.blueprint,
    downloads.blueprint,
    drawing.blueprint,
    memory.blueprint,
    keys.blueprint,
    operations.blueprint,
)

_DESCRIPTION = (
    "Which links should we build, when we don't yet know demand or costs? Store an instance, start a run on "
    "it, poll the run and fetch its solution.\n\n"
    "To try it, send the ready-made body of `POST /v1/instances` first. The other routes already name that "
    "instance. Where one asks for a run, paste the `id` of a run that you have started."
)


class _Api(flask_smorest.Api):  # type: ignore[misc]
    DEFAULT_ERROR_RESPONSE_NAME = None

    def _register_error_handlers(self) -> None:
        register_problems(self._app)

    def _register_responses(self) -> None:
        self.spec.components.schema("Problem", schema=ProblemSchema)

    def _openapi_json(self) -> Response:
        servers = {"servers": [{"url": request.script_root}]} if request.script_root else {}
        return jsonify(self.spec.to_dict() | servers)

    def _register_pagination_header(self) -> None:
        """Our lists page by cursor, not by flask-smorest's header."""


def create_app(settings: Settings) -> Flask:
    """Connects to nothing yet, so the app can be made before a fork and while the database is down."""
    app = Flask("hedgenet", static_folder=None)
    app.json.sort_keys = False  # type: ignore[attr-defined]
    app.url_map.merge_slashes = False
    app.config.update(
        API_TITLE="Hedgenet",
        API_VERSION=version("hedgenet"),
        OPENAPI_VERSION="3.1.0",
        OPENAPI_URL_PREFIX="/",
        API_SPEC_OPTIONS={"info": {"description": _DESCRIPTION}, "security": [{"key": []}, {}]},
    )
    app.extensions["hedgenet"] = shared = Context(settings)
    app.extensions["hedgenet.admission"] = Admission(settings)
    app.extensions["hedgenet.readiness"] = Readiness(shared.database)
    app.wsgi_app = under_prefix(app.wsgi_app, settings.path_prefix)  # type: ignore[method-assign, assignment]
    app.before_request(hooks.begin_request)
    app.before_request(Guard(settings).check)
    app.before_request(hooks.make_way)
    app.after_request(hooks.end_request)
    app.teardown_request(hooks.forget_request)

    api = _Api(app, spec_kwargs={"extra_plugins": [CommonAnswers(), Examples()]})
    scheme = {"type": "http", "scheme": "bearer", "description": "Needed where the operator has set keys."}
    api.spec.components.security_scheme("key", scheme)
    for resource in RESOURCES:
        api.register_blueprint(resource)
    app.register_blueprint(pages.blueprint)
    latency = Latency((rule.rule for rule in app.url_map.iter_rules()), settings.api_processes)
    app.extensions["hedgenet.metrics"] = Metrics(shared.database, latency)
    return app
