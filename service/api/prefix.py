"""Serving under a path, such as /plan, behind a proxy."""

from collections.abc import Iterable
from wsgiref.types import StartResponse, WSGIApplication, WSGIEnvironment

from service.settings import PATH_PREFIX


def under_prefix(app: WSGIApplication, configured: str) -> WSGIApplication:
    """The prefix is the setting, or else `X-Forwarded-Prefix`. The proxy may strip it from paths, or not.

    The header needs no trust: it can only name a path on this host, in the answer to whoever sent it.
    """

    def prefixed(environ: WSGIEnvironment, start_response: StartResponse) -> Iterable[bytes]:
        given = configured or environ.get("HTTP_X_FORWARDED_PREFIX")
        if given and PATH_PREFIX.fullmatch(given):
            prefix, path = given.rstrip("/"), environ["PATH_INFO"]
            environ["SCRIPT_NAME"] = prefix
            if f"{path}/".startswith(f"{prefix}/"):
                environ["PATH_INFO"] = path.removeprefix(prefix)
        return app(environ, start_response)

    return prefixed
