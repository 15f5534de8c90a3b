"""A grammar of any kind as a word graph. Each kind's parser is loaded only when it is needed."""

import os
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from asr.errors import GrammarError, missing_extra
from asr.files import PathLike
from asr.grammar.graph import WordGraph
from asr.grammar.marks import is_templates_text

BUILTIN = "builtin:"
TEXT_NAME = "grammar_text"  # stands in messages where a file's name would
_TEMPLATE_SUFFIXES = (".yaml", ".yml")


@dataclass(frozen=True)
class GrammarText:
    """A grammar that is given as a string."""

    text: str


# One file of any kind, a built-in grammar's name, or files and folders of sentence templates.
Grammar = PathLike | Sequence[PathLike] | GrammarText


def paths_of(grammar: PathLike | Sequence[PathLike]) -> list[PathLike]:
    paths = [grammar] if isinstance(grammar, str | os.PathLike) else grammar
    if not isinstance(paths, Sequence) or not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise GrammarError(f"a grammar is the path of a file, or a list of paths, not {grammar!r}")
    return list(paths)


def name_of_grammar(grammar: Grammar) -> str:
    return TEXT_NAME if isinstance(grammar, GrammarText) else ", ".join(map(str, paths_of(grammar)))


def is_builtin(grammar: Grammar | None) -> bool:
    return grammar is not None and name_of_grammar(grammar).startswith(BUILTIN)


def is_templates(path: PathLike) -> bool:
    return Path(path).suffix.lower() in _TEMPLATE_SUFFIXES or os.path.isdir(path)


def template_files(paths: Sequence[PathLike]) -> list[Path]:
    """Those files, and the files of templates in those folders, each once."""
    files: dict[Path, Path] = {}
    for path in map(Path, paths):
        inside = (file for file in sorted(path.rglob("[!.]*")) if file.is_file() and is_templates(file))
        for file in inside if path.is_dir() else [path]:
            files.setdefault(file.resolve(), file)
    return list(files.values())


def grammar_graph(grammar: Grammar) -> WordGraph:
    if isinstance(grammar, GrammarText):
        return _templates_graph(grammar) if is_templates_text(grammar.text) else _rules_graph(grammar)
    paths = paths_of(grammar)
    if all(map(is_templates, paths)):
        return _templates_graph(paths)
    if len(paths) > 1:
        other = next(path for path in paths if not is_templates(path))
        raise GrammarError(f"{other}: only sentence templates are merged; let one grammar import the others")
    return _rules_graph(paths[0])


def _rules_graph(source: PathLike | GrammarText) -> WordGraph:
    from asr.grammar.automaton import rules_graph
    from asr.grammar.loading import Library

    library = Library()
    if isinstance(source, GrammarText):
        return rules_graph(library, library.load_text(source.text, TEXT_NAME))
    if is_builtin(source):
        return rules_graph(library, library.load_builtin(Path(source).as_posix()))
    return rules_graph(library, library.load(source))


def _templates_graph(source: list[PathLike] | GrammarText) -> WordGraph:
    name = name_of_grammar(source)
    try:
        from asr.grammar.templates.compiling import templates_graph
        from asr.grammar.templates.reading import on_their_own, parse_templates, read_templates
    except ImportError:
        needed = "hassil home-assistant-intents"
        raise missing_extra(f"{name}: reading sentence templates", "serve", needed, GrammarError) from None
    content = (
        parse_templates(source.text, name)
        if isinstance(source, GrammarText)
        else read_templates(template_files(source))
    )
    return templates_graph(on_their_own(content, name), name)
