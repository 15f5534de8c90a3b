"""Who decides, and about what: the engine, the measure, and words or tags."""

import json
import math
import shutil

import clips
import numpy as np
import pytest
import soundfile
import toy_language
from scipy.special import expit
from sklearn.metrics import roc_auc_score

from asr import GrammarError, ModelError, Recognizer, SaysoError, resources
from confidence import MEASURES, Evidence, Fusion, measure

ENTRIES = clips.WORDS.read_text().splitlines()
FORMAT_1 = clips.DEMO.parents[1] / "tests/stored/format-1"
PAPERS_BEST = ("phone_posterior_h1", "rppcm_pn", "wllr", "target_nontarget", "acm2")


def grammar(folder, rule):
    (folder / "g.jsgf").write_text(f"#JSGF V1.0; grammar g; public <a> = {rule};")
    return folder / "g.jsgf"


def test_the_gmm_engine_never_opens_the_network(tmp_path):
    model = shutil.copytree(resources.ENGLISH_MODEL, tmp_path / "m", ignore=shutil.ignore_patterns("network.*"))
    long_list = [*ENTRIES, *(f"channel {number}" for number in range(200))]
    for entries in (ENTRIES, long_list):
        recognizer = Recognizer(entries, model=model, engine="gmm")
        results = [recognizer.recognize(clips.path(text), measures="all") for text in ("open the door", "banana")]
        assert [result.text for result in results] == ["open the door", None]
    assert [one.text for one in recognizer.stream().feed(np.pad(clips.samples("play music"), 16000))] == ["play music"]
    with pytest.raises(ModelError, match="missing"):
        Recognizer(ENTRIES, model=model)


def test_training_without_a_network_and_with_mmi(sayso, toy_corpus, tmp_path):
    (tmp_path / "r.yaml").write_text(toy_language.RECIPE.replace("lda: 12", "lda: 12, mmi_passes: 2"))
    options = "--engine", "gmm", "--config", tmp_path / "r.yaml", "--jobs", 1
    assert "MMI" in sayso(*toy_language.train_command(toy_corpus, tmp_path / "m"), *options).stderr
    assert not list((tmp_path / "m").glob("network*"))
    assert "gmm_scale: 0.3" in (tmp_path / "m/model.yaml").read_text()
    words, rng = toy_language.NEW_WORDS, np.random.default_rng(0)
    recognizer = Recognizer(words, model=tmp_path / "m")
    assert np.mean([recognizer.recognize(toy_language.speak(word, rng), 16000).text == word for word in words]) >= 0.8
    with pytest.raises(ModelError, match="no network"):
        Recognizer(words, model=tmp_path / "m", engine="hybrid")


@pytest.mark.parametrize("engine", ["hybrid", "gmm"])
@pytest.mark.parametrize("name", PAPERS_BEST)
def test_a_measure_alone_gives_the_confidence(name, engine):
    recognizer = Recognizer(ENTRIES, decide_by=name, engine=engine)
    said = [*ENTRIES, "banana", "what time is it", "two"]
    results = [recognizer.recognize(clips.path(text), measures=name) for text in said]
    confidences = [result.confidence for result in sorted(results, key=lambda result: result.measures[name])]
    assert confidences == sorted(confidences) and 0 < confidences[0] < 0.5 < confidences[-1] < 1
    assert roc_auc_score([text in ENTRIES for text in said], [result.confidence for result in results]) >= 0.8


def test_the_bundled_model_is_calibrated_for_every_measure(english):
    assert english.calibration.fusions.keys() == {"fusion", *MEASURES}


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


def test_a_wrong_setting_is_named():
    for settings in ({"engine": "gnm"}, {"decide_by": "acm3"}, {"judge": "tag"}):
        with pytest.raises(SaysoError, match=next(iter(settings.values()))):
            Recognizer(ENTRIES, **settings)


def test_sentences_with_the_same_tags_are_no_rivals(tmp_path):
    (tmp_path / "close.dict").write_text("one OW P AH N\nother OW P IH N\n")
    path = grammar(tmp_path, "(one | other) the (window {window} | door {door})")
    by_words, by_tags = (
        Recognizer(grammar=path, lexicon=tmp_path / "close.dict", judge=judge).recognize(
            clips.path("open the window"), nbest=4, measures="margin"
        )
        for judge in ("words", "tags")
    )
    assert by_tags.tags == by_words.tags == ["window"] and by_tags.accepted
    assert by_tags.measures["margin"] > by_words.measures["margin"] + 5
    assert [other.text.split()[-1] for other in by_tags.alternatives] == ["window", "door"]


def test_a_wrong_slot_costs_the_sentence_and_is_its_weakest_word(tmp_path):
    path = grammar(tmp_path, "open the (garage {garage} | fridge {fridge})")
    result = Recognizer(grammar=path, judge="tags").recognize(clips.path("open the window"))
    assert not result.accepted
    assert min(result.words, key=lambda word: word.confidence) is result.words[-1]


def test_judging_tags_needs_some(tmp_path):
    for source in ({"grammar": grammar(tmp_path, "yes | no")}, {"words": ["yes"]}):
        with pytest.raises(GrammarError, match="no tags"):
            Recognizer(**source, judge="tags")


def test_a_word_needs_sound_of_its_own(lights):
    recognizer = lights.with_list(["banana", "banana off", "banana up", "banana on"])
    assert recognizer.recognize(clips.path("banana")).hypothesis == "banana"


def test_cues_on_a_worked_example():
    """Two words of one phone each, on frames 1-2 and 4-7. Fits are 0, -2, -4, 0, -1, -9, -1, -1, 0."""
    evidence = Evidence(
        [(1, 1, 3, 0), (2, 4, 8, 1)],
        frames=9,
        aligned_scores=[1, -1, -3, 1, 0, -8, 0, 0, 1],
        best_scores=np.ones(9),
        free_scores=np.zeros(9),
        speech_posteriors=[0.25, 1, 1, 0.5, 1, 1, 1, 1, 0],
        nbest_scores=[-10, -14, -30],
        word_margins=[4, 50],
    )
    whole = {"fit": -3, "worst_stretch": -6, "senone_gap": -9, "left_over": 0.75, "margin": 4}
    whole |= {"pace": math.log(3), "squeeze": (9 / 4 + 9 / 16) / 2, "longest_phone": math.log(4 / 3)}
    assert measure(evidence, whole) == pytest.approx(whole)
    second = {"fit": -3, "others_fit": -3 / 4, "senone_gap": -6, "left_over": 0.5, "margin": 30, "length": 0}
    assert measure(evidence, second, word=1) == pytest.approx(second)


def test_a_fusion_recovers_known_probabilities_and_never_falls():
    rng = np.random.default_rng(0)
    useful, misleading = rng.normal(size=(2, 20000))
    fusion = Fusion.fit(rng.random(20000) < expit(2 * useful - 0.2 * misleading), {"pcm": useful, "acm2": misleading})
    for value in (-1, 0, 1):
        assert fusion({"pcm": value, "acm2": 0}) == pytest.approx(expit(2 * value), abs=0.03)
    assert fusion({"pcm": 0, "acm2": 2}) >= fusion({"pcm": 0, "acm2": -2})
