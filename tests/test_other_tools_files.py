"""Lists, grammars, dictionaries and corpora as other tools write them: read as meant, or with a notice."""

import gzip
import json

import clips
import numpy as np
import pytest
import soundfile
from clips import RATE
from test_corpora import lay_out

from asr import SaysoError
from asr.corpora.folders import read_corpora
from asr.corpora.utterance import Utterance
from asr.grammar.kinds import grammar_graph
from asr.grammar.list_file import read_word_list
from asr.grammar.sentences import match
from asr.lexicon.dictionary_file import read_dictionary
from asr.notices import listening
from asr.training.data.units import build_vocabulary
from asr.training.recipe import UnitsRecipe


@pytest.fixture
def notices():
    heard = []
    with listening(heard.append):
        yield heard


@pytest.fixture
def write(tmp_path):
    def write(name, content):
        (tmp_path / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return tmp_path / name

    return write


@pytest.mark.parametrize(
    ("line", "entries", "remark"),
    [
        ("stop /1e-20/", ["stop"], "thresholds are not needed"),
        ("oh mighty computer/1.0/", ["oh mighty computer"], "thresholds are not needed"),
        ("yes # confirm", ["yes"], "comment"),
        ("1. yes", ["yes"], "number or bullet"),
        ("- yes", ["yes"], "number or bullet"),
        ("yes|no", ["yes", "no"], "alternatives"),
        ("yes [please]", ["yes", "yes please"], "optional"),
        ("turn (on | off) timer[s]", [f"turn {a} timer{b}" for a in ("on", "off") for b in ("", "s")], "optional"),
        ("yes, no, stop", ["yes, no, stop"], "one entry on each line"),
        ("yes\t12", ["yes"], "tab"),
        ("```", [], "nothing to say"),
        ("[unk]", [], "rejects other speech"),
    ],
)
def test_a_line_that_is_not_simply_an_entry(write, notices, line, entries, remark):
    assert read_word_list(write("list.txt", f"go\n{line}\n")) == ["go", *entries]
    assert len(notices) == 1 and f"list.txt:2: {line!r}" in notices[0] and remark in notices[0]


def test_signs_and_numbers_are_not_taken_for_markup(write, notices):
    entries = ["press #", "#1 hit", "*", "1.5 liters", "May 2, 1965", "-5", "C#", "press # 5"]
    assert read_word_list(write("list.txt", "\n".join(entries))) == entries
    assert notices == []


@pytest.mark.parametrize(
    ("name", "text", "entries"),
    [
        ("l.csv", "call\ntext\nstop\nplay music", ["call", "text", "stop", "play music"]),
        ("l.csv", "action,phrase\nlights_on,let there be light", ["let there be light"]),
        ("l.csv", ",phrase\n,yes\n,no", ["yes", "no"]),
        ("l.csv", ",yes\n,no", ["yes", "no"]),
        ("l.csv", "1,yes\n2,no", ["yes", "no"]),
        ("l.csv", 'phrase,note\n"lights\non",x\nstop,"a\nb"', ["lights on", "stop"]),
        ("l.tsv", "id\tname\n7\tAnn Lee", ["Ann Lee"]),
        ("l.txt", "yes, no, stop", ["yes", "no", "stop"]),
        ("l.json", '["yes", "no", "[unk]"]', ["yes", "no"]),
    ],
)
def test_lists_as_tables(write, name, text, entries):
    assert read_word_list(write(name, text)) == entries


@pytest.mark.parametrize("content", [b"yes\0\nno\nstop\n", b"go\nno\0\nstop\n\n"])
def test_a_stray_nul_is_named(write, content):
    with pytest.raises(SaysoError, match=r"list.txt:\d: .*0x00"):
        read_word_list(write("list.txt", content))


@pytest.mark.parametrize(
    ("text", "said", "remark"),
    [
        ("#JSGF V1.0;\ngrammar g;;\npublic <a> = yes;;", "yes", "stray ;"),
        ("// mine\n/* too */\n#JSGF V1.0;\ngrammar g;\npublic <a> = yes;", "yes", None),
        ("#JSGF V1.0;\ngrammar g;\npublic <a> = <sil> yes <sil>;", "yes", "pauses are allowed"),
        ("#JSGF V1.0;\ngrammar g;\npublic <a> = <GARBAGE> yes; <GARBAGE> = um | er;", "um yes", None),
        ("#JSGF V1.0;\ngrammar g;\npublic <a> = yes; <b> = <gone>;", "yes", "gone is not defined"),
        ("#JSGF V1.0 JIS ja;\ngrammar g;\npublic <a> = はい;".encode("iso2022_jp"), "はい", None),
    ],
)
def test_jsgf_that_other_recognizers_load(write, notices, text, said, remark):
    graph = grammar_graph(write("g.gram", text))
    assert match(graph, said) and not match(graph, "no " + said)
    assert remark in notices[0] if remark else notices == []


def test_cmudicts_punctuation_and_kaldis_silences_bring_no_phones(write, notices):
    lines = [",COMMA  K AA1 M AH0", ";SEMI-COLON  S EH1 M IY0", '"QUOTE  K W OW1 T', "#HASH  K AA1 M", "1,000  M AH0"]
    dictionary = read_dictionary(write("d.dict", "\n".join([*lines, "!SIL SIL", "<UNK> SPN", "#not a word"])))
    assert [word for word, _ in dictionary] == ['"quote', "#hash", ",comma", "1,000", ";semi-colon"]
    assert dictionary.non_speech == {"!sil", "<unk>"}
    phones = build_vocabulary({",comma"}, "lexicon", dictionary, UnitsRecipe()).phones
    assert phones.sounds == ["AA", "AH", "EH", "IY", "K", "M", "OW", "S", "T", "W"]
    assert len(notices) == 2


@pytest.mark.parametrize(
    "line",
    [
        "zork 0.99 0.12 1.0 1.0 Y EH1 S",
        "zork\t1\t0.12\t1\t1\tY EH1 S",
        "zork 1e-05 Y EH1 S",
        "zork Y_B EH1_I S_E #1",
        "zork [ZORK] Y EH1 S sp",
        '"zork","Y EH1 S"',
    ],
)
def test_numbers_and_markers_are_not_phones(write, line):
    assert list(read_dictionary(write("d.dict", line))) == [("zork", "Y EH1 S")]


def test_markup_is_not_speech():
    text = "<s> {LG} so (laughs) [noise] we (all) *coughs* went(2) ++UM++ </s>"
    assert Utterance(None, text).words == ("so", "we", "(all)", "went")


def test_a_missing_transcript_is_not_noise(write):
    with pytest.raises(SaysoError, match="no transcripts; name a column"):
        read_corpora([write("m.csv", "audio,said\na.wav,yes")])
    rows = read_corpora([write("m.csv", "audio,text\na.wav,yes\nb.wav\nc.wav,")])
    assert [row.text for row in rows] == ["yes", None, ""]


@pytest.fixture
def call(tmp_path):
    """Two seconds of each side's first words, and then the right side says "stop"."""
    left, right = (np.pad(clips.samples(text), (0, 2 * RATE))[: 2 * RATE] for text in ("lights on", "banana"))
    stop = clips.samples("stop")
    sides = np.concatenate([left, 0 * stop]), np.concatenate([right, stop])
    soundfile.write(tmp_path / "call.wav", np.column_stack(sides), RATE)
    return tmp_path


LHOTSE_RECORDING = {"id": "r", "sources": [{"type": "file", "channels": [0, 1], "source": "call.wav"}]}
LHOTSE_PARTS = [
    {"id": "a", "recording_id": "r", "start": 0, "duration": 2, "channel": 0, "text": "lights on"},
    {"id": "b", "recording_id": "r", "start": 2, "duration": 1, "channel": 1, "text": "stop"},
]


def lines(rows):
    return "".join(json.dumps(row) + "\n" for row in rows)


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
