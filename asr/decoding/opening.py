"""From what a user names (a list, a model, a lexicon, settings) to a decoder, with every mistake reported."""

from collections.abc import Collection, Iterable
from dataclasses import replace
from numbers import Real

from asr import resources
from asr.acoustic.model import Model
from asr.acoustic.storage import load_model
from asr.config import unknown_name
from asr.decoding.decoder import Decoder
from asr.decoding.search_space import build_search_space
from asr.engines.engine import Engine
from asr.engines.loading import load_engine
from asr.engines.registry import ENGINES
from asr.errors import GrammarError, ModelError, SaysoError
from asr.files import PathLike
from asr.grammar.graph import GARBAGE, WordGraph
from asr.grammar.kinds import Grammar, grammar_graph, is_builtin, name_of_grammar
from asr.grammar.word_list import list_graph
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.dictionary_file import read_dictionary
from asr.lexicon.lexicon import in_phone_set
from asr.lexicon.spelling import unspoken_signs
from asr.notices import listening, notice, notice_first
from confidence.measures import all_measures
from confidence.registry import SCORES
from confidence.rules import BY_FUSION, FUSION, DecisionRule

JUDGED = ("words", "tags")


def open_decoder(
    words: Iterable[str] | WordGraph | None = None,
    *,
    grammar: Grammar | None = None,
    model: PathLike | None = None,
    lexicon: PathLike | None = None,
    threshold: float | None = None,
    engine: str | None = None,
    decide_by: str = FUSION,
    judge: str | None = None,
    to_tune: bool = False,
) -> Decoder:
    """A decoder for what a user names.

    The arguments are those of `Recognizer`. A decoder `to_tune` may have a measure that is not yet calibrated.
    """
    _check_settings(judge, threshold)
    by_tags = judge == "tags" if judge else is_builtin(grammar)
    notices: list[str] = []
    with listening(notices.append):
        graph = words if isinstance(words, WordGraph) else word_graph(words, grammar, by_tags)
        opened = open_engine(model, engine)
        overrides = open_lexicon(lexicon, opened.model)
    rule = decision_rule(decide_by)
    if rule.is_fused or not to_tune:
        with listening(notices.append):
            check_calibrated(opened, rule, model)
    space = build_search_space(graph, opened, overrides, by_tags)
    return Decoder(space, overrides, rule, None if threshold is None else float(threshold), tuple(notices), judge)


def with_other_words(
    decoder: Decoder,
    words: Iterable[str] | WordGraph | None,
    grammar: Grammar | None,
    judge: str | None = None,
    threshold: float | None = None,
) -> Decoder:
    """Settings that are not given stay, but a built-in grammar is judged by its value, and a list by its words."""
    _check_settings(judge, threshold)
    notices: list[str] = []
    with listening(notices.append):
        graph = words if isinstance(words, WordGraph) else word_graph(words, grammar, judge == "tags")
    by_tags = judge == "tags" if judge else is_builtin(grammar) or (decoder.judged == "tags" and graph.has_tags)
    return replace(
        decoder.with_words(graph, by_tags),
        threshold=decoder.threshold if threshold is None else float(threshold),
        reading_notices=tuple(notices),
        judged=judge or decoder.judged,
    )


def for_wake_phrases(decoder: Decoder, wake: object) -> Decoder:
    """A decoder of one phrase or several. It has the model's own threshold, whatever is set for the commands."""
    phrases = [wake] if isinstance(wake, str) else wake
    if not (isinstance(phrases, Collection) and phrases and all(isinstance(phrase, str) for phrase in phrases)):
        raise GrammarError(f"the wake phrase must be text, or a list of texts, not {wake!r}")
    return replace(decoder.with_words(list_graph(phrases)), rule=BY_FUSION, threshold=None, alternatives=0)


def open_model(folder: PathLike | None) -> Model:
    """All of that model, or of the bundled one."""
    return load_model(_or_bundled(folder))


def open_engine(folder: PathLike | None, name: str | None = None) -> Engine:
    if name is not None:
        _check_name("engine", name, tuple(ENGINES))
    return load_engine(_or_bundled(folder), name)


def open_lexicon(path: PathLike | None, model: Model) -> Dictionary | None:
    """A user's lexicon, in the model's phones."""
    return None if path is None else in_phone_set(read_dictionary(path), model.acoustics.phones.numbers)


def decision_rule(decide_by: str) -> DecisionRule:
    _check_name("measure", decide_by, (FUSION, *all_measures()))
    return DecisionRule.by(decide_by)


def check_calibrated(engine: Engine, rule: DecisionRule, folder: PathLike | None) -> None:
    """No model comes with a calibration for a user's own measure, so that gets only a notice."""
    if rule.score in engine.calibration.fusions:
        return
    flags = f"--engine {engine.name} --decide-by {'MEASURE' if rule.is_fused else rule.score}"
    lacking = f"{_or_bundled(folder)}: no calibration for {rule.score} with the {engine.name} engine"
    remedy = f"fit one to your clips with `sayso tune CLIPS.jsonl --words LIST --model DIR {flags}`"
    if rule.is_fused or not SCORES[rule.score].is_registered:
        raise ModelError(f"{lacking}; {remedy}")
    notice(f"{lacking}, so its value is taken as log odds, and the confidence is no true probability; {remedy}")


def word_graph(words: Iterable[str] | None, grammar: Grammar | None, by_tags: bool = False) -> WordGraph:
    if (words is None) == (grammar is None):
        raise GrammarError("give either a word list or a grammar")
    if grammar is None:
        if isinstance(words, str | bytes) or not isinstance(words, Iterable):
            raise GrammarError("words must be a list of entries, such as ['lights on', 'lights off']")
        if by_tags:
            raise GrammarError("a list has no tags to judge; judge its words, or give a grammar with tags")
        graph = list_graph(words)
        _notice_unspoken(graph.entries.values())
        return graph

    graph, name = grammar_graph(grammar), name_of_grammar(grammar)
    if set(graph.words) <= {GARBAGE}:
        raise GrammarError(f"{name}: the grammar accepts no sentence")
    if by_tags and not graph.has_tags:
        raise GrammarError(f"{name}: the grammar has no tags to judge; add some, as in `on {{on}}`, or judge words")
    return graph


def _or_bundled(folder: PathLike | None) -> PathLike:
    return resources.ENGLISH_MODEL if folder is None else folder


def _notice_unspoken(texts: Iterable[str]) -> None:
    notice_first([f"{signs!r} in {text!r} is not spoken" for text in texts if (signs := unspoken_signs(text))])


def _check_settings(judge: object, threshold: object) -> None:
    if threshold is not None and not (isinstance(threshold, Real) and 0 <= float(threshold) <= 1):
        raise SaysoError(f"the threshold is a probability from 0 to 1, not {threshold!r}")
    if judge is not None:
        _check_name("thing to judge", judge, JUDGED)


def _check_name(what: str, name: object, known: tuple[str, ...]) -> None:
    if name not in known:
        raise SaysoError(unknown_name(what, str(name), known))
