"""A grammar file of any kind as a word graph. Each kind's parser is loaded only when it is needed."""

from pathlib import Path

from asr.errors import GrammarError, missing_extra
from asr.files import PathLike
from asr.grammar.graph import WordGraph


def is_templates(path: PathLike) -> bool:
    return Path(path).suffix.lower() in (".yaml", ".yml")


def grammar_graph(path: PathLike) -> WordGraph:
    if not is_templates(path):
        from asr.grammar.automaton import rules_graph

        return rules_graph(path)
    try:
        from asr.grammar.templates.compiling import templates_graph
        from asr.grammar.templates.reading import read_templates
    except ImportError:
        raise missing_extra(f"{path}: reading sentence templates", "serve", "hassil", GrammarError) from None
    return templates_graph({str(path): read_templates(path)}, path=path)
