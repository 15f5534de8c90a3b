"""A grammar of any kind as a word graph. Each kind's parser is loaded only when it is needed."""

import os
from collections.abc import Sequence
from pathlib import Path

from asr.errors import GrammarError, missing_extra
from asr.files import PathLike
from asr.grammar.graph import WordGraph

_TEMPLATE_SUFFIXES = (".yaml", ".yml")

Grammar = PathLike | Sequence[PathLike]  # one file of any kind, or files and folders of sentence templates


def paths_of(grammar: Grammar) -> list[PathLike]:
    paths = [grammar] if isinstance(grammar, str | os.PathLike) else grammar
    if not isinstance(paths, Sequence) or not paths or not all(isinstance(path, str | os.PathLike) for path in paths):
        raise GrammarError(f"a grammar is the path of a file, or a list of paths, not {grammar!r}")
    return list(paths)


def name_of_grammar(grammar: Grammar) -> str:
    return ", ".join(map(str, paths_of(grammar)))


def is_templates(path: PathLike) -> bool:
    return Path(path).suffix.lower() in _TEMPLATE_SUFFIXES or Path(path).is_dir()


def template_files(paths: Sequence[PathLike]) -> list[Path]:
    """Those files, and the files of templates in those folders, each once."""
    files: dict[Path, Path] = {}
    for path in map(Path, paths):
        inside = (file for file in sorted(path.rglob("[!.]*")) if file.is_file() and is_templates(file))
        for file in inside if path.is_dir() else [path]:
            files.setdefault(file.resolve(), file)
    return list(files.values())


def grammar_graph(grammar: Grammar) -> WordGraph:
    paths, name = paths_of(grammar), name_of_grammar(grammar)
    if others := [path for path in paths if not is_templates(path)]:
        if len(paths) > 1:
            raise GrammarError(f"{others[0]}: only sentence templates are merged; let one grammar import the others")
        from asr.grammar.automaton import rules_graph

        return rules_graph(paths[0])
    try:
        from asr.grammar.templates.compiling import templates_graph
        from asr.grammar.templates.reading import on_their_own, read_templates
    except ImportError:
        needed = "hassil home-assistant-intents"
        raise missing_extra(f"{name}: reading sentence templates", "serve", needed, GrammarError) from None
    return templates_graph(on_their_own(read_templates(paths), name), name)
