"""The Celery app, and how a run is announced to the workers.

A message only wakes a worker. The database says what is queued, so a message may be lost or sent twice.
"""

import logging
import os
import queue
import threading
from contextlib import suppress
from urllib.parse import parse_qsl, quote, urlencode

from celery import Celery
from kombu.transport import sqlalchemy as embedded_transport
from sqlalchemy.exc import DatabaseError

from service.settings import Settings, SetupError
from service.urls import escape_credentials

TASK_NAME = "hedgenet.run"
_BROKER_FILE = "broker.db"

_REDIS_OPTIONS = {
    "socket_timeout": 5,
    "socket_connect_timeout": 2,
    "socket_keepalive": True,
    "max_retries": 0,
    # We need no redelivery, and an acknowledgement that fails leaves Celery's consumer deaf for good.
    "ack_emulation": False,
}

# Set on the class, because this transport hands its options to SQLAlchemy, which refuses this one.
embedded_transport.Transport.polling_interval = 0.1

_TLS_DEFAULTS = {"ssl_cert_reqs": "required"}  # kombu would accept any certificate

log = logging.getLogger(__name__)


def create_celery(settings: Settings) -> Celery:
    url = _broker_url(settings)
    # These are meant for some other program, and Celery would put them above what we tell it.
    for name in [name for name in os.environ if name.startswith("CELERY_")]:
        del os.environ[name]
    app = Celery("hedgenet", broker=url, set_as_current=False)
    app.conf.update(
        broker_transport_options={} if url.startswith("sqla+") else _REDIS_OPTIONS,
        broker_connection_retry_on_startup=True,
        broker_connection_max_retries=None,
        broker_channel_error_retry=True,
        task_default_queue=settings.queue,
        task_ignore_result=True,
        task_publish_retry=False,
        worker_enable_remote_control=False,
        worker_hijack_root_logger=False,
        worker_prefetch_multiplier=1,
    )
    return app


def _broker_url(settings: Settings) -> str:
    url = escape_credentials(settings.broker_url)
    if not url:
        settings.data_dir.mkdir(parents=True, exist_ok=True)
        return f"sqla+sqlite:///{quote(str(settings.data_dir.resolve() / _BROKER_FILE))}"
    if not url.startswith(("redis://", "rediss://", "redis+socket://", "sqla+")):
        raise SetupError("HEDGENET_BROKER_URL must start with redis:// or rediss://, or be left unset")
    if url.startswith("rediss://"):
        address, _, query = url.partition("?")
        return f"{address}?{urlencode(_TLS_DEFAULTS | dict(parse_qsl(query)))}"
    return url


def reset_embedded_broker(settings: Settings) -> None:
    """Create its tables, which two processes cannot do at once, and drop its messages: it keeps them all."""
    if settings.broker_url:
        return
    try:
        with create_celery(settings).connection_for_write() as connection:
            connection.default_channel.queue_purge(settings.queue)  # type: ignore[attr-defined]
    except DatabaseError as error:
        raise SetupError(
            f"cannot use the embedded broker, {settings.data_dir / _BROKER_FILE}: {error.orig}. "
            "It holds no runs, so a damaged one can be deleted while the service is stopped."
        ) from None


class Announcer:
    """Publishes from a thread of its own, so that a dead or silent broker holds nobody up."""

    def __init__(self, celery: Celery) -> None:
        self._celery = celery
        self._waiting: queue.Queue[str] = queue.Queue(maxsize=1000)
        self._starting = threading.Lock()
        self._thread: threading.Thread | None = None

    def announce(self, run_id: str) -> None:
        """Call this after the commit. If the message goes missing, an idle worker sends another."""
        with self._starting:
            if self._thread is None:  # not earlier: gunicorn forks after it has made the app
                self._thread = threading.Thread(target=self._publish, name="announcer", daemon=True)
                self._thread.start()
        with suppress(queue.Full):
            self._waiting.put_nowait(run_id)

    def _publish(self) -> None:
        while True:
            run_id = self._waiting.get()
            try:
                self._celery.send_task(TASK_NAME, args=[run_id], retry=False)
            except Exception as error:  # each transport has errors of its own
                log.warning("broker unreachable", extra={"run_id": run_id, "cause": str(error)})
                with suppress(queue.Empty):  # each would wait for its own time-out
                    while True:
                        self._waiting.get_nowait()
