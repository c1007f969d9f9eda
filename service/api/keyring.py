"""Whose key a request carries: one of HEDGENET_API_KEYS, or a named key from the database."""

import math
import threading
import time

from service.store import keys
from service.store.database import Database
from service.store.teams import DEFAULT_TEAM, Caller

_TRUSTED_SECONDS = 1.0  # how long an answer of the database holds, so that a poll costs one query and not two
_STALE_SECONDS = 2.0  # and how long while another request is asking


class Keyring:
    """Keys are looked up by their digests, so the time taken says nothing about any key."""

    def __init__(self, configured: tuple[str, ...], database: Database) -> None:
        self._database = database
        self._configured = {
            keys.digest(key.encode()): Caller(f"HEDGENET_API_KEYS[{number}]", DEFAULT_TEAM)
            for number, key in enumerate(configured, start=1)
        }
        self._confirmed: dict[str, tuple[Caller, float]] = {}
        self._renewing = threading.Lock()
        self._none_added_at = -math.inf
        self.known_to_be_needed = bool(configured)

    def holder(self, secret: bytes) -> Caller | None:
        digest, moment = keys.digest(secret), time.monotonic()
        if digest in self._configured or not secret.startswith(keys.PREFIX.encode()):
            return self._configured.get(digest)
        caller, confirmed_at = self._confirmed.get(digest, (None, -math.inf))
        if moment - confirmed_at <= _TRUSTED_SECONDS:
            return caller
        if not self._renewing.acquire(blocking=False):
            # Or every request in flight would ask at once, each on a connection of its own.
            return caller if moment - confirmed_at <= _STALE_SECONDS else self._look_up(digest, moment)
        try:
            return self._look_up(digest, moment)
        finally:
            self._renewing.release()

    def _look_up(self, digest: str, moment: float) -> Caller | None:
        with self._database.read() as session:
            caller = keys.holder(session, digest)
        if caller is None:
            self._confirmed.pop(digest, None)
        else:
            self._confirmed[digest], self.known_to_be_needed = (caller, moment), True
        return caller

    def is_needed(self) -> bool:
        moment = time.monotonic()
        if not self.known_to_be_needed and moment - self._none_added_at > _TRUSTED_SECONDS:
            with self._database.read() as session:
                if keys.ever_added(session):
                    self.known_to_be_needed = True
            self._none_added_at = moment
        return self.known_to_be_needed
