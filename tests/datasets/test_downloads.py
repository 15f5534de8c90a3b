"""Downloading from a local server, and unpacking what it sends."""

import hashlib
import io
import json
import shutil
import tarfile
import threading
import zipfile
from http.server import BaseHTTPRequestHandler, HTTPServer
from pathlib import Path
from urllib.parse import parse_qs, urlsplit

import published
import pytest
from toy_language import QUIET

from asr import SaysoError
from asr.datasets.catalogue import DATASETS, Archive
from asr.datasets.downloading import download
from asr.datasets.preparing import prepare
from asr.datasets.sources import wikimedia
from asr.datasets.unpacking import unpack

CONTENT = bytes(range(256)) * 4000


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        server = self.server
        if server.refusals:
            self.send_response(server.refusals.pop())
            self.send_header("Retry-After", "0")
            self.end_headers()
            return
        content, start = server.content(self.path), 0
        tag = f'"{hashlib.sha256(content).hexdigest()}"'
        if server.takes_ranges and self.headers["If-Range"] == tag:
            start = int(self.headers["Range"].removeprefix("bytes=").rstrip("-"))
        self.send_response(206 if start else 200)
        self.send_header("ETag", tag)
        self.send_header("Content-Length", str(len(content) - start))
        self.end_headers()
        server.sent.append(self.wfile.write(content[start:][: server.breaks_after]))

    def log_message(self, *_):
        pass


@pytest.fixture
def server(monkeypatch):
    monkeypatch.setenv("no_proxy", "127.0.0.1")
    with HTTPServer(("127.0.0.1", 0), Handler) as own:
        own.content, own.takes_ranges, own.breaks_after, own.sent, own.refusals = lambda _: CONTENT, True, None, [], []
        own.url = f"http://127.0.0.1:{own.server_port}/file"
        threading.Thread(target=own.serve_forever, args=(0.01,), daemon=True).start()
        yield own
        own.shutdown()


@pytest.mark.parametrize("change", ["none", "no ranges", "another file"])
def test_a_download_that_broke_off_goes_on_if_it_can_and_is_whole_in_any_case(server, tmp_path, change):
    server.breaks_after = 600_000
    with pytest.raises(SaysoError, match="/file: cannot be downloaded: it broke off after 600,000.*again to go on"):
        download(server.url, tmp_path / "a")
    assert not (tmp_path / "a").exists()
    expected = CONTENT[::-1] if change == "another file" else CONTENT
    server.breaks_after, server.takes_ranges, server.content = None, change != "no ranges", lambda _: expected
    download(server.url, tmp_path / "a", f"md5:{hashlib.md5(expected).hexdigest()}")
    assert (tmp_path / "a").read_bytes() == expected and [path.name for path in tmp_path.iterdir()] == ["a"]
    assert server.sent[-1] == (len(CONTENT) - 599_999 if change == "none" else len(CONTENT))


def test_a_wrong_checksum_and_a_refusal_leave_nothing_and_a_busy_server_is_waited_for(server, tmp_path):
    with pytest.raises(SaysoError, match="not the published 00"):
        download(server.url, tmp_path / "a", "sha256:00")
    server.refusals = [429, 429, 404]
    with pytest.raises(SaysoError, match="404.*--from"):
        download(server.url, tmp_path / "a")
    assert list(tmp_path.iterdir()) == []
    download(server.url, tmp_path / "a")
    assert (tmp_path / "a").read_bytes() == CONTENT


@pytest.mark.parametrize("kind", ["zip", "gztar"])
def test_a_corpus_is_made_from_its_download_which_is_then_removed(server, tmp_path, kind):
    packed = Path(shutil.make_archive(tmp_path / "a", kind, published.make("fsdd", tmp_path / "source"))).read_bytes()
    server.content = lambda _: packed
    plan = prepare(DATASETS["fsdd"]._replace(archive=Archive(server.url)), None, tmp_path / "out", False, QUIET)
    assert plan.counts == {"eval/digits8k/test.jsonl": 4, "eval/digits8k/dev.jsonl": 4}
    assert [path.name for path in (tmp_path / "out").iterdir()] == ["eval"]


def test_wikimedias_files_are_fetched_with_their_credits(server, tmp_path, monkeypatch):
    published.sound(tmp_path / "word.ogg")

    def content(path):
        if not (titles := parse_qs(urlsplit(path).query).get("titles")):
            return (tmp_path / "word.ogg").read_bytes()
        first, *others = titles[0].split("|")
        licence = {"LicenseShortName": {"value": "CC0"}}
        info = {"url": server.url, "user": "Someone", "descriptionurl": "page", "extmetadata": licence}
        pages = [{"title": first, "imageinfo": [info]}, *({"title": title, "missing": True} for title in others)]
        return json.dumps({"query": {"pages": pages}}).encode()

    server.content = content
    monkeypatch.setattr(wikimedia, "API", server.url)
    monkeypatch.setattr(wikimedia, "_WORDS", 100)
    assert sum(prepare(DATASETS["wikimedia"], None, tmp_path, False, QUIET).counts.values()) == 6
    credits = [line.split("\t") for line in (tmp_path / "eval/dictionary/credits.tsv").read_text().splitlines()]
    assert len(credits) == 6 and all((tmp_path / "eval/audio/dictionary" / name).exists() for name, *_ in credits)
    assert credits[0][1:] == ["Someone", "CC0", "page"]


def packed(folder, kind, name, content=b"x"):
    path = folder / "archive"
    if kind == "zip":
        with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
            archive.writestr(name, content)
        return path
    with tarfile.open(path, "w:gz", compresslevel=1) as archive:
        entry = tarfile.TarInfo(name)
        if kind == "link":
            entry.type, entry.linkname = tarfile.SYMTYPE, str(folder)
        else:
            entry.size = len(content)
        archive.addfile(entry, io.BytesIO(content))
    return path


@pytest.mark.parametrize("kind", ["zip", "tar"])
@pytest.mark.parametrize("name", ["../outside", "a/../../outside", "..\\outside", "ABSOLUTE", "C:outside"])
def test_nothing_is_unpacked_outside_the_folder(tmp_path, kind, name):
    with pytest.raises(SaysoError, match="would be written outside"):
        unpack(packed(tmp_path, kind, name.replace("ABSOLUTE", str(tmp_path / "outside"))), tmp_path / "in", QUIET)
    assert [path.name for path in tmp_path.iterdir()] == ["archive"]


def test_links_are_left_out_and_endless_or_broken_archives_refused(tmp_path, notices):
    unpack(packed(tmp_path, "link", "up"), tmp_path / "in", QUIET)
    assert "up is no plain file" in notices[0] and not (tmp_path / "in").exists()
    with pytest.raises(SaysoError, match="more than 20 times its size"):
        unpack(packed(tmp_path, "zip", "zeros", bytes(101 << 20)), tmp_path / "in", QUIET)
    for kind in ("zip", "tar"):
        path = packed(tmp_path, kind, "a", CONTENT)
        path.write_bytes(path.read_bytes()[:-2000])
        with pytest.raises(SaysoError, match="not a whole zip or tar archive"):
            unpack(path, tmp_path / "in", QUIET)
