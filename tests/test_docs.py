"""The manual's examples run, its links lead somewhere, and its reference is complete."""

import contextlib
import dataclasses
import inspect
import io
import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import clips
import pytest
from sounds import fake_sounddevice, talk

import asr
import confidence
from asr.cli import sayso as command_line

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md")), ROOT / "models/english/README.md"]
FILE = re.compile(r"`([\w.-]+)`:\n\n```(?:jsgf|text)\n(.*?)```", re.S)
EXAMPLE = re.compile(r"```python\n(.*?)```\n+(?:```output\n(.*?)```)?", re.S)
CONSOLE = re.compile(r"```console\n(.*?)```", re.S)
DECIMAL = re.compile(r"\d+\.\d+")


def text_of(page):
    return (ROOT / "docs" / page).read_text(encoding="utf-8")


def each_page(holding=""):
    pages = [page for page in PAGES if holding in text_of(page)]
    return pytest.mark.parametrize("page", pages, ids=lambda page: page.relative_to(ROOT).as_posix())


def save_files(page, folder):
    for name, content in FILE.findall(text_of(page)):
        (folder / name).write_text(content, encoding="utf-8")


def assert_shows(shown, printed):
    """`...` stands for any lines. Processors round differently, so a last digit may differ."""
    parts = (DECIMAL.pattern.join(map(re.escape, DECIMAL.split(part))) for part in shown.split("...\n"))
    found = re.fullmatch("(?:.*\n)*?".join(f"({part})" for part in parts), printed)
    assert found, printed
    numbers = list(map(float, DECIMAL.findall("".join(found.groups()))))
    assert numbers == pytest.approx(list(map(float, DECIMAL.findall(shown))), abs=0.011), printed


@each_page("```python")
def test_programs_print_what_the_page_shows(page, tmp_path, monkeypatch):
    shutil.copytree(clips.DEMO, tmp_path / "data/demo")
    save_files(page, tmp_path)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setitem(sys.modules, "sounddevice", fake_sounddevice(talk()))
    for code, shown in EXAMPLE.findall(text_of(page)):
        with contextlib.redirect_stdout(io.StringIO()) as printed:
            exec(code, {})
        assert printed.getvalue() == shown


@pytest.mark.slow
@each_page("```console")
def test_commands_print_what_the_page_shows(page, tmp_path, sayso):
    sayso("demo", "--output", tmp_path / "data/demo")
    save_files(page, tmp_path)
    environment = os.environ | {"PATH": f"{Path(sys.executable).parent}{os.pathsep}{os.environ['PATH']}"}
    for step in re.split(r"(?m)^\$ ", "".join(CONSOLE.findall(text_of(page))))[1:]:
        typed, _, shown = step.partition("\n")
        done = subprocess.run(typed, shell=True, cwd=tmp_path, env=environment, capture_output=True, text=True)
        assert done.returncode == 0, done.stderr
        assert_shows(shown, done.stdout)


def test_copying_the_clips_replaces_nothing(tmp_path, sayso):
    (tmp_path / "words.txt").write_text("mine")
    assert "words.txt: exists" in sayso("demo", "--output", tmp_path, status=2).stderr
    assert os.listdir(tmp_path) == ["words.txt"]


def flags_of(name):
    return {flag for parameter in command_line.commands[name].params for flag in parameter.opts if flag[0] == "-"}


@each_page("sayso ")
def test_commands_that_cannot_run_here_have_the_flags_that_are_shown(page):
    blocks = "".join(re.findall(r"```(?:sh|ini)\n(.*?)```", text_of(page), re.S)).replace("\\\n", "")
    spans = "\n".join(re.findall(r"`(sayso [^`]+)`", text_of(page)))
    for name, rest in re.findall(r"(?<!=)\bsayso ([a-z]+) (.*)", f"{blocks}\n{spans}"):
        assert set(re.findall(r"--[\w-]+", rest)) <= flags_of(name), (name, rest)


def test_every_command_and_flag_is_in_the_reference():
    names = {*command_line.commands, *(flag for name in command_line.commands for flag in flags_of(name))}
    assert [name for name in names if not re.search(rf"`{name}[` ]", text_of("commands.md"))] == []


def test_every_public_name_is_in_the_reference():
    names = {*asr.__all__, *confidence.__all__}
    names |= {name for kind in (asr.Recognizer, asr.Stream) for name in vars(kind) if not name.startswith("_")}
    names |= {field.name for kind in (asr.Result, asr.Word, asr.Event) for field in dataclasses.fields(kind)}
    for function in (asr.Recognizer, asr.Recognizer.recognize, asr.Recognizer.stream, asr.Recognizer.with_list):
        names |= inspect.signature(function).parameters.keys() - {"self"}
    code = " ".join(re.findall(r"`([^`\n]+)`", text_of("python.md")))
    assert names - {*re.findall(r"\w+", code), "Recognizer"} == set()


def test_every_measure_is_documented():
    assert [name for name in confidence.MEASURES if f"`{name}`" not in text_of("measures.md")] == []


@each_page()
def test_links_lead_to_a_file_and_a_heading(page):
    for target, anchor in re.findall(r"\]\((?!https?:)([^)#]*)#?([^)]*)\)", text_of(page)):
        path = page.parent / target if target else page
        assert path.exists(), target
        headings = re.findall(r"(?m)^#+ (.*)", text_of(path)) if anchor else [""]
        assert anchor in [re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings], target


def test_the_readme_leads_to_every_page():
    linked = set(re.findall(r"\]\(docs/([\w-]+\.md)", text_of(ROOT / "README.md")))
    assert {page.name for page in (ROOT / "docs").glob("*.md")} == linked


@each_page()
def test_the_files_that_a_page_names_exist(page):
    named = re.findall(r"\b(?:asr|confidence|tests|benchmarks)/[\w/]+(?:\.py)?", text_of(page))
    assert [path for path in named if not (ROOT / path).exists() and path != "asr/bundled"] == []
