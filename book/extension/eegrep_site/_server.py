"""Serve a built site on loopback. From a file:// address, a browser starts no worker."""

import threading
import webbrowser
from collections.abc import Callable
from contextlib import suppress
from functools import partial
from http.server import SimpleHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path
from typing import Any


class _Handler(SimpleHTTPRequestHandler):
    # Windows may hold other types for these, and a browser then refuses them.
    extensions_map = {".js": "text/javascript", ".mjs": "text/javascript", ".wasm": "application/wasm"}
    extensions_map |= {".webp": "image/webp"}

    def end_headers(self) -> None:
        self.send_header("Cache-Control", "no-cache")  # so that a new build is seen at once
        super().end_headers()

    def log_message(self, *_: Any) -> None:
        pass


class _Server(ThreadingHTTPServer):
    request_queue_size = 64  # a page asks for many files at once

    def handle_error(self, *_: Any) -> None:
        """A reader who leaves a page breaks its connections, which is no fault."""


def serve(folder: Path, port: int, opens: bool, say: Callable[[str], None]) -> None:
    with listen(folder, port) as server, suppress(KeyboardInterrupt):
        address = f"http://127.0.0.1:{server.server_port}/"
        say(f"The book is at {address} until you press Ctrl+C.")
        if opens:  # a browser in the terminal would not return until it had been served
            threading.Thread(target=webbrowser.open, args=[address], daemon=True).start()
        server.serve_forever()


def listen(folder: Path, port: int) -> ThreadingHTTPServer:
    """Return a server that is ready to serve. It takes no other port, since saved work goes with the port."""
    if not (folder / "index.html").is_file():
        raise FileNotFoundError(f"{folder} holds no built site; make one with: eegrep build -o {folder}")
    try:
        return _Server(("127.0.0.1", port), partial(_Handler, directory=str(folder)))
    except OSError as error:
        raise OSError(
            f"port {port} cannot be used ({error.strerror}); stop what is using it, or choose another with "
            "--port. A browser keeps your saved work for each port apart."
        ) from error
