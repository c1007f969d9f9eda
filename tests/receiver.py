"""An HTTP server on loopback that records its requests and answers from a script."""

import json
import threading
from dataclasses import dataclass
from http.server import BaseHTTPRequestHandler, HTTPServer

WEBHOOK_SECRET = "whsec_" + "dGVzdCBvbmx5" * 3
HANG_UP = None


@dataclass
class Received:
    path: str
    headers: dict
    body: bytes


class Receiver:
    """Each answer is a status, `(status, headers, document)` or HANG_UP. The last one repeats."""

    def __init__(self, *answers):
        self.requests = requests = []

        class Handler(BaseHTTPRequestHandler):
            def answer(self):
                body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
                scripted = answers[min(len(requests), len(answers) - 1)]
                requests.append(Received(self.path, dict(self.headers), body))
                if scripted is HANG_UP:
                    return
                status, headers, document = (scripted, {}, None) if isinstance(scripted, int) else scripted
                self.send_response(status)
                for header in headers.items():
                    self.send_header(*header)
                self.end_headers()
                if document is not None:
                    self.wfile.write(json.dumps(document).encode())

            do_GET = do_POST = answer  # noqa: N815

            def log_message(self, *_):
                pass

        self._server = HTTPServer(("127.0.0.1", 0), Handler)
        self.host = f"127.0.0.1:{self._server.server_port}"
        self.url = f"http://{self.host}"

    def __enter__(self):
        threading.Thread(target=self._server.serve_forever, args=(0.01,), daemon=True).start()
        return self

    def __exit__(self, *_):
        self._server.shutdown()
        self._server.server_close()
