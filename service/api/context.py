"""What the views of one app share."""

from functools import lru_cache

from flask import current_app

from service.api.keyring import Keyring
from service.api.long_polls import LongPolls
from service.api.polls import Polls
from service.broker import Announcer, create_celery
from service.settings import Settings
from service.store import instances
from service.store.database import Database
from solver.model.instance import Instance


class Context:
    def __init__(self, settings: Settings) -> None:
        self.settings = settings
        self.database = Database(settings)
        self.announcer = Announcer(create_celery(settings))
        self.keyring = Keyring(settings.api_keys, self.database)
        self.polls = Polls(self.database)
        self.long_polls = LongPolls(self.database)
        self._cached = lru_cache(maxsize=2)(self._load)

    def instance(self, instance_id: str) -> Instance:
        """A stored instance as arrays. An id always means the same content, so the last few are kept."""
        with self.database.read(begins_moment=False) as session:
            instances.get(session, instance_id)
        return self._cached(instance_id)

    def _load(self, instance_id: str) -> Instance:
        with self.database.read(begins_moment=False) as session:
            packed = instances.packed_document(session, instance_id)
        return instances.unpack(packed)


def context() -> Context:
    found: Context = current_app.extensions["hedgenet"]
    return found
