"""How gunicorn treats clients: each request has a thread of its own, and a slow client is dropped."""

import errno
import json
import logging
import select
import socket
import time
from contextlib import suppress
from http import HTTPStatus
from typing import Any

from gunicorn.http import errors
from gunicorn.workers.gthread import ThreadWorker

from service.api.bodies import SlowClientError
from service.api.problems import MEDIA_TYPE, problem_document

_LEAST_BYTES_PER_SECOND = 1000
_LINGER_SECONDS = 5
_LONGEST_POLL_SECONDS = 10**6
_STAY_MILLISECONDS = 250

log = logging.getLogger(__name__)


class _PacedSocket(socket.socket):
    """Waiting on the client uses up an allowance, and bytes earn it back. So a trickle ends, like a stall."""

    patience: float
    allowance: float

    def recv(self, size: int, flags: int = 0, /) -> bytes:
        while True:
            try:
                data = super().recv(size, flags | socket.MSG_DONTWAIT)
            except BlockingIOError:
                self._wait_for(select.POLLIN)
            else:
                self._earn(len(data))
                return data

    def sendall(self, data: Any, flags: int = 0, /) -> None:
        rest = memoryview(data)
        while rest:
            try:
                sent = self.send(rest, flags | socket.MSG_DONTWAIT)
            except BlockingIOError:
                self._wait_for(select.POLLOUT)
            else:
                self._earn(sent)
                rest = rest[sent:]

    def _wait_for(self, event: int) -> None:
        began, poll = time.monotonic(), select.poll()
        poll.register(self, event)
        is_in_time = self.allowance > 0 and poll.poll(1000 * min(self.allowance, _LONGEST_POLL_SECONDS))
        self.allowance -= time.monotonic() - began
        if not is_in_time:
            log.warning("slow client dropped")
            raise SlowClientError(errno.ECONNRESET, "too slow")  # a code that gunicorn takes quietly

    def _earn(self, size: int) -> None:
        self.allowance = min(self.allowance + size / _LEAST_BYTES_PER_SECOND, self.patience)


class Worker(ThreadWorker):  # type: ignore[misc]
    """Give it as many `threads` as `worker_connections`. They are made as needed."""

    def __init__(self, *arguments: Any, **named: Any) -> None:
        super().__init__(*arguments, **named)
        self.max_keepalived = self.worker_connections // 2

    @classmethod
    def check_config(cls, cfg: Any, log: Any) -> None:
        """gunicorn would warn that no connection can be kept alive."""

    def handle(self, conn: Any) -> Any:
        if not isinstance(conn.sock, _PacedSocket):
            conn.sock = _PacedSocket(fileno=conn.sock.detach())
        while True:
            conn.sock.patience = conn.sock.allowance = self.app.settings.client_timeout_seconds
            stays_open = super().handle(conn)
            if not (stays_open is True and self.alive and _asks_again(conn)):
                break
        if not stays_open:
            _hang_up(conn.sock)
        return stays_open

    def handle_error(self, req: Any, client: socket.socket, addr: Any, exc: BaseException) -> None:
        """Answer what never reached Flask. gunicorn's own answer is HTML, and its log quotes headers."""
        if isinstance(exc, errors.ParseException) and req and getattr(req.body, "failed", False):
            return  # in a body that its route had no use for, and so after the answer
        status, detail = self._refusal(exc)
        if status == HTTPStatus.INTERNAL_SERVER_ERROR:
            log.error("unexpected error", exc_info=exc)
        else:
            log.warning("request refused", extra={"status": status.value, "cause": detail})
        body = json.dumps(problem_document(status, detail))
        head = f"HTTP/1.1 {status.value} {status.phrase}\r\nConnection: close\r\nContent-Type: {MEDIA_TYPE}"
        with suppress(OSError):
            client.sendall(f"{head}\r\nContent-Length: {len(body)}\r\n\r\n{body}".encode())

    def _refusal(self, error: BaseException) -> tuple[HTTPStatus, str]:
        match error:
            case errors.LimitRequestLine():
                return HTTPStatus(414), f"The address is longer than {self.cfg.limit_request_line} bytes."
            case errors.LimitRequestHeaders():
                most, size = self.cfg.limit_request_fields, self.cfg.limit_request_field_size
                return HTTPStatus(431), f"Send at most {most} headers, of at most {size} bytes each."
            case errors.ExpectationFailed():
                return HTTPStatus(417), "`Expect` must be 100-continue, or absent."
            case errors.UnsupportedTransferCoding():
                return HTTPStatus(501), "`Transfer-Encoding` must be chunked, or absent."
            case errors.ParseException():
                return HTTPStatus(400), f"The request is not valid HTTP ({type(error).__name__})."
        return HTTPStatus(500), "The service met an unexpected error. Its log has the cause."


def _asks_again(conn: Any) -> bool:
    """A busy connection keeps its thread: handing it to the loop and back wakes two threads each time."""
    arrival = select.poll()
    arrival.register(conn.sock, select.POLLIN)
    return not conn.parser.unreader.buf.getvalue() and bool(arrival.poll(_STAY_MILLISECONDS))


def _hang_up(client: socket.socket) -> None:
    """Let the client read our answer first. gunicorn would wait for that in the loop that serves everyone."""
    deadline = time.monotonic() + _LINGER_SECONDS
    with client, suppress(OSError):
        client.shutdown(socket.SHUT_WR)
        while (left := deadline - time.monotonic()) > 0:
            client.settimeout(left)
            if not socket.socket.recv(client, 2**16):
                break
