"""What a program that embeds sayso may rely on."""

import gc
import multiprocessing
import subprocess
import sys
import tracemalloc
from concurrent.futures import ProcessPoolExecutor, ThreadPoolExecutor

import clips
import pytest

from asr import GrammarError, ModelError, Recognizer, SaysoError

FILES = sorted(clips.DEMO.glob("*.wav"))


def test_threads_can_share_a_recognizer(lights):
    with ThreadPoolExecutor(4) as pool:
        assert list(pool.map(lights.recognize, FILES * 5)) == list(map(lights.recognize, FILES)) * 5


@pytest.mark.parametrize("method", [m for m in ("fork", "spawn") if m in multiprocessing.get_all_start_methods()])
@pytest.mark.slow
def test_a_recognizer_survives_fork_and_spawn(lights, method):
    expected = lights.recognize(FILES[1])
    with ProcessPoolExecutor(1, multiprocessing.get_context(method)) as pool:
        assert pool.submit(lights.recognize, FILES[1]).result() == expected


def test_recognition_is_silent_changes_no_state_and_imports_little():
    program = f"""
import os, sys, numpy
before = dict(os.environ), numpy.geterr(), numpy.random.get_state()[1].tolist()
from asr import Recognizer
assert Recognizer(["stop", "two", "too"]).recognize({str(clips.path("stop"))!r}, measures="all").accepted
assert before == (dict(os.environ), numpy.geterr(), numpy.random.get_state()[1].tolist())
assert not {{"asr.training", "asr.experiments", "matplotlib", "lark", "rich", "click"}} & sys.modules.keys()
"""
    done = subprocess.run([sys.executable, "-c", program], capture_output=True, text=True)
    assert (done.returncode, done.stdout, done.stderr) == (0, "", "")


@pytest.mark.slow
def test_repeated_recognition_holds_no_memory(lights):
    samples, held = clips.samples("stop"), []
    tracemalloc.start()
    for _ in range(2):
        for _ in range(60):
            lights.recognize(samples, clips.RATE)
        gc.collect()
        sys._clear_type_cache()  # it is bounded, and slowly fills with names that NumPy looks up
        held.append(tracemalloc.get_traced_memory()[0])
    tracemalloc.stop()
    assert held[1] - held[0] < 10_000


@pytest.mark.parametrize(
    ("arguments", "error"),
    [
        ({}, GrammarError),
        ({"words": []}, GrammarError),
        ({"words": "yes"}, GrammarError),
        ({"words": [True]}, GrammarError),
        ({"words": ["a " * 300]}, GrammarError),
        ({"grammar": "gone.gram"}, GrammarError),
        ({"words": ["yes"], "model": "gone"}, ModelError),
        ({"words": ["yes"], "threshold": 50}, SaysoError),
    ],
)
def test_wrong_calls_raise_our_own_errors(arguments, error):
    with pytest.raises(error):
        Recognizer(**arguments)
