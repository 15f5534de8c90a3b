import clips
import pytest

from asr import Recognizer, resources


@pytest.mark.slow
def test_adaptation_fits_the_speaker_better_and_flatters_no_unlisted_speech(sayso, tmp_path):
    sayso("adapt", clips.DEMO / "dev.jsonl", "--output", tmp_path / "adapted")
    models = (resources.ENGLISH_MODEL, tmp_path / "adapted")

    def heard(said):
        recognizers = (Recognizer(["open the door"], model=model, engine="gmm") for model in models)
        return [one.recognize(clips.path(said), measures="filler_loop,fit") for one in recognizers]

    before, after = heard("open the door")
    assert after.accepted
    assert after.measures["filler_loop"] > before.measures["filler_loop"] + 0.5
    before, after = heard("what time is it")
    assert after.measures["fit"] < before.measures["fit"]


@pytest.mark.slow
def test_a_speakers_recognized_clips_can_be_adapted_on(sayso, tmp_path):
    said = [clips.path(text) for text in ("open the door", "play music", "what time is it")]
    (tmp_path / "heard.jsonl").write_text(sayso("recognize", "--words", clips.WORDS, "--json", *said).stdout)
    told = sayso("adapt", tmp_path / "heard.jsonl", "--output", tmp_path / "adapted").stderr
    assert told.count("skipped") == 1 and said[2].name in told
    assert Recognizer(["play music"], model=tmp_path / "adapted", engine="gmm").recognize(said[1]).accepted
