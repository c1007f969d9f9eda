"""The client. Every call is safe to repeat, so each one is retried while the service is away or busy."""

import gzip
import json
import math
import random
import time
import uuid
from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, Self, Unpack, cast
from urllib.parse import quote

import httpx

from service.client.questions import Questions
from service.client.types import (
    ApiError,
    ClientError,
    Document,
    InstanceSummary,
    Run,
    RunOptions,
    Solution,
    UnreachableError,
)

_RETRIED = (429, 502, 503, 504)
_GZIP_FROM_BYTES = 100_000
_LONG_POLL_SECONDS = 25.0  # proxies commonly give up after 30 or 60


class Client(Questions):
    """`retry_seconds` is how long one call keeps trying; `timeout` is how long one try may stay silent."""

    def __init__(
        self, url: str, api_key: str | None = None, retry_seconds: float = 60.0, timeout: float = 120.0
    ) -> None:
        if not url.lower().startswith(("http://", "https://")):
            raise ClientError("the service's URL must start with http:// or https://")
        api_key = (api_key or "").strip()
        if not api_key.isprintable():
            raise ClientError("the key must not hold control characters")
        self.retry_seconds = retry_seconds
        self._hold_seconds = min(_LONG_POLL_SECONDS, timeout / 2)
        headers = {b"Authorization": f"Bearer {api_key}".encode()} if api_key else {}
        try:
            self._http = httpx.Client(
                base_url=url, headers=headers, timeout=httpx.Timeout(timeout, connect=5)
            )
        except (httpx.InvalidURL, ValueError) as error:
            raise ClientError(f"the service's URL is not valid: {error}") from None

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.close()

    def close(self) -> None:
        self._http.close()

    def submit(
        self, document: Mapping[str, Any], idempotency_key: str | None = None, **options: Unpack[RunOptions]
    ) -> Run:
        """Store an instance and start a run on it."""
        return self.start(self.add_instance(document).id, idempotency_key, **options)

    def add_instance(self, document: Mapping[str, Any]) -> InstanceSummary:
        return InstanceSummary.from_document(self.call("POST", "/v1/instances", document))

    def start(
        self, instance_id: str, idempotency_key: str | None = None, **options: Unpack[RunOptions]
    ) -> Run:
        """Start a run. Give a key of your own to make this safe to repeat after your program restarts."""
        path = f"/v1/instances/{quote(instance_id, safe='')}/runs"
        return Run.from_document(self.call("POST", path, options, idempotency_key=idempotency_key))

    def run(self, run_id: str) -> Run:
        return Run.from_document(self.call("GET", _run_path(run_id)))

    def wait(
        self, run_id: str, on_progress: Callable[[Run], None] | None = None, timeout: float = math.inf
    ) -> Run:
        """Wait until the run has ended in any way. After `timeout` seconds: TimeoutError, and it runs on."""
        began, hold = time.monotonic(), 0.0 if on_progress else self._hold_seconds
        headers: dict[str, str] = {}
        while True:
            asked_at = time.monotonic()
            hold = round(max(min(hold, began + timeout - asked_at), 0.0), 3)
            response = self._send("GET", _run_path(run_id), headers=headers, params={"wait": hold})
            if response.status_code != 304:
                run = Run.from_document(_document(response))
                if on_progress:
                    on_progress(run)
                    if "ETag" in response.headers:  # then any change ends a wait, and not only the run's end
                        headers = {"If-None-Match": response.headers["ETag"]}
                if run.ended:
                    return run
            moment, hold = time.monotonic(), self._hold_seconds
            if (waited := moment - began) >= timeout:
                raise TimeoutError(f"{run_id} has not ended after {timeout:g} s")
            # A busy service answers at once. Then long runs are polled at the pace that it asks for.
            pace = min(0.05 + waited / 10, _retry_after(response) or 1.0)
            time.sleep(max(min(asked_at + pace - moment, timeout - waited), 0.0))

    def rename(self, run_id: str, name: str | None) -> Run:
        return Run.from_document(self.call("PATCH", _run_path(run_id), {"name": name}))

    def cancel(self, run_id: str) -> Run:
        return Run.from_document(self.call("POST", f"{_run_path(run_id)}/cancel"))

    def solution(self, run_id: str) -> Solution:
        return cast(Solution, self.call("GET", f"{_run_path(run_id)}/solution"))

    def flows(self, run_id: str, scenario: str | None = None) -> Document:
        query = {} if scenario is None else {"scenario": scenario}
        return self.call("GET", f"{_run_path(run_id)}/flows", query=query)

    def result(self, run_id: str) -> Document:
        """The answer to a question, or the answer so far."""
        return self.call("GET", f"{_run_path(run_id)}/result")

    def export(self, run_id: str, format: str = "xlsx", table: str | None = None) -> bytes:
        """What a run has found, as `xlsx`, a `zip` of CSV files, one `csv` table, or `geojson`."""
        query = {"format": format} | ({} if table is None else {"table": table})
        return self._send("GET", f"{_run_path(run_id)}/export", params=query).content

    def template(self, format: str = "xlsx") -> bytes:
        return self._send("GET", "/v1/template", params={"format": format}).content

    def upload(
        self,
        files: Mapping[str, bytes],
        encoding: str | None = None,
        *,
        map: Sequence[str] = (),
        ignore: Sequence[str] = (),
        **settings: str | float | bool | None,
    ) -> InstanceSummary:
        """Store an instance from files, given as name and content.

        The rest says how to read tables, as in `map=["Opex=unit_cost"], decimal="comma", cost_per_km=0.1`.
        """
        parts = [("files", item) for item in files.items()]
        stated = [f"{name}={value}" for name, value in settings.items() if value is not None]
        given = {"encoding": encoding, "map": map, "ignore": ignore, "setting": stated}
        query = {name: value for name, value in given.items() if value}
        response = self._send("POST", "/v1/instances", files=parts, params=query)
        return InstanceSummary.from_document(_document(response))

    def events(self, run_id: str, after: int = 0) -> Iterator[Document]:
        """The run's events so far, oldest first."""
        while items := self.call("GET", f"{_run_path(run_id)}/events", query={"after": after})["items"]:
            yield from items
            after = items[-1]["id"]

    def call(
        self,
        method: str,
        path: str,
        body: Mapping[str, Any] | None = None,
        query: Mapping[str, Any] | None = None,
        idempotency_key: str | None = None,
    ) -> Document:
        """Call any route. A POST carries one idempotency key through all its retries."""
        headers = {"Idempotency-Key": idempotency_key or uuid.uuid4().hex} if method == "POST" else {}
        content = None
        if body is not None:
            content = json.dumps(dict(body), separators=(",", ":")).encode()
            headers["Content-Type"] = "application/json"
            if len(content) >= _GZIP_FROM_BYTES:
                content = gzip.compress(content, compresslevel=1)
                headers["Content-Encoding"] = "gzip"
        response = self._send(method, path, content=content, params=query, headers=headers)
        return {} if response.status_code == 204 else _document(response)

    def _send(self, method: str, path: str, **request: Any) -> httpx.Response:
        deadline, backoff = time.monotonic() + self.retry_seconds, 0.1
        while True:
            failure: ClientError
            try:
                response = self._http.request(method, path, **request)
            except httpx.RequestError as error:
                address = self._http.base_url.copy_with(userinfo=b"")
                failure, asked = UnreachableError(f"no answer from {address}: {error}"), 0.0
            else:
                if response.is_success or response.status_code == 304:
                    return response
                failure, asked = _api_error(response), _retry_after(response)
                if response.status_code not in _RETRIED:
                    raise failure
            pause = max(asked, backoff * random.uniform(1, 1.5))
            if time.monotonic() + pause > deadline:
                raise failure
            time.sleep(pause)
            backoff = min(2 * backoff, 3.0)


def _run_path(run_id: str) -> str:
    return f"/v1/runs/{quote(run_id, safe='')}"


def _retry_after(response: httpx.Response) -> float:
    given = response.headers.get("Retry-After", "")
    return float(given) if given.isdecimal() else 0.0


def _document(response: httpx.Response) -> Document:
    try:
        document = response.json()
    except ValueError:
        document = None
    if not isinstance(document, dict):
        raise UnreachableError("the answer is not a JSON object; is this a Hedgenet service?")
    return document


def _api_error(response: httpx.Response) -> ApiError:
    try:
        problem = _document(response)
    except UnreachableError:  # a proxy's own error page
        problem = {}
    detail = str(problem.get("detail", response.reason_phrase))
    return ApiError(response.status_code, detail, problem.get("errors", ()))
