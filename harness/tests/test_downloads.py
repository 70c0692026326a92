"""Downloads from a loopback server, faults included."""

import gzip
import io
import socket
import subprocess
import threading
import time
import zipfile
from email.utils import formatdate
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from pathlib import Path

import pytest


def ring(vertices, edges):
    return "".join(f"{i % vertices},{(i % vertices + 1 + i // vertices) % vertices}\n"
                   for i in range(edges)).encode()


def archive(second_edges=37304):
    data = io.BytesIO()
    with zipfile.ZipFile(data, "w", zipfile.ZIP_DEFLATED) as members:
        members.writestr("any/folder/first.csv", ring(1912, 31299))
        members.writestr("other/second.csv", ring(4385, second_edges))
    return data.getvalue()


PLAIN = gzip.compress(ring(6474, 12572))
ONE = """patterns: [K3]
datasets:
  - {name: ring, url: "http://127.0.0.1/data/the-Ring.txt.gz", vertices: 6474, edges: 12572}
"""
ALL = ONE + """
  - {name: first, url: &zip "http://127.0.0.1/pair.zip", member: first.csv, vertices: 1912,
     edges: 31299}
  - {name: second, url: *zip, member: second.csv, vertices: 4385, edges: 37304}
"""


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        self.server.requests.append(self.path)
        self.server.times.append(time.time())
        fault = self.server.faults.pop(0) if self.server.faults else None
        body = self.server.files.get(self.path.split("/")[-1])
        if fault == "stall":
            return time.sleep(3)
        if fault == "page":
            body = b"<html>Please log in</html>"
        if fault == "empty":
            body, fault = b"", 200
        fault, pause = fault if isinstance(fault, tuple) else (fault, None)
        self.send_response(fault if isinstance(fault, int) else 200 if body else 404)
        self.send_header("Location", "/moved" + self.path)
        if pause:
            self.send_header("Retry-After", pause())
        if fault != "cut silently":
            self.send_header("Content-Length", str(len(body or b"")))
        self.end_headers()
        self.wfile.write(body[:999] if fault in ("cut", "cut silently") else body or b"")

    def log_message(self, *_):
        pass


