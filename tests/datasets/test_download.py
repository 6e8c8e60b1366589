"""Downloads from hosts that do unusual things which HTTP allows."""

import gzip
import threading
import time
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, HTTPServer
from types import SimpleNamespace

import numpy as np
import pytest

from eegrep.datasets import download

FILE = np.random.default_rng(0).bytes(50_000)


@pytest.fixture
def host(monkeypatch):
    """`answer(first byte asked for)` returns a status, headers and body. `waits` lists the pauses."""

    class Handler(BaseHTTPRequestHandler):
        def do_GET(self):
            state.asked.append(int(self.headers.get("Range", "bytes=0-")[6:].partition("-")[0]))
            status, headers, body = state.answer(state.asked[-1])
            self.send_response(status)
            for name, value in headers.items():
                self.send_header(name, value)
            self.end_headers()
            self.wfile.write(body)

        def log_message(self, *_):
            pass

    server = HTTPServer(("127.0.0.1", 0), Handler)
    state = SimpleNamespace(url=f"http://127.0.0.1:{server.server_port}/file", asked=[], waits=[])
    monkeypatch.setattr(download, "time", SimpleNamespace(sleep=state.waits.append))
    threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
    yield state
    server.shutdown()
    server.server_close()


def part(first, end=50_000, size=50_000, unit="bytes"):
    end = min(end, len(FILE))
    if first >= end:
        return 416, {}, b""
    return 206, {"Content-Range": f"{unit} {first}-{end - 1}/{size}"}, FILE[first:end]


def fetch(host, folder, have=20_000):
    def verify(path):
        if path.read_bytes() != FILE:
            raise ValueError("a wrong checksum")

    if have:
        (folder / "parts").mkdir()
        (folder / "parts/file.part").write_bytes(FILE[:have])
    return download.download([host.url], folder / "file", verify, 2, folder / "parts").read_bytes()


ALLOWED = {
    "begins earlier": lambda first: part(first // 8192 * 8192),
    "sends less": lambda first: part(first, first + 7000),
    "knows no size": lambda first: part(first, first + 7000, "*"),
    "writes in capitals": lambda first: part(first, unit="Bytes"),
    "ignores the range": lambda first: (200, {}, FILE),
    "compresses": lambda first: (200, {"Content-Encoding": "gzip"}, gzip.compress(FILE)),
}


@pytest.mark.parametrize("answer", ALLOWED.values(), ids=ALLOWED)
def test_a_download_carries_on_from_its_part(host, tmp_path, answer):
    host.answer = answer
    assert fetch(host, tmp_path) == FILE and min(host.asked) == 20_000


@pytest.mark.parametrize("name", list(ALLOWED)[:4])
def test_a_window_is_exactly_the_bytes_that_were_asked_for(host, name):
    host.answer = ALLOWED[name]
    assert download.byte_range(host.url, 10_000, 15_000) == FILE[10_000:25_000]


@pytest.mark.parametrize("status", [429, 503])
@pytest.mark.parametrize("as_date", [False, True])
def test_it_waits_as_long_as_a_busy_host_asks(host, tmp_path, status, as_date):
    when = formatdate(time.time() + 200, usegmt=True) if as_date else "200"
    host.answer = lambda first: (status, {"Retry-After": when}, b"") if len(host.asked) == 1 else part(first)
    assert fetch(host, tmp_path) == FILE and sum(host.waits) == pytest.approx(200, abs=30)


def test_a_host_that_asks_for_hours_is_left_alone(host, tmp_path):
    host.answer = lambda first: (503, {"Retry-After": "7200"}, b"")
    with pytest.raises(download.DataUnavailable, match="7200"):
        fetch(host, tmp_path)
    assert len(host.asked) == 1


@pytest.mark.parametrize("status", [200, 403, 511])
@pytest.mark.parametrize("length", [30, 90_000])
def test_a_log_in_page_costs_no_part(host, tmp_path, status, length):
    host.answer = lambda first: (status, {"Content-Type": "text/html"}, b"<html>Log in".ljust(length))
    with pytest.raises(download.DataUnavailable):
        fetch(host, tmp_path)
    host.answer, host.asked = part, []
    assert fetch(host, tmp_path, have=0) == FILE and host.asked == [20_000]
