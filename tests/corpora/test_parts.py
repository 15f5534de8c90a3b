"""Training reads all the training parts of a folder and nothing else. Recognition reads everything."""

import gzip
import json

import pytest
from corpus_files import lay_out, lines

from asr import SaysoError
from asr.corpora.reading import read_corpora, read_recordings


def manifest(*stems):
    return lines({"audio": f"{stem}.wav", "text": "yes"} for stem in stems)


def lhotse(part, stem):
    recording = {
        "id": stem,
        "sources": [{"type": "file", "channels": [0], "source": f"{stem}.wav"}],
        "sampling_rate": 8,
    }
    supervision = {"id": stem, "recording_id": stem, "start": 0, "duration": 1, "channel": 0, "text": "yes"}
    return {
        f"libri_recordings_{part}.jsonl": lines([recording]),
        f"libri_supervisions_{part}.jsonl": lines([supervision]),
        f"libri_cuts_{part}.jsonl": lines([{"start": 0, "supervisions": [supervision], "recording": recording}]),
    }


AUDIO = {"a.wav": "", "b.wav": "", "c.wav": ""}
# In each, `a` and `b` are for training and `c` is not. The last item is what a notice says was left out.
LAYOUTS = {
    "Lhotse": (
        AUDIO | lhotse("train-clean-100", "a") | lhotse("train-other-500", "b") | lhotse("dev-clean", "c"),
        "libri_supervisions_dev-clean.jsonl",
    ),
    "manifests": (
        AUDIO | {"train1.jsonl": manifest("a"), "test_set_Training.json": manifest("b"), "val.jsonl": manifest("c")},
        "val.jsonl",
    ),
    "manifests with no part's name": (
        AUDIO | {"ann.jsonl": manifest("a"), "bo.jsonl": manifest("b"), "manifest_test.jsonl": manifest("c")},
        "manifest_test.jsonl",
    ),
    "Common Voice": (
        AUDIO | {"validated.tsv": "path\tsentence\na.wav\tyes\nb.wav\tno", "invalidated.tsv": "path\nc.wav"},
        "invalidated.tsv",
    ),
    "Sphinx": (
        AUDIO | {"etc/x_train.fileids": "a\nb", "etc/x_train.transcription": "YES\nNO", "etc/x_test.fileids": "c"},
        "x_test.fileids",
    ),
    "Kaldi": (
        AUDIO | {"train/wav.scp": "a a.wav\nb b.wav", "train/text": "a yes\nb no", "eval/wav.scp": "c c.wav"},
        "eval",
    ),
    "LibriSpeech": (
        {
            f"{part}/1/2/{name}": f"{stem} YES"
            for part, stem in (("train-clean-100", "a"), ("train-clean-360", "b"), ("test-clean", "c"))
            for name in (f"{stem}.flac", "1-2.trans.txt")
        },
        "test-clean",
    ),
    "a folder for each part and word": ({"train/yes/a.wav": "", "noise/b.wav": "", "test/yes/c.wav": ""}, "test"),
    "Speech Commands": (
        {"yes/a.wav": "", "no/b.wav": "", "no/c.wav": "", "testing_list.txt": "no/c.wav\r\n"},
        "the 1 recordings that testing_list.txt",
    ),
}


def stems(utterances):
    return [utterance.audio.stem for utterance in utterances if utterance.audio.exists()]


@pytest.mark.parametrize("layout", LAYOUTS)
def test_training_gets_its_parts_and_the_rest_is_named(tmp_path, notices, layout):
    files, left_out = LAYOUTS[layout]
    assert sorted(stems(read_corpora(lay_out(tmp_path, files)))) == ["a", "b"]
    assert any(left_out in notice.partition("left out")[2] for notice in notices)


@pytest.mark.parametrize("layout", LAYOUTS)
def test_recognition_gets_each_recording_once(tmp_path, layout):
    assert sorted(stems(read_recordings(lay_out(tmp_path, LAYOUTS[layout][0])))) == ["a", "b", "c"]


def test_train_and_test_may_be_words(tmp_path):
    utterances = read_corpora(lay_out(tmp_path, {"test/a.wav": "", "train/b.wav": "", "bus/c.wav": ""}))
    assert [utterance.text for utterance in utterances] == ["bus", "test", "train"]


def test_several_held_out_parts_are_not_trained_on(tmp_path):
    with pytest.raises(SaysoError, match="no training part; name one of dev.jsonl, test.jsonl"):
        read_corpora(lay_out(tmp_path, {"dev.jsonl": manifest("a"), "test.jsonl": manifest("b")}))


@pytest.mark.parametrize("line", ["no/7_nohash_0.wav", '"no\\7_nohash_0.wav"\r\n'], ids=["plain", "copied on Windows"])
def test_a_list_of_paths_is_a_corpus(tmp_path, line):
    lay_out(tmp_path, {"no/7_nohash_0.wav": "", "no/b.wav": "", "testing_list.txt": line})
    (utterance,) = read_corpora([tmp_path / "testing_list.txt"])
    assert (utterance.audio, utterance.text, utterance.speaker) == (tmp_path / "no/7_nohash_0.wav", "no", "7")


