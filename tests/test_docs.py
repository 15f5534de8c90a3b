"""The manual's examples run, and its links lead somewhere."""

import contextlib
import io
import re
import shutil
import sys
from pathlib import Path

import clips
import pytest
from sounds import fake_sounddevice, talk

import confidence

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FILE = re.compile(r"`([\w.-]+)`:\n\n```(?:jsgf|text)\n(.*?)```", re.S)
EXAMPLE = re.compile(r"```python\n(.*?)```\n+(?:```output\n(.*?)```)?", re.S)


@pytest.mark.parametrize(
    "page", [page for page in PAGES if "```python" in page.read_text("utf-8")], ids=lambda p: p.name
)
def test_examples_print_what_the_page_shows(page, tmp_path, monkeypatch):
    text = page.read_text(encoding="utf-8")
    shutil.copytree(clips.DEMO, tmp_path / "data/demo")
    for name, content in FILE.findall(text):
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "sounddevice", fake_sounddevice(talk()))
    for code, shown in EXAMPLE.findall(text):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, {})
        assert printed.getvalue() == shown


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_lead_somewhere(page):
    targets = re.findall(r"\]\((?!https?:)([^)#]+)", page.read_text(encoding="utf-8"))
    assert [target for target in targets if not (page.parent / target).exists()] == []


def test_every_measure_is_documented():
    page = (ROOT / "docs/measures.md").read_text(encoding="utf-8")
    assert [name for name in confidence.MEASURES if f"`{name}`" not in page] == []


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_the_files_that_a_page_names_exist(page):
    named = re.findall(r"\b(?:asr|confidence|tests|benchmarks)/[\w/]+(?:\.py)?", page.read_text(encoding="utf-8"))
    assert [path for path in named if not (ROOT / path).exists() and path != "asr/bundled"] == []