@pytest.fixture
def server(hombound, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.requests, server.times, server.faults = [], [], []
        server.files = {"the-Ring.txt.gz": PLAIN, "pair.zip": archive()}
        server.url = f"http://127.0.0.1:{server.server_port}"
        monkeypatch.setenv("HOMBOUND_MIRROR", server.url)
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        Path("one.yaml").write_text(ONE)
        Path("all.yaml").write_text(ALL)
        yield server
        server.shutdown()


def cached():
    return sorted(path.name for path in Path("cache/hombound").iterdir()
                  if path.name != ".hombound.lock")


def test_each_archive_is_fetched_once_even_by_two_runs(hombound, server):
    jobs = [subprocess.Popen([hombound.path, "run", "all.yaml", f"--out={out}"]) for out in "ab"]
    assert [job.wait() for job in jobs] == [0, 0]
    assert server.requests == ["/the-Ring.txt.gz", "/pair.zip"]
    hombound("run", "all.yaml", "--offline", "--out=c")
    assert hombound.tables("a") == hombound.tables("c")


@pytest.mark.parametrize("fault", [302, 503, "cut", "cut silently", "empty", "stall"])
def test_passing_faults_are_survived(hombound, server, fault):
    server.faults = [fault]
    hombound("fetch", "one.yaml", "--timeout=1")
    assert len(server.requests) == 2 and cached() == ["the-Ring.txt.gz"]


@pytest.mark.parametrize("fault, requests, message", [
    (404, 1, "404"), (500, 3, "500"), (302, 11, "redirects"), ("cut", 3, "remaining"),
    ("page", 1, "HTML"), ("cut silently", 3, "truncated"), ("empty", 3, "empty")])
def test_lasting_faults_leave_nothing_behind(hombound, server, fault, requests, message):
    server.faults = [fault] * 20
    assert message in hombound("fetch", "one.yaml", status=3).stderr
    assert len(server.requests) == requests and cached() == []


def test_plain_text_and_archives_that_are_cut_silently_are_fetched_again(hombound, server):
    server.files["the-Ring.txt.gz"] = gzip.decompress(PLAIN)
    server.faults = ["cut silently", None, "cut silently"]
    hombound("fetch", "all.yaml")
    assert server.requests == ["/the-Ring.txt.gz"] * 2 + ["/pair.zip"] * 2


@pytest.mark.parametrize("status, pause", [
    (429, lambda: "1"), (503, lambda: formatdate(time.time() + 2, usegmt=True))])
def test_a_busy_server_gets_the_pause_that_it_asks_for(hombound, server, status, pause):
    server.faults = [(status, pause)]
    hombound("fetch", "one.yaml")
    assert server.times[1] - server.times[0] >= 1


def test_a_server_that_asks_for_an_hour_is_left_alone(hombound, server):
    server.faults = [(429, lambda: "3600")]
    assert "pause of 3600 s" in hombound("fetch", "all.yaml", status=3).stderr
    assert len(server.requests) == 1


def test_a_graph_is_checked_by_its_content(hombound, server):
    server.files["pair.zip"] = archive(second_edges=37303)
    assert "37303 edges, not" in hombound("run", "all.yaml", "--allow-missing", status=3).stdout
    assert set(hombound.tables("results/all")) == {"ring.csv", "first.csv", "_average.csv"}
    assert server.requests.count("/pair.zip") == 1


def test_a_damaged_cache_is_replaced(hombound, server):
    hombound("fetch", "one.yaml")
    Path("cache/hombound/the-Ring.txt.gz").write_bytes(PLAIN[:500])
    hombound("run", "one.yaml")
    assert Path("cache/hombound/the-Ring.txt.gz").read_bytes() == PLAIN


def test_data_folder_takes_downloads_and_unpacked_files(hombound, server):
    hombound("fetch", "all.yaml", "--data=snap")
    hombound("run", "all.yaml", "--data=snap", "--offline", "--out=a")
    zipfile.ZipFile("snap/pair.zip").extractall("ours")
    Path("ours/ring.txt").write_bytes(gzip.decompress(PLAIN))
    hombound("run", "all.yaml", "--data=ours", "--offline", "--out=b")
    assert hombound.tables("a") == hombound.tables("b") and not Path("cache").exists()


def test_offline_asks_for_nothing_and_a_proxy_is_used(hombound, server, monkeypatch):
    hombound("run", "all.yaml", "--offline", status=3)
    assert server.requests == []
    monkeypatch.setenv("http_proxy", server.url)
    hombound("fetch", "one.yaml")
    assert server.requests == [server.url + "/the-Ring.txt.gz"]


def test_no_network_is_said_once(hombound):
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        notes = hombound("fetch", "fig54", f"--mirror=http://127.0.0.1:{closed.getsockname()[1]}",
                         status=3).stderr
    assert notes.count("downloading") == notes.count("--data DIR here") == 1


def test_a_refused_connection_is_tried_again_and_costs_nothing_else(hombound, server, monkeypatch):
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler, bind_and_activate=False) as late:
        late.server_bind()
        late.requests, late.times, late.faults, late.files = [], [], [], server.files
        monkeypatch.delenv("HOMBOUND_MIRROR")
        refusing = f"http://127.0.0.1:{late.server_port}/"
        Path("c.yaml").write_text(ALL.replace("http://127.0.0.1/data/", refusing)
                                  .replace("http://127.0.0.1/", server.url + "/"))
        assert "Missing: ring" in hombound("fetch", "c.yaml", status=3).stderr
        assert cached() == ["pair.zip"]
        with subprocess.Popen([hombound.path, "fetch", "c.yaml"], stderr=subprocess.PIPE) as job:
            next(line for line in job.stderr if b"trying again" in line)
            late.server_activate()
            late.handle_request()
            assert job.wait() == 0
