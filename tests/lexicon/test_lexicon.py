import random

import clips
import pytest
from hypothesis import given
from hypothesis import strategies as st

from asr import GrammarError, Recognizer, array_cache
from asr.lexicon.dictionary import Dictionary, english_dictionary
from asr.lexicon.letter_to_sound import LetterToSound
from asr.lexicon.lexicon import Lexicon


@pytest.mark.parametrize(
    ("typed", "said"),
    [
        ("On!", "on"),
        ("café", "cafe"),
        ("3", "three"),
        ("21st", "twenty first"),
        ("R2-D2", "are two dee two"),
        ("TV", "tee vee"),
        ("don\u2019t", "don't"),
        ("Dr.", "doctor"),
        ("007", "zero zero seven"),
        ("1984", "nineteen eighty four"),
        ("1,200", "one thousand two hundred"),
        ("2.5", "two point five"),
        ("$5", "five dollars"),
        ("10:30", "ten thirty"),
        ("C++", "see plus plus"),
        ("J.K.", "jay kay"),
        ("&", "and"),
    ],
)
def test_typed_words_are_spoken_as_people_would(typed, said):
    expected = " ".join(english_dictionary().lookup(word)[0] for word in said.split())
    assert expected in Lexicon("english", None).pronounce(typed)


def test_the_users_spelling_comes_back(lights):
    assert lights.with_list(["Lights On!", "x"]).recognize(clips.path("lights on")).text == "Lights On!"
    assert lights.with_list(["volume 3", "volume 4"]).recognize(clips.path("volume three")).text == "volume 3"


def test_an_unknown_name_is_pronounced_by_rule_and_a_lexicon_overrides_it(lights, tmp_path):
    guessed = lights.with_list(["stopp'", "Bannanna"])
    assert any("'bannanna'" in notice and "B " in notice for notice in guessed.notices)
    (tmp_path / "own.dict").write_text("BANNANNA  S T AA1 P\n")
    recognizer = Recognizer(["Bannanna"], lexicon=tmp_path / "own.dict")
    assert (recognizer.notices, recognizer.recognize(clips.path("stop")).text) == ((), "Bannanna")


def test_every_word_with_no_pronunciation_is_named(lights):
    with pytest.raises(GrammarError, match=r"日本, привет; .*--lexicon"):
        lights.with_list(["yes", "日本", "привет you"])


def test_a_phone_that_the_model_lacks_is_named(tmp_path):
    (tmp_path / "own.dict").write_text("loch L AA X\n")
    with pytest.raises(GrammarError, match=r"loch \(X\)"):
        Recognizer(["loch"], lexicon=tmp_path / "own.dict")


@pytest.mark.parametrize("twins", [["two", "too"], ["too", "two"]])
def test_entries_that_sound_alike_count_as_one(lights, twins):
    recognizer = lights.with_list([f"{twins[1]} more", *twins])
    result = recognizer.recognize(clips.path("two"), nbest=2)
    assert "sound alike" in recognizer.notices[0]
    assert (result.text, [other.text for other in result.alternatives]) == (twins[0], twins)


@pytest.mark.slow
def test_letter_to_sound_on_words_it_has_not_seen():
    dictionary = english_dictionary()
    held_out = set(random.Random(0).sample(sorted({word for word, _ in dictionary if word.isalpha()}), 600))
    rules = LetterToSound(entry for entry in dictionary if entry[0] not in held_out)
    assert sum(rules.pronounce(word) not in dictionary.lookup(word) for word in held_out) <= 0.3 * len(held_out)


def test_cached_rules_pronounce_as_fresh_ones_and_a_damaged_cache_is_made_again(tmp_path, monkeypatch, write):
    monkeypatch.setattr(array_cache, "user_cache_path", lambda name: tmp_path)
    fresh, lessons, words = LetterToSound(list(english_dictionary())[::40]), [], ["zorblatt", "o'quib"]

    def pronounced(source="a"):
        arrays = array_cache.cached_arrays("rules", [write("s", source)], lambda: lessons.append(1) or fresh.arrays())
        return list(map(LetterToSound.from_arrays(arrays).pronounce, words))

    assert pronounced() == pronounced() == list(map(fresh.pronounce, words)) and len(lessons) == 1
    (stored,) = tmp_path.iterdir()
    stored.write_bytes(stored.read_bytes()[:-999])
    assert pronounced() == pronounced() and len(lessons) == 2
    assert pronounced("changed") and len(lessons) == 3


@given(st.lists(st.tuples(st.text("ab'é", min_size=1, max_size=3), st.sampled_from(["a", "b a", "x " * 200 + "x"]))))
def test_a_look_up_finds_what_a_table_would(entries):
    dictionary = Dictionary.of(entries)
    for word in {"", "a b", "ba", "zz", *(word for word, _ in entries)}:
        assert dictionary.lookup(word) == list(dict.fromkeys(said for known, said in entries if known == word))
    assert sorted(dictionary) == sorted(set(entries))
