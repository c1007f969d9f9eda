"""Who may call: keys, or without them only this machine's own programs and pages; and how often."""

import hashlib
import hmac
import ipaddress
import math
from urllib.parse import urlsplit

from flask import Response, request

from service.api.problems import problem
from service.api.rate_limit import RateLimiter
from service.settings import Settings, SetupError

_PUBLIC_PATHS = ("/", "/docs", "/healthz", "/readyz", "/openapi.json")


def is_public(path: str) -> bool:
    return path in _PUBLIC_PATHS or path.startswith("/static/")


def is_loopback(host: str) -> bool:
    try:
        return ipaddress.ip_address(host).is_loopback
    except ValueError:
        return host.lower() == "localhost"


def check_exposure(settings: Settings, host: str) -> None:
    """Refuse to listen beyond this machine with no keys, unless told to."""
    if not (settings.api_keys or settings.allow_no_keys or is_loopback(host)):
        raise SetupError(
            f"listening on {host or 'all addresses'} with no keys would let anyone in. "
            "Set HEDGENET_API_KEYS, or HEDGENET_ALLOW_NO_KEYS=true if something else guards the port."
        )


class Guard:
    def __init__(self, settings: Settings) -> None:
        self._settings = settings
        self._digests = [_digest(key.encode()) for key in settings.api_keys]
        self._allowed_hosts = {host.lower().strip("[]") for host in settings.allowed_hosts}
        self._limiter = RateLimiter(settings.max_requests_per_minute)

    def check(self) -> Response | None:
        """The refusal of the present request, if any."""
        if not self._digests and (fault := self._foreign_header()):
            return problem(403, f"{fault} Set HEDGENET_API_KEYS, or list it in HEDGENET_ALLOWED_HOSTS.")
        if "\0" in request.path:
            return problem(404, "No address holds a NUL character.")
        if is_public(request.path):
            return None
        key = self._key_number()
        if wait := self._limiter.wait_for(f"address {request.remote_addr}" if key is None else f"key {key}"):
            limit = f"{self._settings.max_requests_per_minute} requests a minute"
            detail = f"You are past the limit of {limit} (HEDGENET_MAX_REQUESTS_PER_MINUTE)."
            return problem(429, detail, retry_after=math.ceil(wait))
        if self._digests and key is None:
            refusal = problem(401, "Send a valid key as `Authorization: Bearer KEY`.")
            refusal.headers["WWW-Authenticate"] = "Bearer"
            return refusal
        return None

    def _key_number(self) -> int | None:
        scheme, _, token = request.headers.get("Authorization", "").partition(" ")
        # Digests are all one length and all are compared, so the time taken says nothing about any key.
        given = _digest(token.strip().encode("latin-1", "replace"))
        matches = [hmac.compare_digest(given, digest) for digest in self._digests]
        return matches.index(True) if scheme.lower() == "bearer" and any(matches) else None

    def _foreign_header(self) -> str | None:
        """Without keys, any web page that the user opens could otherwise call the service."""
        host, origin = request.headers.get("Host", "localhost").lower(), request.headers.get("Origin")
        name = _host_name(f"//{host}")
        if not (is_loopback(name) or name in self._allowed_hosts):
            return "The Host header names a host that this service does not answer to."
        if origin is None or origin.lower() in (f"http://{host}", f"https://{host}"):
            return None
        return None if _host_name(origin) in self._allowed_hosts else "The request comes from another origin."


def _digest(key: bytes) -> bytes:
    return hashlib.sha256(key).digest()


def _host_name(url: str) -> str:
    try:
        return "" if "@" in url else urlsplit(url).hostname or ""
    except ValueError:
        return ""
