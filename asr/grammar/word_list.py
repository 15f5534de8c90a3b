"""Word lists: one entry a line, each a word or a phrase."""

import csv
import math
from collections.abc import Iterable
from dataclasses import replace
from pathlib import Path

from asr import limits
from asr.errors import GrammarError
from asr.files import PathLike, content_lines, read_text
from asr.grammar.graph import WordGraph
from asr.lexicon.spelling import is_spoken

_HEADERS = {"word", "entry", "entries", "phrase", "command", "name", "text"}


def read_word_list(path: PathLike) -> list[str]:
    """Of a spreadsheet's rows, the first cells."""
    is_table = Path(path).suffix.lower() in (".csv", ".tsv")
    lines = [line for _, line in content_lines(read_text(path, error=GrammarError))]
    if lines and lines[0].lower().startswith("sep="):
        is_table, lines = True, lines[1:]
    entries = [cell for line in lines if (cell := _first_cell(line, is_table))]
    if is_table:
        headers = [row for row, cell in enumerate(entries[:2]) if cell.lower().removesuffix("s") in _HEADERS]
        entries = entries[headers[0] + 1 :] if headers else entries
    if not entries:
        raise GrammarError(f"{path}: the list is empty; write one word or phrase on each line")
    return entries


def _first_cell(line: str, is_table: bool) -> str:
    if line.startswith('"') and len(line) <= 4 * limits.ENTRY_CHARACTERS and (is_table or line.rstrip(",;")[-1] == '"'):
        delimiter = next((mark for mark in "\t;" if f'"{mark}' in line), ",")
        return next(csv.reader([line], delimiter=delimiter))[0].strip()
    cell = line.partition("\t")[0] if is_table else line
    return (cell.partition(";" if ";" in cell else ",")[0] if is_table else cell.rstrip(",;\t")).strip()


def list_graph(entries: Iterable[str]) -> WordGraph:
    """A tree of the entries' words. All entries are equally likely."""
    children: dict[tuple[int, str], int] = {}
    spellings: dict[int, str] = {}
    for count, entry in enumerate(entries, 1):
        if count > limits.LIST_ENTRIES:
            raise GrammarError(f"the list has more than {limits.LIST_ENTRIES:,} entries; split it")
        if not isinstance(entry, str):
            raise GrammarError(f"entry {count} of the list is {entry!r}, not text")
        if len(entry) > limits.ENTRY_CHARACTERS:
            raise GrammarError(
                f"entry {count} is longer than {limits.ENTRY_CHARACTERS} characters; put one on each line"
            )
        node = 0
        for word in filter(is_spoken, entry.split()):
            node = children.setdefault((node, word), len(children) + 1)
        if node:
            spellings.setdefault(node, entry.strip())
        elif entry.strip():
            raise GrammarError(f"entry {count} of the list, {entry!r}, has nothing to pronounce")
    if not spellings:
        raise GrammarError("the list is empty")
    arcs = [(source, target, word, 0.0) for (source, word), target in children.items()]
    return replace(WordGraph.of(arcs, dict.fromkeys(spellings, -math.log(len(spellings)))), entries=spellings)
