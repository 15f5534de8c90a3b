"""What is nearly a command is rejected, and the commands stay as they are."""

from dataclasses import replace

import clips
import pytest

from asr.decoding.opening import open_decoder
from asr.grammar.sentences import match, sample_sentences
from asr.serving.home.decoys import with_decoys
from asr.serving.home.grammar import home_grammar
from asr.serving.home.names import Home, Name

HOME = Home((Name("name", "front door", "front door", "lock"),), frozenset({"lock"}), ())


@pytest.fixture(scope="module")
def commands():
    return home_grammar(HOME, {}, has_stock_sentences=True, can_say=bool).graph


@pytest.fixture(scope="module")
def decoder(commands):
    """With no threshold, so that nothing but a decoy can reject."""
    return open_decoder(with_decoys(commands), judge="tags", threshold=0.0)


@pytest.mark.parametrize("voice", clips.VOICES)
@pytest.mark.parametrize("said", ["do not unlock the front door", "lock the front door in five minutes"])
def test_a_denied_or_delayed_command_is_rejected(decoder, said, voice):
    result = decoder.recognize(clips.take(said, voice))
    assert (result.text, result.reason, result.tags) == (None, "not_in_list", [])


def test_a_users_sentence_wins_over_a_decoy_with_the_same_words():
    home = Home((), frozenset(), ("do not unlock the front door", "unlock the front door"))
    graph = with_decoys(home_grammar(home, {}, has_stock_sentences=True, can_say=bool).graph)
    result = open_decoder(graph, judge="tags").recognize(clips.take("do not unlock the front door", "john"))
    assert result.text == "do not unlock the front door"


@pytest.mark.parametrize("voice", clips.VOICES)
@pytest.mark.parametrize("said", ["lock the front door", "unlock the front door", "cancel timer"])
def test_a_command_is_heard_with_no_decoy_among_its_alternatives(decoder, commands, said, voice):
    result = decoder.recognize(clips.take(said, voice), alternatives=20)
    assert result.text == said
    assert len(result.alternatives) > 1
    assert [other.text for other in result.alternatives if match(commands, other.text) is None] == []


def test_each_command_keeps_its_meaning_and_its_weight(commands):
    both = with_decoys(commands)
    for sentence in sample_sentences(replace(commands, weight=commands.weight / 2.5), 30):
        path = match(commands, sentence)
        assert both.text(path) == commands.text(path)
        assert both.tags(path) == commands.tags(path)
        assert both.log_prior(path) == commands.log_prior(path)


@pytest.mark.parametrize(
    ("command", "has_decoy"),
    [("lock the front door", True), ("set a timer for 2 hours", False), ("increase the timer by 2 hours", False)],
)
def test_no_delay_competes_with_the_minutes_of_a_timer(commands, command, has_decoy):
    assert bool(match(with_decoys(commands), f"{command} in five minutes")) == has_decoy
