"""Status polls beside a solve."""

import re
import selectors
import socket
import time
from collections import deque
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np

from benchmarks.operations.rows import Row
from benchmarks.operations.stage import on_servers, warm
from tests.samples import hard

RATE, SECONDS, ROUNDS, CONNECTIONS, LONG_POLLS = 600, 10, 5, 20, 300

_LENGTH = re.compile(rb"content-length: (\d+)", re.IGNORECASE)


def measure(directory: Path, scale: float) -> Iterator[Row]:
    seconds = SECONDS * scale
    with on_servers(directory) as (service, _, _), ExitStack() as waiters:
        key = service.run("keys", "add", "poller", "--team=default").stdout.strip()
        service.sign_in(key)
        warm(service.start_worker())
        run = service.client.submit(hard(), time_limit=3600, memory="off")
        service.wait_for_design(run.id)
        path = f"/v1/runs/{run.id}"
        poll(service.port, path, key, RATE / 2, seconds=1)  # opens the database connections
        rounds = [poll(service.port, path, key, RATE, seconds) for _ in range(ROUNDS)]
        _, peer = poll(service.port, "/healthz", key, RATE, seconds)
        for _ in range(LONG_POLLS):
            waiter = waiters.enter_context(socket.create_connection(("127.0.0.1", service.port)))
            waiter.sendall(_request(f"{path}?wait=60", key))
            time.sleep(0.01)
        crowded = poll(service.port, path, key, RATE / 2, seconds)
        assert service.client.cancel(run.id).status == "running"
    rates, slowest = zip(*rounds, strict=True)
    yield Row(
        f"Status polls with a named key, for {seconds:g} s while a solve runs; {ROUNDS} rounds",
        f"{RATE} a second, p99 under 100 ms, each time",
        f"at least {min(rates):.0f} a second; p99 {', '.join(f'{p99:.0f}' for p99 in slowest)} ms "
        f"(`/healthz`: {peer:.0f} ms)",
        min(rates) >= 0.99 * RATE and max(slowest) < 100,
    )
    yield Row(
        f"The same at {RATE // 2} a second, beside {LONG_POLLS} long polls",
        "p99 under 100 ms",
        f"p99 {crowded[1]:.0f} ms",
        crowded[1] < 100,
    )


def poll(port: int, path: str, key: str, rate: float, seconds: float) -> tuple[float, float]:
    """Requests a second, and the p99 in ms. Latency counts from when a request was due, not sent.

    One thread on bare sockets, since this load shares the cores with what it measures.
    """
    request, total, sent, latencies = _request(path, key), round(rate * seconds), 0, []
    with ExitStack() as stack, selectors.DefaultSelector() as selector:
        address = ("127.0.0.1", port)
        free = deque(stack.enter_context(socket.create_connection(address)) for _ in range(CONNECTIONS))
        for connection in free:
            selector.register(connection, selectors.EVENT_READ)
        pending: dict[object, tuple[float, bytearray]] = {}
        began = time.perf_counter()
        while len(latencies) < total:
            while sent < total and free and (due := began + sent / rate) <= time.perf_counter():
                pending[free[0]] = due, bytearray()
                free.popleft().sendall(request)
                sent += 1
            pause = began + sent / rate - time.perf_counter() if sent < total and free else 1.0
            for ready, _ in selector.select(max(pause, 0)):
                due, answer = pending[ready.fileobj]
                chunk = ready.fileobj.recv(65536)
                assert chunk, "the API closed a connection"
                answer += chunk
                head, found, body = answer.partition(b"\r\n\r\n")
                if found and len(body) == int(_LENGTH.search(head)[1]):
                    assert head.startswith(b"HTTP/1.1 200"), answer
                    latencies.append(time.perf_counter() - due)
                    free.append(ready.fileobj)
        return total / (time.perf_counter() - began), 1000 * float(np.percentile(latencies, 99))


def _request(path: str, key: str) -> bytes:
    return f"GET {path} HTTP/1.1\r\nHost: 127.0.0.1\r\nAuthorization: Bearer {key}\r\n\r\n".encode()
