"""What a word competes with, on tones: the logic, whatever the model."""

import json
from dataclasses import replace

import clips
import numpy as np
import pytest
from tone_engine import RATE, play

from asr import Recognizer
from asr.cli.common import result_line
from asr.decoding.hesitations import is_believable
from asr.decoding.rivals import RivalSearch
from asr.engines.rivals import build_rival_tree
from asr.lexicon.dictionary import Dictionary, english_dictionary
from asr.lexicon.rivals import common_english_words, is_like_a_filled_pause, opposites, ranked_words
from asr.results import Phone, Result, Word
from asr.search.slots import gap_slot
from confidence.features import WIDEST_LEAD

LEADS = ("rival_lead", "absence_lead", "insertion_lead", "odds_cap")
CLEAR = 5.0


@pytest.fixture
def heard(tones, write):
    """The result of a JSGF rule, or of a list, on tones."""

    def heard(allowed, *said, **settings):
        if isinstance(allowed, str):
            settings["grammar"] = write("g.jsgf", f"#JSGF V1.0; grammar g; public <a> = {allowed};")
        else:
            settings["words"] = allowed
        return tones(**settings).recognize(play(*said), RATE, measures=LEADS)

    return heard


def rivals(result):
    return [word.rival for word in result.words]


@pytest.mark.parametrize("allowed", [["switch on the lamp"], "switch on the (lamp | fan)"])
def test_a_word_that_was_swapped_loses_to_the_word_that_was_said(heard, allowed):
    wrong, right = heard(allowed, "switch off the lamp"), heard(allowed, "switch on the lamp")
    assert (wrong.words[1].rival, right.words[1].rival) == ("off", None)
    assert wrong.words[1].measures["rival_lead"] < -CLEAR < CLEAR < right.measures["rival_lead"]


def test_a_rival_may_take_the_sound_beside_the_word(heard):
    assert heard(["lock the gate"], "unlock the gate").words[0].rival == "unlock"


@pytest.mark.parametrize(("entry", "said"), [("write", "right"), ("two", "too"), ("2", "two"), ("Knight!", "night")])
def test_what_sounds_the_same_is_no_rival(heard, entry, said):
    result = heard([entry], said)
    assert result.measures["rival_lead"] > CLEAR and rivals(result) == [None]


def test_a_word_is_no_rival_of_the_users_own_way_to_say_it(heard, write):
    result = heard(["tomato"], "tomato", lexicon=write("own.dict", "tomato T AH M EY T AH"))
    assert rivals(result) != ["tomato"]


def test_an_allowed_word_is_a_runner_up_and_no_rival(tones):
    between = (play("lights on") + play("nights on")) / 2
    allowed, lacking = (
        tones(["lights on", other]).recognize(between, RATE, measures=LEADS) for other in ("nights on", "nights off")
    )
    assert {allowed.words[0].text, allowed.words[0].rival} == {"lights", "nights"}
    assert lacking.words[0].rival == "nights"
    assert allowed.measures["rival_lead"] > lacking.measures["rival_lead"]


def test_a_rare_word_that_was_said_beats_a_common_neighbour(heard):
    assert heard(["thane"], "thane").measures["rival_lead"] > CLEAR


def test_a_word_that_nobody_said_loses_to_its_absence(heard):
    wrong, right = heard(["hey computer"], "computer"), heard(["hey computer"], "hey computer")
    assert (wrong.words[0].rival, right.words[0].rival) == ("", None)
    assert wrong.measures["absence_lead"] < 0 < CLEAR < right.measures["absence_lead"]


@pytest.mark.parametrize("said", [("cancel all timers",), ("cancel timers", "stop"), ("left", "cancel timers")])
def test_a_gap_loses_to_a_word_that_was_said_in_it(heard, said):
    wrong, right = heard(["cancel timers"], *said), heard(["cancel timers"], "cancel timers")
    assert min(wrong.measures["insertion_lead"], wrong.measures["rival_lead"]) < -CLEAR
    assert right.measures["insertion_lead"] > CLEAR


def test_one_word_more_is_likeliest_to_be_a_listed_one(heard):
    def lead(listed):
        return heard(["open the window", listed], "open the window", "oh").measures["insertion_lead"]

    assert lead("oh") < lead("no") - 2


def test_a_faint_sound_beside_a_word_is_no_word(lights):
    def lead(decibels):
        samples = np.append(clips.take("yes", "john"), 10 ** (decibels / 20) * clips.take("no", "john"))
        return lights.with_list(["yes"]).recognize(samples, RATE, measures=LEADS).measures["insertion_lead"]

    assert lead(-10) < 0 and lead(-30) == WIDEST_LEAD


