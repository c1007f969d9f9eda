"""The histogram of request times, over all of an API's processes.

It is in memory that they share. prometheus_client would keep it in temporary files, which cleaners remove.
"""

import mmap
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
_LOCK_SECONDS = 0.05


class Latency(Collector):
    def __init__(self, routes: Iterable[str]) -> None:
        self._routes = sorted({*routes, UNKNOWN_ROUTE})
        shape = len(METHODS), len(self._routes), len(_STATUSES), len(_BUCKETS) + 1  # the last is the sum
        self._cells = np.frombuffer(mmap.mmap(-1, 8 * int(np.prod(shape)))).reshape(shape)
        self._lock = ProcessLock()

    def observe(self, method: str, route: str, status: int, seconds: float) -> None:
        cells = self._cells[METHODS.index(method), self._routes.index(route), _STATUSES.index(status)]
        is_locked = self._lock.acquire(_LOCK_SECONDS)  # no request waits longer for the sake of a count
        cells[bisect_left(_BUCKETS, seconds)] += 1
        cells[-1] += seconds
        if is_locked:
            self._lock.release()

    def collect(self) -> Iterator[Metric]:
        family = HistogramMetricFamily(
            "hedgenet_http_request_duration_seconds",
            "Time taken to answer a request.",
            labels=["method", "route", "status"],
        )
        bounds = [floatToGoString(bound) for bound in _BUCKETS]  # type: ignore[no-untyped-call]
        for method, route, status in np.argwhere(self._cells[..., -1]):
            cells = self._cells[method, route, status]
            buckets = list(zip(bounds, cells[:-1].cumsum().tolist(), strict=True))
            family.add_metric(
                [METHODS[method], self._routes[route], str(_STATUSES[status])], buckets, float(cells[-1])
            )
        yield family
