"""Text files, as people really save them."""

import contextlib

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
WESTERN = """
    café Müller schön Öffnen Straße naïve hôtel voilà où crème Ève ère fête œuf sœur garçon créée mañana Ñandú más
    ¿qué? 1º Nº ação lições você irmã perché così però història København Søren blåbær päästä það Žilina
    don’t “so” on–off m³ cm³ 5µg 21°C £5 ½ Acme™ ÉTÉ
"""


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be", "utf-16-le", "utf-32", "cp1252"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_encodings_and_line_ends(write, encoding, line_end):
    assert read_word_list(write("list.txt", PLAIN.replace("\n", line_end).encode(encoding))) == ENTRIES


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
    ("encoding", "words"),
    [
        ("cp1251", "да нет Вкл"),
        ("cp1253", "ναι όχι"),
        ("cp1250", "światło włącz pięć koń żaba śpij stół łódź světlo dům čaj dveře tři Čech eső başla"),
        ("mac_roman", "café Müller schön öffnen Käse más été naïve hôtel voilà don’t Straße København crème garçon"),
    ],
)
def test_one_word_of_another_code_page_is_enough_to_refuse_it(write, encoding, words):
    for word in words.split():
        path = write(f"{word}.txt", f"ok\n{word}".encode(encoding))
        with pytest.raises(SaysoError, match="save it as UTF-8"):
            pytest.fail(str(read_word_list(path)))


def test_western_text_is_read_and_the_guess_is_named(write, notices):
    words = WESTERN.split()
    assert read_word_list(write("list.txt", "\n".join(["ok", *words]).encode("cp1252"))) == ["ok", *words]
    assert "list.txt:2: not UTF-8, so read as Windows-1252; if 'café' is wrong" in notices[0]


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
