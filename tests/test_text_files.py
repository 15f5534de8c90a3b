"""Lists, lexicons, manifests and configs, as people really save them."""

import contextlib
import unicodedata

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from asr import SaysoError
from asr.config import load_config
from asr.corpora.manifests import read_manifest
from asr.grammar.list_file import read_word_list
from asr.grammar.word_list import list_graph
from asr.lexicon.dictionary_file import read_dictionary
from asr.training.recipe import Recipe

ENTRIES = ["yes", "no", "null", "007", "café au lait"]
PLAIN = "\n".join(ENTRIES)


@pytest.fixture(scope="module")
def write(tmp_path_factory):
    folder = tmp_path_factory.mktemp("text")

    def write(name, content):
        (folder / name).write_bytes(content if isinstance(content, bytes) else content.encode())
        return folder / name

    return write


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(write, encoding, line_end):
    assert read_word_list(write("list.txt", PLAIN.replace("\n", line_end).encode(encoding))) == ENTRIES


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("list.txt", "# mine\n\n  " + " \n\t\n".join(ENTRIES)),
        ("list.txt", unicodedata.normalize("NFD", PLAIN)),
        ("list.txt", "".join(f'"{entry}"\t\t\n' for entry in ENTRIES)),
        ("list.CSV", "My list;\nWord;Count\n;\n" + "".join(f"{entry};1,5\n" for entry in ENTRIES)),
        ("list.csv", "sep=,\n" + "".join(f'"{entry}",1\n' for entry in ENTRIES)),
    ],
)
def test_lists_saved_other_ways(write, name, text):
    assert read_word_list(write(name, text)) == ENTRIES


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("привет".encode("cp1251"), "save it as UTF-8"),
        ("打开".encode("gbk"), "UTF-8"),
        ("café ".encode() + b"\xff", "UTF-8"),
        (b"\n# x\n", "empty"),
    ],
)
def test_what_cannot_be_read_is_named(write, content, message):
    with pytest.raises(SaysoError, match=f"list.txt: .*{message}"):
        read_word_list(write("list.txt", content))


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


@pytest.mark.parametrize(
    "text",
    [
        ";;; CMUdict\nNO  N OW\nNO(1)  N AA # rare\n",
        "no N OW\nno(2) N AA",
        "no\t1.0\tN OW\nno\t0.3\tN AA",
        "no,N OW\nno;N AA",
    ],
)
def test_dictionary_forms(write, text):
    assert read_dictionary(write("words.dict", text)).lookup("no") == ["N OW", "N AA"]


def test_yaml_keeps_words_as_words(write):
    recipe = load_config(Recipe, write("r.yaml", "calibration: {words: [yes, no, on, null, 007]}\nunits: {tonal: on}"))
    assert (recipe.calibration.words, recipe.units.tonal) == (("yes", "no", "on", "null", "007"), True)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("gmm: {gausians: 2}", "did you mean 'gmm.gaussians'"),
        ("gmm: {gaussians: 0}", "between 1 and 256"),
        ("seed: many", "whole number"),
        ("a: [", "not valid YAML"),
        ("a: &a [1]\nb: *a", "aliases"),
        ("[" * 5000, "nest"),
    ],
    ids=range(6),
)
def test_config_mistakes(write, text, message):
    with pytest.raises(SaysoError, match=f"r.yaml.*{message}"):
        load_config(Recipe, write("r.yaml", text))


@settings(max_examples=200)
@given(
    st.binary()
    | st.lists(st.sampled_from([*'\n\t ,;"{}[]:#é1\0', "audio", "text", "seed", "gmm", '"audio"'])).map("".join)
)
def test_garbled_files_raise_only_our_error(write, content):
    for name, read in (
        ("f.csv", lambda path: list_graph(read_word_list(path))),
        ("f.csv", read_manifest),
        ("f.jsonl", read_manifest),
        ("f.dict", read_dictionary),
        ("f.yaml", lambda path: load_config(Recipe, path)),
    ):
        with contextlib.suppress(SaysoError):
            assert read(write(name, content))
