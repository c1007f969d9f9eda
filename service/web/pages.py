"""Routes for the page, the reference and their files. None needs a key, and none reads the store."""

import base64
import hashlib
import mimetypes

from flask import Blueprint, Response, abort, render_template, request

from service.web import libraries

# Plotly makes empty style elements and fills them through the CSS object model.
_EMPTY_STYLE = f"'sha256-{base64.b64encode(hashlib.sha256(b'').digest()).decode()}'"
_POLICY = (
    "default-src 'none'",
    "script-src 'self'",
    f"style-src 'self' {_EMPTY_STYLE}",
    "img-src 'self' data:",
    "connect-src 'self'",
    "base-uri 'none'",
    "form-action 'none'",
    "frame-ancestors 'none'",
)

# Browsers refuse modules of any other type, and some systems' own tables name another.
mimetypes.add_type("text/javascript", ".js")

blueprint = Blueprint("web", __name__, static_folder="static", template_folder="templates")


@blueprint.get("/")
def page() -> Response:
    return _html(render_template("index.html", taken_ids=libraries.plotly_style_ids()))


@blueprint.get("/docs")
def reference() -> Response:
    return _html(render_template("reference.html"))


@blueprint.get("/static/libraries/<name>")
def library(name: str) -> Response:
    if name not in libraries.FILES:
        abort(404)
    response = Response(mimetype=mimetypes.guess_type(name)[0], headers={"Vary": "Accept-Encoding"})
    if request.accept_encodings["gzip"]:
        response.data, response.content_encoding = libraries.gzipped(name), "gzip"
    else:
        response.data = libraries.content(name)
    response.add_etag()
    response.make_conditional(request)
    return response


def _html(text: str) -> Response:
    return Response(text, headers={"Content-Security-Policy": "; ".join(_POLICY)})
