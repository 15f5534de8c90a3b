import subprocess
import sys
from functools import partial
from pathlib import Path

import pytest
import tiny_encoder
import toy_language
from hypothesis import settings

from asr import Recognizer, resources
from asr.acoustic.storage import load_model
from asr.engines.registry import ENGINES
from asr.notices import listening
from asr.plugins import load_plugins
from confidence.registry import SCORES

settings.register_profile("quick", derandomize=True, deadline=None, max_examples=40, database=None)
settings.load_profile("quick")


def pytest_collection_modifyitems(items):
    for item in items:
        if "toy_run" in item.fixturenames:
            item.add_marker(pytest.mark.slow)


@pytest.fixture(scope="session")
def shared():
    folder = Path(__file__).resolve().parents[2] / "shared"
    if not folder.is_dir():
        pytest.skip("the corpora and conformance grammars are not beside the checkout")
    return folder


@pytest.fixture(scope="session")
def sayso():
    """Runs the command as a user would."""

    def run(*arguments, status=0, **options):
        done = subprocess.run([sys.executable, "-m", "asr", *map(str, arguments)], capture_output=True, **options)
        done.stdout, done.stderr = done.stdout.decode(), done.stderr.decode()
        assert "Traceback" not in done.stderr, done.stderr
        assert done.returncode == status, done.stderr
        return done

    return run


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    """Writes text or bytes to a file of that name, and gives its path."""
    folder = tmp_path_factory.mktemp("files")

    def write(name, content):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return folder / name

    return write


@pytest.fixture(autouse=True)
def no_lasting_plugins():
    """What a test registers is gone after it."""
    yield
    for name in [name for name, score in SCORES.items() if score.is_registered]:
        del SCORES[name]
    load_plugins.cache_clear()


@pytest.fixture
def notices():
    heard = []
    with listening(heard.append):
        yield heard


@pytest.fixture(scope="session")
def lights():
    """The bundled model with the demo's list."""
    return Recognizer((resources.DEMO / "words.txt").read_text().splitlines())


@pytest.fixture
def tones(monkeypatch):
    """Makes recognizers with the engine of `tone_engine.py`."""
    monkeypatch.setitem(ENGINES, "tones", "tone_engine:ToneEngine")
    return partial(Recognizer, engine="tones")


@pytest.fixture(scope="session")
def english():
    return load_model(resources.ENGLISH_MODEL)


@pytest.fixture(scope="session")
def encoder_folder(tmp_path_factory):
    return tiny_encoder.save(tmp_path_factory.mktemp("encoder"))


@pytest.fixture(scope="session")
def toy_corpus(tmp_path_factory):
    return toy_language.write_corpus(tmp_path_factory.mktemp("toy"))


@pytest.fixture(scope="session")
def toy_run(sayso, toy_corpus):
    """A model trained from nothing, and what the command printed."""
    output = toy_corpus / "model"
    return output, sayso(*toy_language.train_command(toy_corpus, output), "--jobs", 1)