@pytest.mark.parametrize("given", ["data", "data/wav.scp", "etc/x.fileids", "m", "m/x_recordings.jsonl.gz"])
def test_recognition_needs_no_transcripts_and_finds_audio_elsewhere(tmp_path, given):
    lay_out(tmp_path, {"wav/a.wav": "", "data/wav.scp": "a wav/a.wav", "etc/x.fileids": "a", "m/x": ""})
    recordings = lhotse("", "wav/a")["libri_recordings_.jsonl"]
    (tmp_path / "m/x_recordings.jsonl.gz").write_bytes(gzip.compress(recordings.encode()))
    assert [utterance.audio for utterance in read_recordings([tmp_path / given])] == [tmp_path / "wav/a.wav"]


@pytest.mark.parametrize(
    ("listing", "remark"),
    [
        (lines([{"audio": "a.wav", "accepted": True, "hypothesis": "x", "start": 1, "end": 2}]), "holds results"),
        (manifest("a", "gone"), "gone.wav: listed, but not there"),
        (manifest("a") + "{", "taken whole"),
    ],
)
def test_a_stray_listing_costs_a_folder_no_recording(tmp_path, notices, listing, remark):
    utterances = read_recordings(lay_out(tmp_path, AUDIO | {"x.jsonl": listing}))
    assert [(u.audio.stem, u.is_part) for u in utterances] == [("a", False), ("b", False), ("c", False)]
    assert remark in notices[0]


@pytest.mark.parametrize("layout", ["manifests", "LibriSpeech", "Speech Commands"])
def test_aligning_gets_all_parts(tmp_path, layout):
    assert sorted(stems(read_corpora(lay_out(tmp_path, LAYOUTS[layout][0]), all_parts=True))) == ["a", "b", "c"]


def test_a_folder_beside_the_parts_is_named(tmp_path, notices):
    read_corpora(lay_out(tmp_path, {"train/yes/a.wav": "", "test/yes/b.wav": "", "more/yes/c.wav": ""}))
    assert notices == [f"{tmp_path}: read train; left out test, more"]


def test_a_folder_with_no_recordings_of_its_own_stands_or_falls_with_its_listing(tmp_path):
    (missing,) = read_recordings(lay_out(tmp_path / "a", {"m.jsonl": manifest("gone")}))
    assert missing.audio.name == "gone.wav"
    for name, content, message in (("m.jsonl", manifest("a") + "{", ":2: not valid JSON"), ("x", "", "no recordings")):
        with pytest.raises(SaysoError, match=message):
            read_recordings(lay_out(tmp_path / name, {name: content}))


@pytest.mark.parametrize("path", [r"clips\a.wav", r"C:\users\a.wav"])
def test_a_windows_path_pasted_into_json_gets_advice(tmp_path, path):
    lay_out(tmp_path, {"m.jsonl": '{"audio": "' + path + '", "text": "yes"}'})
    with pytest.raises(SaysoError, match="m.jsonl:1: not valid JSON: .* write / for each backslash"):
        read_corpora([tmp_path / "m.jsonl"])


@pytest.mark.parametrize("key", ["audio", "text_filepath"])
@pytest.mark.parametrize("name", ["take", "no", "right", "five", "bed"])
def test_so_does_one_whose_backslash_makes_a_valid_escape(tmp_path, key, name):
    row = json.dumps({"audio": "a.wav", key: "PATH"}).replace("PATH", f"clips\\{name}")
    lay_out(tmp_path, {"m.jsonl": row})
    with pytest.raises(SaysoError, match="m.jsonl:1: .* write / for each backslash"):
        read_corpora([tmp_path / "m.jsonl"])


def test_a_file_may_really_have_a_tab_in_its_name(tmp_path):
    lay_out(tmp_path, {"a\tb.wav": "", "m.jsonl": json.dumps({"audio": "a\tb.wav", "text": "yes"})})
    assert [utterance.audio for utterance in read_corpora([tmp_path / "m.jsonl"])] == [tmp_path / "a\tb.wav"]


def test_listed_paths_have_the_transcripts_beside_them(tmp_path):
    lay_out(tmp_path, {"x/a.wav": "", "x/a.txt": "yes", "x/b.wav": "", "x/b.txt": "no", "dev.lst": "x/b.wav"})
    assert [utterance.text for utterance in read_corpora([tmp_path / "dev.lst", tmp_path / "x/a.wav"])] == ["no", "yes"]


@pytest.mark.parametrize(
    ("listing", "line"), [("wav.scp", 'a "my wav\\a.wav"'), ("m.jsonl", r'{"audio": "\"my wav\\a.wav\""}')]
)
def test_a_path_may_keep_the_quotes_that_windows_copies(tmp_path, listing, line):
    lay_out(tmp_path, {"my wav/a.wav": "", listing: line})
    assert [utterance.audio for utterance in read_recordings([tmp_path / listing])] == [tmp_path / "my wav/a.wav"]
