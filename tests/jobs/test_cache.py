"""A stale, damaged or planted cache costs nothing, and runs nothing."""

import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from clips import STORED
from corpus_files import Trap
from toy_language import train_command

from asr import SaysoError, resources
from asr.acoustic.storage import load_model, save_model
from asr.jobs import records


@pytest.mark.slow
def test_a_read_error_is_never_cached(sayso, toy_corpus, tmp_path):
    corpus = shutil.copytree(toy_corpus, tmp_path / "corpus", ignore=shutil.ignore_patterns("model*"))
    arguments = map(str, [*train_command(corpus, tmp_path / "m"), "--jobs", 1, "--engine", "gmm"])
    outage = "import soundfile, asr.cli; soundfile.SoundFile.read = lambda *_, **__: open('/gone/away'); asr.cli.main()"
    failed = subprocess.run([sys.executable, "-c", outage, *arguments], capture_output=True, text=True)
    assert "only 0 usable" in failed.stderr
    assert "Next:" in sayso(*train_command(corpus, tmp_path / "m"), "--jobs", 1, "--engine", "gmm").stderr


@pytest.mark.slow
def test_a_damaged_or_planted_cache_is_redone_and_never_run(sayso, tmp_path):
    sayso("experiment", "tiny", "--output", tmp_path, "--jobs", 1)
    before = (tmp_path / "trials.jsonl").read_text()
    for number, path in enumerate(sorted((tmp_path / "cache").iterdir())):
        path.write_bytes([pickle.dumps(Trap(tmp_path / "ran")), b"", path.read_bytes()[:-1] + b"?"][number % 3])
    sayso("experiment", "tiny", "--output", tmp_path, "--jobs", 1)
    assert (tmp_path / "trials.jsonl").read_text() == before
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("named", [("os", "mkdir"), ("asr.files", "Path"), ("asr.files", "write_text")])
def test_a_record_can_name_nothing_but_our_own_records(tmp_path, monkeypatch, named):
    monkeypatch.setattr(records, "_outline", lambda *_: ["record", *named, str(tmp_path / "ran")])
    records.store(tmp_path / "forged", None)
    with pytest.raises(SaysoError, match="damaged"):
        records.fetch(tmp_path / "forged")
    assert not (tmp_path / "ran").exists()


@pytest.mark.parametrize("folder", [STORED / "format-1", STORED / "format-2", resources.ENGLISH_MODEL])
def test_a_model_comes_back_whole_with_its_lexicon_templates_and_head(tmp_path, folder):
    model = load_model(folder)
    records.store(tmp_path / "record", model)
    for name, version in (("before", model), ("after", records.fetch(tmp_path / "record"))):
        save_model(version, tmp_path / name)
    before, after = ({p.name: p.read_bytes() for p in (tmp_path / name).iterdir()} for name in ("before", "after"))
    assert after == before


@pytest.mark.slow
def test_a_changed_measure_is_scored_again(tmp_path):
    shutil.copytree(Path(resources.__file__).parents[1] / "confidence", tmp_path / "confidence")

    def scores():
        call = [sys.executable, "-m", "asr", "experiment", "tiny", "--output", "out", "--jobs", "1"]
        subprocess.run(call, cwd=tmp_path, check=True, capture_output=True)
        return (tmp_path / "out/trials.jsonl").read_text()

    before, source = scores(), tmp_path / "confidence/phone_confidence.py"
    source.write_text(source.read_text().replace("return float(monophone", "return 1000 + float(monophone"))
    assert '"acm1": 99' not in before and '"acm1": 99' in scores()
