import pytest
from corpus_files import lay_out

from asr import SaysoError
from asr.corpora.reading import read_corpora

LAYOUTS = {
    "a folder for each word": (
        {
            "да/12_nohash_0.wav": "",
            "lights_on/x.WAV": "",
            "_background_noise_/n.wav": "",
            "да/._x.wav": "",
            "README.txt": "hi",
        },
        [("n.wav", "", ""), ("x.WAV", "lights on", ""), ("12_nohash_0.wav", "да", "12")],
    ),
    "text beside audio": (
        {"ann/a.wav": "", "ann/a.txt": "Hello, you!\n", "b.flac": "", "b.LAB": "no"},
        [("a.wav", "Hello, you!", "ann"), ("b.flac", "no", "")],
    ),
    "LibriSpeech": (
        {"19/198/19-198-0.flac": "", "19/198/19-198.trans.txt": "19-198-0 A TALE"},
        [("19-198-0.flac", "A TALE", "19")],
    ),
    "Common Voice": (
        {"clips/c.mp3": "", "train.tsv": 'client_id\tpath\tsentence\nab\tc.mp3\t"Go on', "test.tsv": ""},
        [("c.mp3", '"Go on', "ab")],
    ),
    "Kaldi": (
        {"r.wav": "", "wav.scp": "rec r.wav", "segments": "u rec 1.5 2", "text": "u yes [noise]", "utt2spk": "u bo"},
        [("r.wav", "yes", "bo")],
    ),
    "Sphinx": (
        {
            "wav/al/1.wav": "",
            "etc/x_train.fileids": "al/1",
            "etc/x_train.transcription": "<s> GO(2) </s> (1)",
            "etc/x_test.fileids": "",
        },
        [("1.wav", "GO", "al")],
    ),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_corpora_are_recognized_by_their_shape(tmp_path, layout):
    files, expected = LAYOUTS[layout]
    utterances = read_corpora(lay_out(tmp_path, files))
    assert [(u.audio.name, " ".join(u.words), u.speaker) for u in utterances] == expected
    assert all(utterance.audio.exists() for utterance in utterances)
    assert (utterances[0].start, utterances[0].end) == ((1.5, 2) if layout == "Kaldi" else (0, None))


def test_all_faults_are_reported_at_once_and_commands_are_never_run(tmp_path):
    kaldi = lay_out(tmp_path, {"wav.scp": f"a touch {tmp_path / 'ran'} |", "text": "a yes"})
    with pytest.raises(SaysoError, match=r"never run.*\n.*gone: no such corpus"):
        read_corpora([*kaldi, tmp_path / "gone"])
    assert not (tmp_path / "ran").exists()


def test_a_transcript_that_no_recording_takes_is_named(tmp_path, notices):
    read_corpora(lay_out(tmp_path, {"a.wav": "", "a.lab": "no", "a.txt": "yes", "b.txt": "stop"}))
    assert notices == [f"{tmp_path / 'a.lab'}: no recording takes it as its transcript (and 1 more like it)"]