@pytest.mark.parametrize("number", ["sixteen", "16"])
def test_a_number_meets_other_numbers_as_equals(heard, number):
    wrong, right = heard([f"enter {number}"], "enter sixty"), heard([f"enter {number}"], "enter sixteen")
    assert wrong.words[1].rival == "sixty"
    assert wrong.measures["odds_cap"] < 0 < CLEAR < right.measures["odds_cap"]
    no_number = heard(["enter sixes"], "enter sixty").measures
    allowances = [measures["odds_cap"] - measures["rival_lead"] for measures in (wrong.measures, no_number)]
    assert allowances[0] < 0 < CLEAR < allowances[1]


@pytest.mark.parametrize(("allowed", "said"), [("on", "off"), ("increase", "decrease")])
def test_a_word_meets_its_opposite_as_an_equal(tones, allowed, said):
    between = (play(allowed) + play(said)) / 2
    result = tones([allowed]).recognize(between, RATE, measures=LEADS)
    assert result.words[0].rival == said
    assert result.measures["odds_cap"] < CLEAR
    assert tones([allowed]).recognize(play(allowed), RATE, measures=LEADS).measures["odds_cap"] > CLEAR


def test_which_words_are_opposites():
    words = set(common_english_words())
    assert [opposites(word) & words for word in ("off", "unlock", "increase", "lamp", "into")] == [
        {"on"},
        {"lock"},
        {"crease", "decrease"},
        set(),
        set(),
    ]


def test_a_rival_is_found_by_its_name_with_each_of_its_sounds(lights):
    tree = lights._decoder.engine.rival_tree
    for word in ("on", "two", "too", "unlock"):
        assert [(rival.word, rival.phone_count) for rival in tree.named(word)] == [
            (word, len(sound.split())) for sound in english_dictionary().lookup(word)
        ]
    assert tree.named("two")[0].item != tree.named("too")[0].item and not tree.named("unlamp")


def test_the_start_of_a_word_does_not_pass_for_a_hesitation(heard):
    run_in, apart = (heard(["lock the gate"], *said) for said in (["unlock the gate"], ["um", "lock the gate"]))
    assert rivals(run_in)[0] == "unlock" and run_in.measures["odds_cap"] < 0 < CLEAR < apart.measures["odds_cap"]


def test_a_filled_pause_may_be_said_another_way_unless_that_is_a_listed_word(heard):
    assert heard(["lights on", "stop"], "am", "stop").text == "stop"
    assert not heard(["am", "stop"], "am", "stop").accepted


def test_only_um_may_run_on_from_a_word(heard):
    assert heard(["stop"], "stop um").text == "stop"
    assert not heard(["stop"], "stopper").accepted
    assert not heard(["am", "stop"], "stop am").accepted


@pytest.mark.parametrize(("filled_pause", "is_plain"), [("um", True), ("uh", False), ("an", False)])
def test_the_phone_loop_says_which_gap_is_plainly_um(tones, filled_pause, is_plain):
    heard = tones(["stop"])._decoder.hypothesis(play(filled_pause, "stop"))
    rivals = RivalSearch(heard.scores, heard.space, heard.best)
    assert [rivals.is_plainly_um(gap_slot(word)) for word in (0, 1)] == [is_plain, False]


def test_a_long_list_is_left_to_its_fusion(heard):
    entries = ["enter sixteen", *(f"channel {number}" for number in range(100))]
    short, long = (heard(listed, "enter sixty").measures["odds_cap"] for listed in (entries[:100], entries))
    assert short < 0 < CLEAR < long


def test_an_unsaid_word_caps_the_odds_unless_it_is_a_function_word(heard):
    matters, swallowed = (heard([f"stop {word} music"], "stop music").measures for word in ("oh", "the"))
    assert max(matters["absence_lead"], swallowed["absence_lead"]) < 0
    assert matters["odds_cap"] < 0 < swallowed["odds_cap"]


def test_where_tags_are_judged_one_article_is_as_good_as_another(heard):
    rule = "switch on the lamp {lamp}"
    by_words, by_tags = (heard(rule, "switch on a lamp", judge=judge) for judge in ("words", "tags"))
    assert by_words.words[2].rival in ("a", "uh") and by_tags.words[2].rival != "a"
    assert heard(rule, "switch on lamp", judge="tags").words[2].measures["absence_lead"] == 45
    assert heard(rule, "switch off the lamp", judge="tags").measures["rival_lead"] < -CLEAR


def test_a_keyword_meets_rivals_that_reach_into_the_garbage(heard):
    assert rivals(heard("<GARBAGE> lock <GARBAGE>", "we unlock it")) == ["unlock"]


