"""The service's settings. Each field is read from the variable `HEDGENET_<FIELD>`.

A field that is kept out of `repr` is a secret, and may come from the file `HEDGENET_<FIELD>_FILE`.
"""

import base64
import math
import os
import re
from collections.abc import Mapping
from dataclasses import KW_ONLY, dataclass, field, fields
from pathlib import Path
from typing import Any

from solver.formats.limits import Limits

_TRUTH = {"true": True, "yes": True, "1": True, "false": False, "no": False, "0": False}
_LOG_LEVELS = ("DEBUG", "INFO", "WARNING", "ERROR")
PATH_PREFIX = re.compile(r"(/[\w~-][\w.~-]*)*/?", re.ASCII)


class SetupError(Exception):
    """The service cannot start as it is set up; the message says what to change."""


@dataclass(frozen=True)
class Settings:
    data_dir: Path = Path(".hedgenet")
    database_url: str = field(default="", repr=False)  # empty: SQLite in `data_dir`
    broker_url: str = field(default="", repr=False)  # empty: the embedded broker in `data_dir`
    queue: str = "hedgenet"
    log_level: str = "INFO"

    api_keys: tuple[str, ...] = field(default=(), repr=False)
    allow_no_keys: bool = False
    allowed_hosts: tuple[str, ...] = ()
    api_processes: int = 2

    limits: Limits = field(default_factory=Limits)  # on an instance; read from `HEDGENET_MAX_<LIMIT>`
    max_time_limit: float = 86_400.0
    max_threads: int = 16
    max_queued_runs: int = 10_000
    max_requests_per_minute: int = 60_000
    max_memory_mb: int = 8192

    max_attempts: int = 3
    lease_seconds: float = 30.0
    sweep_seconds: float = 2.0
    hang_seconds: float = 120.0
    startup_seconds: float = 900.0

    webhook_hosts: tuple[str, ...] = ()
    webhook_secret: str = field(default="", repr=False)
    webhook_attempts: int = 12
    webhook_backoff_seconds: float = 10.0

    _: KW_ONLY  # the order of the fields above is released
    database_timeout_seconds: float = 10.0
    path_prefix: str = ""
    client_timeout_seconds: float = 20.0
    upload_memory_mb: int = 1024
    quick_lane: bool = True

    def __post_init__(self) -> None:
        if self.log_level.upper() not in _LOG_LEVELS:
            raise SetupError(f"HEDGENET_LOG_LEVEL must be one of {', '.join(_LOG_LEVELS)}")
        if not PATH_PREFIX.fullmatch(self.path_prefix):
            raise SetupError(f"HEDGENET_PATH_PREFIX must be a path such as /plan, not {self.path_prefix!r}")
        if self.webhook_hosts and not _is_signing_secret(self.webhook_secret):
            raise SetupError(
                "HEDGENET_WEBHOOK_HOSTS needs HEDGENET_WEBHOOK_SECRET: "
                "whsec_ and then at least 24 random bytes in base64"
            )

    @classmethod
    def from_environment(cls, environment: Mapping[str, str] = os.environ) -> "Settings":
        """Read the settings; a variable that is empty counts as unset."""
        limits = {limit.name: limit_variable(limit.name) for limit in fields(Limits)}
        own = {item.name: f"HEDGENET_{item.name.upper()}" for item in fields(cls) if item.name != "limits"}
        environment = {**environment, **_secrets_from_files(environment)}
        return cls(limits=Limits(**_read(Limits(), limits, environment)), **_read(cls(), own, environment))


def limit_variable(name: str) -> str:
    return f"HEDGENET_MAX_{name.removeprefix('max_').upper()}"


def _secrets_from_files(environment: Mapping[str, str]) -> dict[str, str]:
    """A file wins over its variable, to which Compose gives a default."""
    secrets = {}
    for item in fields(Settings):
        variable = f"HEDGENET_{item.name.upper()}"
        if item.repr or not (path := environment.get(f"{variable}_FILE", "").strip()):
            continue
        try:
            text = Path(path).expanduser().read_text(encoding="utf-8-sig").strip()
        except (OSError, UnicodeError) as error:
            cause = getattr(error, "strerror", "not UTF-8 text")
            raise SetupError(f"{variable}_FILE: cannot read {path}: {cause}") from None
        if not text:  # taken as unset, it would drop the keys or switch to another database
            raise SetupError(f"{variable}_FILE: {path} is empty")
        secrets[variable] = ("," if isinstance(item.default, tuple) else "").join(text.splitlines())
    return secrets


def _read(defaults: object, variables: dict[str, str], environment: Mapping[str, str]) -> dict[str, Any]:
    return {
        name: _parse(variable, text, getattr(defaults, name))
        for name, variable in variables.items()
        if (text := environment.get(variable, "").strip())
    }


def _parse(variable: str, text: str, default: object) -> Any:
    if isinstance(default, bool):
        if text.lower() not in _TRUTH:
            raise SetupError(f"{variable} must be true or false, not {text!r}")
        return _TRUTH[text.lower()]
    if isinstance(default, int | float):
        return _positive(variable, text, whole=isinstance(default, int))
    if isinstance(default, tuple):
        items = tuple(item.strip() for item in text.split(",") if item.strip())
        if not items:
            raise SetupError(f"{variable} holds only commas")
        return items
    return Path(text).expanduser() if isinstance(default, Path) else text


def _positive(variable: str, text: str, whole: bool) -> float:
    try:
        number = int(text) if whole else float(text)
    except ValueError:
        number = 0
    if not 0 < number < math.inf:
        raise SetupError(f"{variable} must be a {'whole ' if whole else ''}number above 0, not {text!r}")
    return number


def _is_signing_secret(secret: str) -> bool:
    try:
        return len(base64.b64decode(secret.removeprefix("whsec_"), validate=True)) >= 24
    except ValueError:
        return False
