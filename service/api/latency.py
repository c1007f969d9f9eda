"""The histogram of request times, over all of an API's processes.

It is in memory that they share. prometheus_client would keep it in temporary files, which cleaners remove.
"""

import mmap
import threading
from bisect import bisect_left
from collections.abc import Iterable, Iterator
from http import HTTPStatus

import numpy as np
from prometheus_client.core import HistogramMetricFamily, Metric
from prometheus_client.registry import Collector
from prometheus_client.utils import floatToGoString

from service.api.process_lock import ProcessLock

# Labels must not be the caller's choice.
OTHER_METHOD, UNKNOWN_ROUTE = "other", "unknown"
METHODS = ("GET", "HEAD", "POST", "PUT", "PATCH", "DELETE", "OPTIONS", OTHER_METHOD)

_STATUSES = tuple(status.value for status in HTTPStatus)
_BUCKETS = (0.0025, 0.005, 0.01, 0.025, 0.05, 0.1, 0.25, 0.5, 1, 2.5, 5, 10, 30, np.inf)
_SPARE_PARTS = 2  # for processes that overlap with those they replace


class Latency(Collector):
    """Each process counts in a part of its own, and so never waits. A new one carries on from a lost one."""

    def __init__(self, routes: Iterable[str], processes: int) -> None:
        self._routes = sorted({*routes, UNKNOWN_ROUTE})
        self._owners = [ProcessLock() for _ in range(processes + _SPARE_PARTS)]
        # After the buckets comes the sum.
        shape = len(self._owners), len(METHODS), len(self._routes), len(_STATUSES), len(_BUCKETS) + 1
        self._cells = np.frombuffer(mmap.mmap(-1, 8 * int(np.prod(shape)))).reshape(shape)
        self._part: int | None = None
        self._lock = threading.Lock()

    def observe(self, method: str, route: str, status: int, seconds: float) -> None:
        labels = METHODS.index(method), self._routes.index(route), _STATUSES.index(status)
        with self._lock:
            if self._part is None:
                self._part = next((part for part, owner in enumerate(self._owners) if owner.acquire(0)), 0)
            cells = self._cells[self._part, *labels]
            cells[bisect_left(_BUCKETS, seconds)] += 1
            cells[-1] += seconds

    def collect(self) -> Iterator[Metric]:
        family = HistogramMetricFamily(
            "hedgenet_http_request_duration_seconds",
            "Time taken to answer a request.",
            labels=["method", "route", "status"],
        )
        bounds = [floatToGoString(bound) for bound in _BUCKETS]  # type: ignore[no-untyped-call]
        for method, route, status in np.argwhere(self._cells[..., -1].any(axis=0)):
            cells = self._cells[:, method, route, status].sum(axis=0)
            buckets = list(zip(bounds, cells[:-1].cumsum().tolist(), strict=True))
            family.add_metric(
                [METHODS[method], self._routes[route], str(_STATUSES[status])], buckets, float(cells[-1])
            )
        yield family
