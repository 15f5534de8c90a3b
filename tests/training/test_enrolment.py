"""Words learnt from recordings. Synthetic English stands in, under names that say nothing of its sounds."""

import json

import clips
import numpy as np
import pytest
from clips import RATE
from sounds import heard

from asr import Recognizer

NAMES = {"香蕉": "banana", "افتح النافذة": "open the window", "quelle heure": "what time is it"}


def enrol(sayso, folder, takes, *flags, status=0):
    rows = [{"audio": str(clips.DEMO / f"takes/{said.replace(' ', '-')}.ogg"), "text": name} for name, said in takes]
    (folder / "takes.jsonl").write_text("\n".join(map(json.dumps, rows)))
    return sayso("enrol", folder / "takes.jsonl", "--output", folder / "model", *flags, status=status).stderr


@pytest.fixture(scope="module")
def enrolled(sayso, tmp_path_factory):
    folder = tmp_path_factory.mktemp("enrolled")
    enrol(sayso, folder, [(name, f"{said} dev") for name, said in NAMES.items()])
    return folder / "model"


def test_enrolled_and_typed_entries_mix_and_other_speech_is_rejected(enrolled):
    recognizer = Recognizer([*NAMES, "lights on", "stop"], model=enrolled)
    said = [*NAMES.values(), "lights on", "stop", "play music", "volume three", "alpha"]
    expected = [*NAMES, "lights on", "stop", None, None, None]
    assert [recognizer.recognize(clips.path(text)).text for text in said] == expected
    assert [one.text for one in heard(recognizer.stream(), np.pad(clips.samples("banana"), RATE), 999)] == ["香蕉"]


def test_an_enrolled_phrase_in_a_grammar_keeps_its_words_and_tags(enrolled, tmp_path):
    rule = "play music (افتح النافذة {window} | 香蕉 {fruit})"
    (tmp_path / "g.jsgf").write_text(f"#JSGF V1.0; grammar g; public <a> = {rule};", encoding="utf-8")
    audio = np.concatenate([clips.samples("play music"), clips.samples("open the window")])
    result = Recognizer(grammar=tmp_path / "g.jsgf", model=enrolled).recognize(audio, RATE)
    assert (result.text, result.tags) == ("play music افتح النافذة", ["window"])


@pytest.mark.slow
def test_enrolling_more_keeps_the_earlier_words_and_names_what_is_amiss(sayso, enrolled, tmp_path):
    takes = [
        ("tocar", "play music dev"),
        ("tocar", "play music test"),
        ("tocar", "alpha dev"),
        ("plátano", "banana dev"),
    ]
    printed = enrol(sayso, tmp_path, takes, "--model", enrolled)
    assert "alpha-dev.ogg: it disagrees" in printed and printed.count("disagree") == 1
    assert "'香蕉' and 'plátano' sound too alike" in printed and printed.count("too alike") == 1
    recognizer = Recognizer(["tocar", "quelle heure"], model=tmp_path / "model")
    said = [recognizer.recognize(clips.path(text)).text for text in ("play music", "what time is it", "alpha")]
    assert said == ["tocar", "quelle heure", None]


def test_a_model_that_cannot_enrol_says_so(sayso, tmp_path):
    old = clips.STORED / "format-1"
    assert "format 1" in enrol(sayso, tmp_path, [("x", "banana dev")], "--model", old, status=2)
