"""Who may call, for what and how often. Without keys, only this machine's own programs and pages may."""

import ipaddress
import math
from collections.abc import Callable
from urllib.parse import urlsplit

from flask import Response, request

from service import logs
from service.api.context import context
from service.api.problems import problem
from service.api.rate_limit import RateLimiter
from service.settings import Settings, SetupError
from service.store import teams
from service.store.database import UNAVAILABLE
from service.store.teams import ANYONE, Caller

_PROBES = ("/healthz", "/readyz")  # an orchestrator calls these by a container's address
_PUBLIC_PATHS = ("/", "/docs", "/openapi.json", *_PROBES)


def is_public(path: str) -> bool:
    return path in _PUBLIC_PATHS or path.startswith("/static/")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def role_for(method: str, path: str) -> str:
    """The least role that may send this request."""
    if path == "/v1/keys" or path.startswith("/v1/keys/"):
        return "admin"
    return "viewer" if method.upper() in ("GET", "HEAD", "OPTIONS") else "planner"


def check_exposure(settings: Settings, host: str, has_named_keys: Callable[[], bool] = lambda: False) -> None:
    """Refuse to listen beyond this machine with no keys, unless told to."""
    if not (settings.api_keys or settings.allow_no_keys or is_loopback(host) or has_named_keys()):
        raise SetupError(
            f"listening on {host or 'all addresses'} with no keys would let anyone in. "
            "Run `hedgenet keys add` or set HEDGENET_API_KEYS; "
            "or set HEDGENET_ALLOW_NO_KEYS=true if something else guards the port."
        )


def key_holder() -> Caller | None:
    """Whose key the present request carries."""
    scheme, _, token = request.headers.get("Authorization", "").partition(" ")
    is_bearer = scheme.lower() == "bearer"
    return context().keyring.holder(token.strip().encode("latin-1", "replace")) if is_bearer else None


def key_refusal() -> Response:
    refusal = problem(401, "Send a valid key as `Authorization: Bearer KEY`.")
    refusal.headers["WWW-Authenticate"] = "Bearer"
    return refusal


class Guard:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._allowed_hosts = {host.lower().strip("[]") for host in settings.allowed_hosts}
        self._limiter = RateLimiter(settings.max_requests_per_minute)

    def check(self) -> Response | None:
        """The refusal of the present request, if any. Otherwise the store then works for its caller."""
        path = request.path
        if "\0" in path:
            return problem(404, "No address holds a NUL character.")
        if is_public(path):
            fault = None if path in _PROBES else self._foreign_header()
            return _foreign_refusal(fault) if fault and not context().keyring.is_needed() else None
        holder, needs_key = _identify()
        if not needs_key and (fault := self._foreign_header()):
            return _foreign_refusal(fault)
        caller = holder or ANYONE
        if holder is not None:
            logs.name_caller(caller.name, caller.team)
        if wait := self._limiter.wait_for(f"{caller.team}/{caller.name or request.remote_addr}"):
            limit = f"{self._settings.max_requests_per_minute} requests a minute"
            detail = f"You are past the limit of {limit} (HEDGENET_MAX_REQUESTS_PER_MINUTE)."
            return problem(429, detail, retry_after=math.ceil(wait))
        if needs_key and holder is None:
            return key_refusal()
        if not caller.may_act_as(role := role_for(request.method, path)):
            return problem(
                403, f"This needs a key with the role {role}, and you have the role {caller.role}."
            )
        teams.caller.set(caller)
        return None

    def _foreign_header(self) -> str | None:
        """Without keys, any web page that the user opens could otherwise call the service."""
        host, origin = request.headers.get("Host", "localhost").lower(), request.headers.get("Origin")
        name = _host_name(f"//{host}")
        if not (is_loopback(name) or name in self._allowed_hosts):
            return "The Host header names a host that this service does not answer to."
        if origin is None or origin.lower() in (f"http://{host}", f"https://{host}"):
            return None
        return None if _host_name(origin) in self._allowed_hosts else "The request comes from another origin."


def _identify() -> tuple[Caller | None, bool]:
    """The holder of the request's key, and whether the service needs keys."""
    keyring = context().keyring
    try:
        holder = key_holder()
        return holder, holder is not None or keyring.is_needed()
    except UNAVAILABLE:
        if request.path != "/metrics" or keyring.known_to_be_needed:
            raise
        return None, False  # the metrics are to report this very outage, and hold no stored data meanwhile


def _foreign_refusal(fault: str) -> Response:
    return problem(403, f"{fault} Set HEDGENET_API_KEYS, or list it in HEDGENET_ALLOWED_HOSTS.")


def _host_name(url: str) -> str:
    try:
        return "" if "@" in url else urlsplit(url).hostname or ""
    except ValueError:
        return ""
