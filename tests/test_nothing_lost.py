"""Failures, stale caches and other people's folders cost nothing, and run nothing."""

import errno
import os
import pickle
import shutil
import signal
import subprocess
import sys
from pathlib import Path

import clips
import psutil
import pytest
from toy_language import train_command

from asr import SaysoError, resources
from asr.acoustic.storage import load_model, save_model
from asr.jobs import cluster, records
from asr.jobs.executors import open_mapper


class Trap:
    """Unpickling it makes a folder."""

    def __init__(self, path):
        self.path = path

    def __reduce__(self):
        return os.mkdir, (str(self.path),)


def test_a_failed_replacement_keeps_both_models_and_names_them(toy_run, tmp_path, monkeypatch):
    folder, rename, calls = shutil.copytree(toy_run[0], tmp_path / "m"), Path.rename, []

    def second_fails(path, target):
        calls.append(path)
        if len(calls) == 2:
            raise OSError(errno.EBUSY, "Device or resource busy")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", second_fails)
    with pytest.raises(SaysoError, match="busy") as refusal:
        save_model(load_model(resources.ENGLISH_MODEL), folder, overwrite=True)
    old, new = sorted(tmp_path.iterdir())
    assert (old, load_model(old).units, load_model(new).units) == (folder, "letters", "english")
    assert str(new) in str(refusal.value)


def test_what_could_not_be_saved_is_refused_at_once(sayso, toy_corpus, tmp_path):
    assert (
        "--work" in sayso(*train_command(toy_corpus, tmp_path / "m"), "--work", tmp_path / "m/cache", status=2).stderr
    )
    (tmp_path / "model.yaml").write_text("format: 1\nlayers: 12")
    assert "not a model" in sayso(*train_command(toy_corpus, tmp_path), "--force", status=2).stderr


def test_a_read_error_is_never_cached(sayso, toy_corpus, tmp_path):
    corpus = shutil.copytree(toy_corpus, tmp_path / "corpus", ignore=shutil.ignore_patterns("model*"))
    arguments = map(str, [*train_command(corpus, tmp_path / "m"), "--jobs", 1, "--engine", "gmm"])
    outage = "import soundfile, asr.cli; soundfile.SoundFile.read = lambda *_, **__: open('/gone/away'); asr.cli.main()"
    failed = subprocess.run([sys.executable, "-c", outage, *arguments], capture_output=True, text=True)
    assert "only 0 usable" in failed.stderr
    assert "Next:" in sayso(*train_command(corpus, tmp_path / "m"), "--jobs", 1, "--engine", "gmm").stderr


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


def test_a_pickle_in_a_model_is_never_loaded(toy_run, tmp_path):
    folder = shutil.copytree(toy_run[0], tmp_path / "m")
    (folder / "tree.roots.npy").write_bytes(pickle.dumps(Trap(tmp_path / "ran")))
    with pytest.raises(SaysoError, match=r"tree\.roots"):
        load_model(folder)
    assert not (tmp_path / "ran").exists()


def test_a_changed_measure_is_scored_again(tmp_path):
    shutil.copytree(Path(resources.__file__).parents[1] / "confidence", tmp_path / "confidence")

    def scores():
        call = [sys.executable, "-m", "asr", "experiment", "tiny", "--output", "out", "--jobs", "1"]
        subprocess.run(call, cwd=tmp_path, check=True, capture_output=True)
        return (tmp_path / "out/trials.jsonl").read_text()

    before, source = scores(), tmp_path / "confidence/phone_confidence.py"
    source.write_text(source.read_text().replace("return float(monophone", "return 1000 + float(monophone"))
    assert '"acm1": 99' not in before and '"acm1": 99' in scores()


def test_a_kernel_is_compiled_anew_when_an_imported_constant_changes(tmp_path):
    (tmp_path / "uses.py").write_text(
        "from asr.compiling import kernel\nfrom sizes import SIZE\n@kernel\ndef size():\n    return SIZE\n"
    )
    for size in (3, 40):
        (tmp_path / "sizes.py").write_text(f"SIZE = {size}\n")
        program = [sys.executable, "-c", "import uses; print(uses.size())"]
        assert int(subprocess.check_output(program, cwd=tmp_path)) == size


@pytest.mark.skipif(sys.platform == "win32", reason="signals differ")
@pytest.mark.parametrize("victim", ["command", "worker"])
def test_recognizing_on_several_cores_ends_cleanly(victim):
    call = [sys.executable, "-m", "asr", "recognize", "--words", clips.WORDS, "--jobs", "2", *[clips.DEMO] * 300]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.readline(), process.stdout.readline()
        workers = psutil.Process(process.pid).children()
        workers[0].kill() if victim == "worker" else process.terminate()
        message = process.communicate()[1]
    assert "Traceback" not in message and ("worker process died" in message) == (victim == "worker")
    assert process.returncode == (2 if victim == "worker" else 128 + signal.SIGTERM)
    assert len(workers) == 2 and not any(worker.is_running() for worker in workers)


def test_a_cluster_with_no_workers_or_other_code_gets_a_message(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_WORKER_SECONDS", 0.1)
    monkeypatch.setattr(cluster, "code_version", lambda _: "an edit that the workers lack")
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, **settings) as local:
        with pytest.raises(SaysoError, match="no workers"), open_mapper(1, local.scheduler_address):
            pass
        local.scale(1)
        local.wait_for_workers(1)
        with pytest.raises(SaysoError, match="version"), open_mapper(1, local.scheduler_address):
            pass
