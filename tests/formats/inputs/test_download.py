import hashlib
import socket
import threading
from collections import Counter
from http.server import BaseHTTPRequestHandler, HTTPServer
from typing import ClassVar
from urllib.parse import unquote

import pytest

from piggynav.errors import InputError
from piggynav.formats.inputs import download as module
from piggynav.formats.inputs.download import download

BODY = b"name,lat,lon\r\nA,10,20\r\n"
SHA256 = hashlib.sha256(BODY).hexdigest()


class Handler(BaseHTTPRequestHandler):
    asked: ClassVar[Counter] = Counter()

    def do_GET(self):
        self.asked[self.path] += 1
        if self.path == "/down" or (self.path == "/busy" and self.asked[self.path] < 3):
            return self.send_error(503)
        if self.path.startswith("/private"):
            known = self.headers["Authorization"] == "Basic YW5uOmh1bnRlcjI=" and "key=s3cret" in self.path
            self.path = "/乙组 题目/city.txt" if known else "/nothing"
        if self.path == "/cut-chunks":
            return self.wfile.write(
                b"HTTP/1.1 200 OK\r\nTransfer-Encoding: chunked\r\n\r\n4\r\nname\r\n9\r\n,l"
            )
        if self.path == "/busy":
            self.path = "/乙组 题目/city.txt"
        body = {"/乙组 题目/city.txt": BODY, "/other": b"other", "/cut": BODY[:9]}.get(unquote(self.path))
        self.send_response(200 if body else 404)
        self.send_header("Content-Length", str(len(BODY) if self.path == "/cut" else len(body or b"")))
        self.end_headers()
        self.wfile.write(body or b"")

    def log_message(self, *arguments):
        pass


@pytest.fixture(autouse=True)
def no_proxy(monkeypatch):
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(module, "PAUSES_S", (0.0, 0.0))
    Handler.asked.clear()


@pytest.fixture(scope="module")
def server():
    with HTTPServer(("127.0.0.1", 0), Handler) as running:
        threading.Thread(target=running.serve_forever, args=(0.01,), daemon=True).start()
        yield f"http://127.0.0.1:{running.server_port}"
        running.shutdown()


@pytest.mark.parametrize("path", ["/乙组 题目/city.txt", "/%E4%B9%99%E7%BB%84%20题目/city.txt"])
def test_a_file_arrives_byte_for_byte(server, tmp_path, path):
    download(server + path, SHA256, tmp_path / "new" / "city.txt")
    assert [file.read_bytes() for file in (tmp_path / "new").iterdir()] == [BODY]


@pytest.mark.parametrize(
    ("path", "cause", "tries"),
    [
        ("/absent", "404", 1),
        ("/other", "another file", 1),
        ("/cut", "cut off", 3),
        ("/cut-chunks", "cut off", 3),
        ("/down", "503", 3),
    ],
)
def test_a_failure_writes_nothing_and_says_what_to_do(server, tmp_path, path, cause, tries):
    with pytest.raises(InputError, match=cause) as failure:
        download(server + path, SHA256, tmp_path / "city.txt")
    assert f"Get it from {server}{path} and save it as {tmp_path / 'city.txt'}" in str(failure.value)
    assert not list(tmp_path.iterdir()) and Handler.asked[path] == tries


def test_a_password_and_a_key_reach_the_server_and_no_message(server, tmp_path):
    url = server.replace("//", "//ann:hunter2@") + "/private?key=s3cret"
    download(url, SHA256, tmp_path / "city.txt")
    assert (tmp_path / "city.txt").read_bytes() == BODY
    with pytest.raises(InputError, match=f"Get it from {server}/private and") as raised:
        download(url.replace("ann", "bob"), SHA256, tmp_path / "other.txt")
    assert "hunter2" not in str(raised.value) and "s3cret" not in str(raised.value)


def test_a_busy_server_is_asked_again(server, tmp_path):
    download(f"{server}/busy", SHA256, tmp_path / "city.txt")
    assert (tmp_path / "city.txt").read_bytes() == BODY


@pytest.mark.parametrize(("listening", "cause"), [(True, "timed out"), (False, "refused|timed out")])
def test_a_silent_or_absent_server(tmp_path, monkeypatch, listening, cause):
    monkeypatch.setattr(module, "TIMEOUT_S", 0.1)
    with socket.socket() as silent:
        silent.bind(("127.0.0.1", 0))
        if listening:
            silent.listen()
        with pytest.raises(InputError, match=cause) as raised:
            download(f"http://127.0.0.1:{silent.getsockname()[1]}/a?key=s3cret", SHA256, tmp_path / "a")
    assert "s3cret" not in str(raised.value)


def test_an_oversized_answer_is_refused(server, tmp_path, monkeypatch):
    monkeypatch.setattr(module, "MOST_BYTES", 3)
    with pytest.raises(InputError, match="is over"):
        download(f"{server}/other", SHA256, tmp_path / "a")
