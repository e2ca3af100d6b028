"""A reverse proxy in front of the service, on loopback."""

import threading
from contextlib import contextmanager
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import httpx


@contextmanager
def proxy(url, prefix="", lose_first_answers=False):
    """It serves only under `prefix`, and can hang up on each write once the service has done it."""
    seen = set()

    class Handler(BaseHTTPRequestHandler):
        def forward(self):
            if not self.path.startswith(prefix):
                return self.send_error(404)
            body = self.rfile.read(int(self.headers.get("Content-Length", 0)))
            path = self.path.removeprefix(prefix) or "/"
            answer = service.request(self.command, path, headers=dict(self.headers), content=body)
            if lose_first_answers and self.command != "GET" and (self.command, path) not in seen:
                return seen.add((self.command, path))
            self.send_response_only(answer.status_code)
            for header in answer.headers.items():
                self.send_header(*header)
            self.end_headers()
            return self.wfile.write(answer.content)

        do_GET = do_POST = do_PATCH = do_DELETE = forward  # noqa: N815

    service = httpx.Client(base_url=url, timeout=120, trust_env=False)
    with service, ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        threading.Thread(target=server.serve_forever, args=[0.02]).start()
        try:
            yield f"http://127.0.0.1:{server.server_port}{prefix}"
        finally:
            server.shutdown()
