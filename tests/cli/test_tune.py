import json

import clips
import numpy as np
import pytest
import soundfile
import toy_language
from clips import RATE
from corpus_files import lines
from sounds import PHRASE, TALK, run_together

from asr import Recognizer

FORMAT_1 = clips.STORED / "format-1"


@pytest.mark.slow
def test_tune_gives_a_model_the_calibration_that_it_lacks(sayso, tmp_path):
    rng, listed, rows = np.random.default_rng(0), toy_language.NEW_WORDS[:6], []
    for number, word in enumerate(listed * 2 + toy_language.TRAINING_WORDS[::9]):
        soundfile.write(tmp_path / f"{number}.wav", toy_language.speak(word, rng), 16000)
        rows.append(json.dumps({"audio": f"{number}.wav", "text": word}))
    (tmp_path / "dev.jsonl").write_text("\n".join(rows))
    (tmp_path / "words.txt").write_text("\n".join(listed), encoding="utf-8")
    flags = "--words", tmp_path / "words.txt", "--model", FORMAT_1, "--engine", "gmm", "--decide-by", "acm2"
    assert "sayso tune" in sayso("recognize", *flags, tmp_path / "0.wav", status=2).stderr
    sayso("tune", tmp_path / "dev.jsonl", *flags, "--false-accepts", 0.2, "--output", tmp_path / "tuned")
    tuned = Recognizer(listed, model=tmp_path / "tuned", engine="gmm", decide_by="acm2")
    assert sum(tuned.recognize(toy_language.speak(word, rng), 16000).text == word for word in listed) >= 4
    before, after = (Recognizer(listed, model=m).recognize(tmp_path / "0.wav") for m in (FORMAT_1, tmp_path / "tuned"))
    assert before == after


@pytest.mark.slow
def test_tune_sees_through_markup_and_spelling_and_doubts_wrong_labels(sayso, write, tmp_path):
    rows = [json.loads(line) for line in (clips.DEMO / "dev.jsonl").read_text().splitlines()]
    words = write("list.txt", clips.WORDS.read_text() + "volume 3\n")

    def tune(name, relabel):
        manifest = write(
            "m.jsonl", lines({"audio": str(clips.DEMO / r["audio"]), "text": relabel(r["text"])} for r in rows)
        )
        return sayso("tune", manifest, "--words", words, "--output", tmp_path / name)

    plain, marked = tune("plain", str), tune("marked", "<s> {} [noise] </s>".format)
    assert plain.stdout.startswith("6 listed") and marked.stdout == plain.stdout
    assert "sound like listed" not in plain.stderr
    assert (
        "sound like listed" in tune("wrong", lambda text: text.replace("lights", "lamps").replace("stop", "x")).stderr
    )


@pytest.mark.slow
def test_tune_saves_a_copy_that_recognize_uses(sayso, tmp_path):
    copy, manifest = tmp_path / "tuned", clips.DEMO / "dev.jsonl"
    done = sayso("tune", manifest, "--words", clips.WORDS, "--false-accepts", 0.25, "--output", copy)
    assert "too few" in done.stderr
    assert "cross-validated" in done.stdout
    assert (copy / "trade-off.png").read_bytes().startswith(b"\x89PNG")
    entries, said = (
        clips.WORDS.read_text().splitlines(),
        [json.loads(line) for line in manifest.read_text().splitlines()],
    )
    recognizer = Recognizer(entries, model=copy)
    false_accepts = [
        recognizer.recognize(clips.DEMO / row["audio"]).accepted for row in said if row["text"] not in entries
    ]
    assert sum(false_accepts) == len(false_accepts) // 4
    assert (
        "never changed"
        in sayso(
            "tune", manifest, "--words", clips.WORDS, "--model", copy, "--output", copy, "--force", status=2
        ).stderr
    )


@pytest.mark.slow
def test_tune_raises_the_threshold_above_a_users_false_alarms(sayso, tmp_path):
    soundfile.write(tmp_path / "talk.wav", run_together(*TALK)[0], RATE)
    rows = [{"audio": "talk.wav", "text": f"only once {PHRASE}"}]
    (tmp_path / "own.jsonl").write_text("\n".join(map(json.dumps, rows)))
    (tmp_path / "words.txt").write_text(PHRASE)
    flags = "--words", tmp_path / "words.txt", "--spot"
    assert "too little talk" in sayso("tune", tmp_path / "own.jsonl", *flags, "--output", tmp_path / "tuned").stderr
    assert sayso("listen", *flags, "--model", tmp_path / "tuned", tmp_path / "talk.wav").stdout.count(PHRASE) == 1
    assert Recognizer([PHRASE], model=tmp_path / "tuned").threshold == Recognizer([PHRASE]).threshold
