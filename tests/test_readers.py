"""However a file is damaged, its reader gives a result or one of sayso's own errors."""

import contextlib
import io

import numpy as np
import pytest
import soundfile
from corpus_files import lay_out
from hypothesis import given
from hypothesis import strategies as st

from asr import SaysoError
from asr.audio.reading import read_audio
from asr.config import load_config
from asr.corpora.reading import read_corpus
from asr.corpora.textgrid import read_textgrid
from asr.corpora.timings import sheets
from asr.grammar.list_file import read_word_list
from asr.lexicon.dictionary_file import read_dictionary
from asr.training.recipe import Recipe

TEXTGRID = (
    'File type = "ooTextFile"\nObject class = "TextGrid"\n0 2 <exists> 1\n"IntervalTier" "a" 0 2 2\n0 1 "on"\n1 2 ""'
)
LHOTSE = (
    '{"id": "c", "start": 0, "duration": 2, "channel": 0, "type": "MonoCut", "supervisions": [{"id": "s", "start": 0,'
    ' "duration": 1, "channel": 0, "text": "on"}], "recording": {"id": "r", "sources": [{"type": "file",'
    ' "channels": [0], "source": "a.wav"}]}}'
)
TEMPLATES = (
    'intents:\n  A:\n    data:\n      - sentences: ["<v> [the] {n} (a;b) {k} light[s]"]\n'
    "expansion_rules: {v: (set|dim)}\nlists:\n  n: {range: {from: 1, to: 9}}\n  k: {values: [{in: red, out: r}, blue]}"
)
NAMES = "list.txt list.csv words.dict m.jsonl m.tsv cuts.jsonl a.TextGrid g.jsgf g.yaml r.yaml a.wav"
PIECES = [*"\n\t\r\0,;:\"'[](){}<>|#/\\*-.$ 0é", "9" * 30, "1e999", "-1", "null", "[]", "{}", "nan", "\ufeff"]
EDITS = st.lists(
    st.tuples(st.integers(0, 400), st.integers(0, 8), st.sampled_from(PIECES).map(str.encode) | st.binary(max_size=3)),
    min_size=1,
    max_size=4,
)


def wav():
    soundfile.write(file := io.BytesIO(), np.zeros(60), 16000, format="WAV")
    return file.getvalue()


@pytest.fixture(scope="module")
def readers(lights):
    """For each file name, a good content and its reader."""

    def as_list(path):
        return lights.with_list(read_word_list(path))

    def as_grammar(path):
        return lights.with_list(grammar=path)

    return {
        "list.txt": ("lights (on | off) /1e-20/\n1. $1.50 at 7:00\nMay 2, 1965 # c\n655-8740 -.5 kg", as_list),
        "list.csv": ('sep=;\nid;phrase\n1;"on; off"\n2;Henry VIII', as_list),
        "words.dict": (";;; c\nread(2) 0.5 R EH1 D # c\n<unk> SPN\non\tAA_B N_E", read_dictionary),
        "m.jsonl": ('{"audio": "a.wav", "text": "on", "offset": 1, "duration": 2, "channel": 0}', read_corpus),
        "m.tsv": ('path\ttext\tstart\tend\na.wav\t"on"\t1\t2', read_corpus),
        "cuts.jsonl": (LHOTSE, read_corpus),
        "a.TextGrid": (TEXTGRID, lambda path: read_textgrid(path, path, "")),
        "g.jsgf": ("#JSGF V1.0; grammar g; public <a> = /2/ [on] <b>+ {t} | /1/ off; <b> = 5 | <NULL>;", as_grammar),
        "g.yaml": (TEMPLATES, as_grammar),
        "r.yaml": ("seed: 1\ngmm: {senones: 9}\ncalibration: {words: [on]}", lambda path: load_config(Recipe, path)),
        "a.wav": (wav(), lambda path: read_audio(path, 16000)),
    }


@pytest.mark.parametrize("name", NAMES.split())
def test_a_reader_never_crashes(name, readers, tmp_path):
    (content, read), path = readers[name], tmp_path / name
    good = content if isinstance(content, bytes) else content.encode()
    path.write_bytes(good)
    assert read(path) is not None

    @given(EDITS)
    def check(edits):
        data = good
        for place, removed, added in edits:
            place %= len(data) + 1
            data = data[:place] + added + data[place + removed :]
        path.write_bytes(data)
        with contextlib.suppress(SaysoError):
            read(path)

    check()


@pytest.mark.parametrize(
    ("name", "content"),
    [
        ("m.jsonl", r'{"audio": "a.wav", "text_filepath": "a\u0000"}'),
        ("paths.txt", "a" * 5000 + "/b.wav"),
        ("etc/x.fileids", "a 0 " + "9" * 5000),
        ("etc/x.fileids", "//a\n/a"),
        ("g.jsgf", "#JSGF V1.0; grammar g; public <a> = " + "ab" * 300 + ";"),
    ],
    ids=range(5),
)
def test_absurd_paths_numbers_and_words(lights, tmp_path, name, content):
    lay_out(tmp_path, {name: content})
    with pytest.raises(SaysoError):
        if name == "g.jsgf":
            lights.with_list(grammar=tmp_path / name)
        sheets(read_corpus(tmp_path / name))[0].utterances[0].samples(16000)


@pytest.mark.parametrize("path", ["a\0b.jsgf", "a" * 5000], ids=range(2))
def test_a_grammars_path_may_be_no_path(lights, path):
    with pytest.raises(SaysoError):
        lights.with_list(grammar=path)
