"""Where webhooks may go. Checked when a run is submitted, and again before each delivery."""

from collections.abc import Sequence

import httpx


def target_fault(address: str, allowed_hosts: Sequence[str]) -> str | None:
    """Why nothing may be sent to this address, or None. The list holds `host` or `host:port` entries."""
    if not allowed_hosts:
        return "Webhooks are off: the operator has not set HEDGENET_WEBHOOK_HOSTS."
    try:
        url = httpx.URL(address)  # the parser that will send it, so that both see the same host
        host = url.raw_host.decode().lower()
    except (httpx.InvalidURL, ValueError):
        return "Not a valid URL."
    if url.scheme not in ("http", "https") or not host:
        return "Must be an http or https URL."
    if url.userinfo:
        return "Must not hold a user name or password."
    name = f"[{host}]" if ":" in host else host
    port = url.port if url.port is not None else {"http": 80, "https": 443}[url.scheme]
    if not 0 < port < 65536:
        return "Not a valid port."
    if {name, f"{name}:{port}"}.isdisjoint(entry.lower() for entry in allowed_hosts):
        return f"The host {name}:{port} is not in the operator's HEDGENET_WEBHOOK_HOSTS."
    return None
