"""Who decides, and about what: the engine, the measure, and words or tags."""

import clips
import pytest
from sklearn.metrics import roc_auc_score

from asr import GrammarError, Recognizer, SaysoError
from confidence import MEASURES

ENTRIES = clips.WORDS.read_text().splitlines()
PAPERS_BEST = ("phone_posterior_h1", "rppcm_pn", "wllr", "target_nontarget", "acm2")


def grammar(folder, rule):
    (folder / "g.jsgf").write_text(f"#JSGF V1.0; grammar g; public <a> = {rule};")
    return folder / "g.jsgf"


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
    assert english.calibrations["hybrid"].fusions.keys() == {"fusion", *MEASURES}


def test_a_wrong_setting_is_named():
    for settings in ({"engine": "gnm"}, {"decide_by": "acm3"}, {"judge": "tag"}):
        with pytest.raises(SaysoError, match=next(iter(settings.values()))):
            Recognizer(ENTRIES, **settings)


def test_sentences_with_the_same_tags_count_as_one(tmp_path):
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
