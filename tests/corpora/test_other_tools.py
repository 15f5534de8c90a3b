"""Corpora as other tools write them: read as meant, or with a notice."""

import gzip

import clips
import numpy as np
import pytest
import soundfile
from clips import RATE
from corpus_files import lay_out, lines

from asr import SaysoError
from asr.corpora.manifests import read_manifest
from asr.corpora.reading import read_corpora
from asr.corpora.utterance import Utterance

LHOTSE_RECORDING = {"id": "r", "sources": [{"type": "file", "channels": [0, 1], "source": "call.wav"}]}
LHOTSE_PARTS = [
    {"id": "a", "recording_id": "r", "start": 0, "duration": 2, "channel": 0, "text": "lights on"},
    {"id": "b", "recording_id": "r", "start": 2, "duration": 1, "channel": 1, "text": "stop"},
]


def test_markup_is_not_speech():
    text = "<s> {LG} so (laughs) [noise] we (all) *coughs* went(2) ++UM++ </s>"
    assert Utterance(None, text).words == ("so", "we", "(all)", "went")


def test_a_missing_transcript_is_not_noise(write, notices):
    with pytest.raises(SaysoError, match="no transcripts; name a column"):
        read_corpora([write("m.csv", "audio,said\na.wav,yes")])
    rows = read_corpora([write("m.csv", "audio,text\na.wav,yes\nb.wav\nc.wav,")])
    assert [row.text for row in rows] == ["yes", None, ""]
    assert notices[-1].endswith("c.wav has empty text, so it is taken as non-speech")


@pytest.fixture
def call(tmp_path):
    """Two seconds of each side's first words, and then the right side says "stop"."""
    left, right = (np.pad(clips.samples(text), (0, 2 * RATE))[: 2 * RATE] for text in ("lights on", "banana"))
    stop = clips.samples("stop")
    sides = np.concatenate([left, 0 * stop]), np.concatenate([right, stop])
    soundfile.write(tmp_path / "call.wav", np.column_stack(sides), RATE)
    return tmp_path


@pytest.mark.parametrize("tool", ["Kaldi", "NeMo", "Lhotse cuts", "Lhotse supervisions"])
def test_stretches_and_channels(call, lights, tool):
    nemo = [
        {"audio_filepath": "call.wav", "offset": p["start"], "channel_selector": p["channel"]}
        | {name: p[name] for name in ("id", "duration", "text")}
        for p in LHOTSE_PARTS
    ]
    files = {
        "Kaldi": {"wav.scp": "r call.wav", "segments": "a r 0 2 0\nb r 2 -1 1", "text": "a lights on\nb stop"},
        "NeMo": {"manifest.json": lines(nemo)},
        "Lhotse cuts": {
            "cuts.jsonl": lines([{"start": 0, "supervisions": LHOTSE_PARTS, "recording": LHOTSE_RECORDING}])
        },
        "Lhotse supervisions": {},
    }[tool]
    for kind, rows in {"supervisions": LHOTSE_PARTS, "recordings": [LHOTSE_RECORDING]}.items() if not files else ():
        (call / f"x_{kind}.jsonl.gz").write_bytes(gzip.compress(lines(rows).encode()))
    utterances = read_corpora(lay_out(call, files))
    heard = [(u.id, u.text, lights.recognize(u.samples(RATE), RATE).text) for u in utterances]
    assert heard == [("a", "lights on", "lights on"), ("b", "stop", "stop")]


def test_sphinx_transcriptions_are_paired_by_id(tmp_path):
    files = {
        "wav/a/1.wav": "",
        "wav/a/2.wav": "",
        "etc/x.fileids": "a/1\na/2",
        "etc/x.transcription": "TWO (2)\nONE (1)",
    }
    assert [(u.audio.name, u.text) for u in read_corpora(lay_out(tmp_path, files))] == [
        ("1.wav", "ONE"),
        ("2.wav", "TWO"),
    ]


def test_linked_folders_are_read_and_stray_files_are_named(tmp_path, notices):
    lay_out(tmp_path, {"elsewhere/a.wav": "", "c/yes/b.wav": "", "c/yes/c.amr": "", "c/info.json": '{\n"by": "me"}'})
    (tmp_path / "c/no").symlink_to(tmp_path / "elsewhere")
    (tmp_path / "c/yes/up").symlink_to(tmp_path / "c")
    assert [u.text for u in read_corpora([tmp_path / "c"])] == ["no", "yes"]
    assert "info.json" in notices[0] and ".amr" in notices[1]


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("m.jsonl", '{"audio": "a/b.wav", "text": "007", "speaker": 12}\n\n'),
        ("m.JSON", '[{"Audio": "a\\\\b.wav",\n "Text": "007", "Speaker": "12"}]'),
        ("m.csv", "Recordings;;\n\nAUDIO; Text ;Speaker\na\\b.wav; 007;12\n;;\n"),
        ("m.tsv", "client_id\tpath\tsentence\n12\ta/b.wav\t007\n"),
    ],
)
def test_manifests_saved_other_ways(write, name, text):
    (row,) = read_manifest(path := write(name, text))
    assert (row.audio, row.text, row.speaker) == (path.parent / "a" / "b.wav", "007", "12")
