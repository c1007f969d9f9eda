"""A proxy that passes every request on, and spoils the answers that a test names."""

import re
import threading
from contextlib import contextmanager, suppress
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx


class Proxy(ThreadingHTTPServer):
    def __init__(self, target):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.upstream = httpx.Client(base_url=target, timeout=60, headers={"Accept-Encoding": "identity"})
        self.faults, self.lock, self.closed = [], threading.Lock(), threading.Event()

    def spoil(self, request, how, holding=b""):
        """Once, where "METHOD path" matches `request` and the answer is `holding` those bytes.

        `how` is a status to answer with, "cut" or "stall" halfway through the body, "short" for a cut that
        no Content-Length gives away, or "silence" for no answer at all.
        """
        self.faults.append((re.compile(request), holding, how))

    def fault_for(self, request, body):
        with self.lock:
            for fault in self.faults:
                if fault[0].search(request) and fault[1] in body:
                    self.faults.remove(fault)
                    return fault[2]
        return None


class _Handler(BaseHTTPRequestHandler):
    def _pass_on(self):
        proxy, sent = self.server, self.rfile.read(int(self.headers.get("Content-Length", 0)))
        headers = {name: value for name, value in self.headers.items() if name != "Accept-Encoding"}
        with suppress(OSError, httpx.TransportError, RuntimeError):  # either side may have gone
            answer = proxy.upstream.request(self.command, self.path, content=sent, headers=headers)
            self._answer(answer, proxy.fault_for(f"{self.command} {self.path}", answer.content))

    do_GET = do_POST = _pass_on  # noqa: N815

    def _answer(self, answer, how):
        if isinstance(how, int):
            self.send_error(how)
        elif how != "silence":
            self.send_response_only(answer.status_code)
            for name, value in answer.headers.items():
                if name not in ("connection", "content-length" if how == "short" else ""):
                    self.send_header(name, value)
            self.end_headers()
            self.wfile.write(answer.content[: len(answer.content) // 2] if how else answer.content)
        if how in ("stall", "silence"):
            self.server.closed.wait()

    def log_message(self, *_):
        pass


@contextmanager
def proxy_to(target):
    with Proxy(target) as proxy, proxy.upstream:
        threading.Thread(target=proxy.serve_forever, args=(0.01,), daemon=True).start()
        try:
            yield proxy
        finally:
            proxy.closed.set()
            proxy.shutdown()
