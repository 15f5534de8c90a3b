"""From what a user names (a list, a model, a lexicon, settings) to an engine, with every mistake reported."""

from collections.abc import Iterable
from dataclasses import replace
from numbers import Real
from typing import get_args

from asr import resources
from asr.acoustic.model import EngineName, Model
from asr.acoustic.storage import load_model
from asr.config import unknown_name
from asr.decoding.engine import Engine
from asr.decoding.search_space import build_search_space
from asr.errors import GrammarError, ModelError, SaysoError
from asr.files import PathLike
from asr.grammar.graph import GARBAGE, WordGraph
from asr.grammar.kinds import grammar_graph
from asr.grammar.word_list import list_graph
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.dictionary_file import read_dictionary
from asr.lexicon.lexicon import in_phone_set
from asr.lexicon.spelling import unspoken_signs
from asr.notices import listening, notice_first
from confidence import MEASURES
from confidence.decision import FUSION

JUDGED = ("words", "tags")


def open_engine(
    words: Iterable[str] | WordGraph | None = None,
    *,
    grammar: PathLike | None = None,
    model: PathLike | None = None,
    lexicon: PathLike | None = None,
    threshold: float | None = None,
    engine: str | None = None,
    decide_by: str = FUSION,
    judge: str = "words",
    to_tune: bool = False,
) -> Engine:
    """The arguments are those of `Recognizer`. An engine `to_tune` may have a measure that is not yet calibrated."""
    if threshold is not None and not (isinstance(threshold, Real) and 0 <= threshold <= 1):
        raise SaysoError(f"the threshold is a probability from 0 to 1, not {threshold!r}")
    _check_name("thing to judge", judge, JUDGED)
    by_tags = judge == "tags"
    notices: list[str] = []
    with listening(notices.append):
        graph = words if isinstance(words, WordGraph) else word_graph(words, grammar, by_tags)
        loaded, overrides = open_model(model, lexicon, engine)
    check_calibrated(loaded, decide_by, model, to_tune)
    space = build_search_space(graph, loaded, overrides, by_tags)
    return Engine(loaded, overrides, space, decide_by, None if threshold is None else float(threshold), tuple(notices))


def with_other_words(engine: Engine, words: Iterable[str] | None, grammar: PathLike | None) -> Engine:
    notices: list[str] = []
    with listening(notices.append):
        graph = word_graph(words, grammar, engine.space.by_tags)
    return replace(engine.with_words(graph, engine.space.by_tags), reading_notices=tuple(notices))


def open_model(
    folder: PathLike | None, lexicon: PathLike | None, engine: str | None = None, whole: bool = False
) -> tuple[Model, Dictionary | None]:
    """The model, and the lexicon in its phones."""
    if engine is not None:
        _check_name("engine", engine, get_args(EngineName))
    model = load_model(resources.ENGLISH_MODEL if folder is None else folder, engine, whole)
    if lexicon is None:
        return model, None
    return model, in_phone_set(read_dictionary(lexicon), model.acoustics.phones.numbers)


def check_calibrated(model: Model, decide_by: str, folder: PathLike | None, to_tune: bool = False) -> None:
    _check_name("measure", decide_by, (FUSION, *MEASURES))
    if decide_by not in model.calibration.fusions and not (to_tune and decide_by != FUSION):
        engine, measure = model.acoustics.engine, "MEASURE" if decide_by == FUSION else decide_by
        raise ModelError(
            f"{folder or resources.ENGLISH_MODEL}: no calibration for {decide_by} with the {engine} engine; fit one to "
            f"your clips with `sayso tune CLIPS.jsonl --words LIST --model DIR --engine {engine} --decide-by {measure}`"
        )


def word_graph(words: Iterable[str] | None, grammar: PathLike | None, by_tags: bool = False) -> WordGraph:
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

    graph = grammar_graph(grammar)
    if set(graph.words) <= {GARBAGE}:
        raise GrammarError(f"{grammar}: the grammar accepts no sentence")
    if by_tags and not graph.has_tags:
        raise GrammarError(f"{grammar}: the grammar has no tags to judge; add some, as in `on {{on}}`, or judge words")
    return graph


def _notice_unspoken(texts: Iterable[str]) -> None:
    notice_first([f"{signs!r} in {text!r} is not spoken" for text in texts if (signs := unspoken_signs(text))])


def _check_name(what: str, name: object, known: tuple[str, ...]) -> None:
    if name not in known:
        raise SaysoError(unknown_name(what, str(name), known))