def test_the_rival_is_in_the_json_and_in_a_readable_rejection(heard):
    swapped, unsaid = heard(["lights on"], "lights off"), heard(["hey computer"], "computer")
    assert [word["rival"] for word in json.loads(result_line("a.wav", swapped, True))["words"]] == [None, "off"]
    assert result_line("a.wav", swapped, False).partition("\n")[0].endswith('"on" may have been "off")')
    assert '"hey" may not have been said)' in result_line("a.wav", unsaid, False)


def test_of_two_equally_doubtful_words_the_one_whose_phones_fit_worse_is_named():
    def word(text, rival, fit):
        return Word(text, 0, 1, 0.01, [Phone("AH", 0, 1, fit)], rival=rival)

    words = [word("lights", "lighthouse", 0.9), word("off", "out", 0.1)]
    result = Result(hypothesis="lights off", reason="not_in_list", words=words)
    assert '"off" may have been "out"' in result_line("a.wav", result, False)


def test_the_rivals_are_built_once_for_all_lists_and_recognizers(lights):
    other = Recognizer(["yes"], engine="gmm").with_list(["no"])
    assert other._decoder.engine.rival_tree is lights._decoder.engine.rival_tree


def test_another_language_ranks_its_corpus_before_its_lexicon():
    lexicon = Dictionary.of([("aab", "a a b"), ("ab", "a b"), ("ba", "b a"), ("c", "c")])
    assert ranked_words(["Ab", "ba", "ba,"], lexicon) == ("ba", "ab", "c", "aab")


def test_a_model_that_stores_no_rivals_takes_them_from_its_lexicon(english):
    lexicon = Dictionary.of([("nein", "N AY N"), ("ja", "Y AA"), ("ich", "IH X"), ("enrolled", "AH")])
    model = replace(english, units="lexicon", dictionary=lexicon, templates={"enrolled": None})
    tree = build_rival_tree(model)
    sounds = {word: [rival.sounds for rival in tree.named(word)] for word, _ in lexicon}
    assert sounds == {"ja": [("Y AA",)], "ich": [], "nein": [("N AY N",)], "enrolled": []}


@pytest.mark.parametrize(
    "said",
    [
        ("um", "lights on"),
        ("lights", "um", "on"),
        ("lights on", "um"),
        ("lights", "lights on"),
        ("uh", "um", "lights on"),
    ],
)
@pytest.mark.parametrize("size", [1, 200])
def test_a_hesitation_is_no_word_and_costs_nothing(heard, said, size):
    result = heard(["lights on", "lights off", "stop", *(f"channel {number}" for number in range(size))], *said)
    assert (result.text, [word.text for word in result.words]) == ("lights on", ["lights", "on"])


def test_a_filled_pause_is_not_taken_for_a_word_of_a_grammar(heard):
    assert heard("(one | oh | two | six) " * 3, "two six", "um", "two").text == "two six two"
    assert not heard("(one | oh | two | six) " * 3, "two six", "um").accepted


def test_several_words_do_not_pass_for_a_run_of_filled_pauses(tones):
    """No one rival can explain them all, so the fit must decide."""
    decoder = tones(["stop"])._decoder
    halting, talking = (decoder.hypothesis(play(*[word] * 4, "stop")) for word in ("um", "aim"))
    assert is_believable(halting.scores, decoder.space, halting.best) and halting.alignment.is_hesitation.any()
    assert not is_believable(talking.scores, decoder.space, halting.best)


def test_a_word_twice_means_something_where_the_grammar_can_have_it_twice(heard):
    assert heard("(two | six) please", "six", "six please").text == "six please"
    assert not heard("(two | six) (two | six)", "six", "six two").accepted


def test_which_words_a_filled_pause_need_not_beat():
    sounds = {word: english_dictionary().lookup(word)[0] for word in ("and", "ah", "am", "hum", "not", "up", "no")}
    assert [word for word, sound in sounds.items() if is_like_a_filled_pause(sound)] == ["and", "ah", "am", "hum"]


def test_a_word_that_sounds_much_like_a_filled_pause_is_none(heard):
    assert not heard(["stop", "up"], "up", "stop").accepted


def test_a_model_of_an_earlier_format_hears_no_hesitations():
    for name in ("format-1", "format-2"):
        words = json.loads((clips.STORED / "format-1.json").read_text(encoding="utf-8"))["words"]
        assert not Recognizer(words, model=clips.STORED / name)._decoder.space.allows_hesitations


def test_silence_beside_a_word_meets_no_rivals(tones):
    audio = np.pad(play("stop"), RATE)
    assert tones(["stop"]).recognize(audio, RATE, measures=LEADS).measures["insertion_lead"] == 45
