"""A word list's file: one entry a line, or a spreadsheet. Whatever else people put there is read as they meant it,
with a notice."""

import itertools
import json
import math
import re
from collections import defaultdict
from collections.abc import Callable
from pathlib import Path

from asr.errors import GrammarError
from asr.files import PathLike, read_text
from asr.grammar.marks import has_grammar_header, is_templates_text
from asr.lexicon.spelling import is_spoken
from asr.notices import notice, notice_first
from asr.tables import Row, is_table, parse_table

# The names of a column of entries, the surest first.
_COLUMNS = ("phrase", "entry", "utterance", "sentence", "keyword", "word", "text", "command", "name")
_HEADERS = (*_COLUMNS, "entries", *(name + "s" for name in _COLUMNS))
_ALSO_COMMANDS = ("text", "name")  # alone in a row, these are likelier entries than headers

_COMMENT = re.compile(r"#(?!\d)|;;;|//")
_THRESHOLD = re.compile(r"\s*/\s*[-+]?[\d.]+(?:[eE][-+]?\d+)?\s*/$")
_GROUP = re.compile(r"\[([^\[\]()]*)\]|\(([^\[\]()]*\|[^\[\]()]*)\)")
_OTHER_TOOLS_FILLERS = ("[unk]", "<unk>", "<s>", "</s>", "<sil>")
_MOST_EXPANSIONS = 1000


def read_word_list(path: PathLike) -> list[str]:
    text = read_text(path, error=GrammarError)
    if has_grammar_header(text) or is_templates_text(text) or Path(path).suffix.lower() == ".ini":
        raise GrammarError(f"{path}: this is a grammar, not a list; give it with --grammar")
    lines = _column(path, text) if is_table(path, text) else _json_items(text) or _lines(text)
    entries: list[str] = []
    remarks = defaultdict[str, list[str]](list)
    for number, line in lines:
        read, causes = _entries(line, is_alone=len(lines) == 1)
        entries += read
        for cause in causes:
            outcome = f"read as {', '.join(map(repr, read[:5]))}" if read else "left out"
            remarks[cause].append(f"{path}:{number}: {line!r} is {outcome}: {cause}")
    for messages in remarks.values():
        notice_first(messages)
    if not entries:
        raise GrammarError(f"{path}: the list is empty; write one word or phrase on each line")
    return entries


def _lines(text: str) -> list[tuple[int, str]]:
    stripped = enumerate(map(str.strip, text.split("\n")), 1)
    return [(number, _unquoted(line)) for number, line in stripped if line and not line.startswith(("# ", "##", ";;;"))]


def _unquoted(line: str) -> str:
    """As a spreadsheet saves one column."""
    cell = line.rstrip(",;\t ") or line
    is_quoted = len(cell) > 1 and cell[0] == cell[-1] == '"' and '"' not in cell[1:-1].replace('""', "")
    return cell[1:-1].replace('""', '"').strip() if is_quoted else cell


def _json_items(text: str) -> list[tuple[int, str]]:
    """The items of a JSON array, as which Vosk takes its list."""
    try:
        items = json.loads(text) if text.lstrip().startswith("[") else []
    except (ValueError, RecursionError):
        return []
    return [(1, item.strip()) for item in items] if all(isinstance(item, str) for item in items) else []


def _column(path: PathLike, text: str) -> list[tuple[int, str]]:
    header, rows = parse_table(path, text, [name for name in _HEADERS if name not in _ALSO_COMMANDS], GrammarError)
    if not header and any(sum(map(bool, row.cells)) > 1 for row in rows):
        header, rows = parse_table(path, text, _HEADERS, GrammarError)
    filled = sorted({column for row in rows for column, cell in enumerate(row.cells) if cell})
    if not filled:
        return []
    if header:
        column = header.index(min(filter(_HEADERS.__contains__, header), key=_sureness))
        others = [repr(header[other]) if other < len(header) else str(other + 1) for other in filled if other != column]
        unused = f"; the columns {', '.join(others)} are left unused" if others else ""
        notice(f"{path}: the entries are the column headed {header[column]!r}{unused}")
    else:
        column = next((column for column in filled if not _is_numbering(rows, column)), filled[0])
        if len(filled) > 1:
            notice(f"{path}: no header names a column (such as `phrase`), so the entries are column {column + 1}")
        elif rows[0].cells[column].lower() in _ALSO_COMMANDS:
            notice(f"{path}:{rows[0].number}: {rows[0].cells[column]!r} is taken as an entry, not as a header")
    cells = [(row.number, "".join(row.cells[column : column + 1])) for row in rows]
    notice_first([f"{path}:{number}: this row has no entry" for number, cell in cells if not cell])
    return [(number, cell) for number, cell in cells if cell]


def _sureness(header: str) -> int:
    return _COLUMNS.index("entry" if header == "entries" else header.removesuffix("s"))


def _is_numbering(rows: list[Row], column: int) -> bool:
    return all("".join(row.cells[column : column + 1]).replace(".", "").isdecimal() for row in rows[1:] or rows)


def _without(pattern: str | re.Pattern[str]) -> Callable[[str], str]:
    compiled = re.compile(pattern)
    return lambda line: compiled.sub("", line).strip()


_TRIMMINGS = {
    "what follows # is a comment": _without(r"\s+(#|//)\s*[^\s\d].*"),
    "thresholds are not needed, since one serves every entry": _without(_THRESHOLD),
    "a number or bullet before an entry is no part of it": _without(r"^(\d+[.)]|[-*+•–])\s+(\[[ xX]\]\s+)?(?=\S)"),
    "only the column before the first tab is used": _without(r"\t.*"),
}


def _entries(line: str, is_alone: bool) -> tuple[list[str], list[str]]:
    """The entries that a line stands for, and why they are not simply the line."""
    if line.replace(" ", "").isalnum():
        return [line], []
    if line != "#" and _COMMENT.match(line):
        return [], ["it is a comment"]
    if line.lower() in _OTHER_TOOLS_FILLERS:
        return [], ["sayso rejects other speech without it"]
    causes = []
    for cause, trim in _TRIMMINGS.items():
        if (trimmed := trim(line)) != line:
            line = trimmed
            causes.append(cause)
    read = _expanded(line)
    if read != [line]:
        causes.append("`|` parts alternatives, and `[...]` is optional")
    elif len(parts := re.split(r"\s*[,;]\s*", line)) > 1 and not re.search(r"\d", line):
        read = parts if is_alone and len(parts) > 2 else read
        causes.append("write one entry on each line")
    spoken = [entry for entry in read if any(map(is_spoken, entry.split())) and entry.strip("*#=/") not in ("", "-")]
    if len(line) == 1 and is_spoken(line):
        spoken = read
    return spoken, causes if spoken else ["it has nothing to say"]


def _expanded(line: str) -> list[str]:
    """One level of alternatives and optional parts. Anything deeper is a job for a grammar."""
    pieces = _GROUP.split(line)
    if len(pieces) == 1:
        return [part.strip() for part in line.split("|") if part.strip()] if "|" in line else [line]
    choices = [[pieces[0]]]
    for optional, required, after in zip(pieces[1::3], pieces[2::3], pieces[3::3], strict=True):
        choices += [required.split("|") if required else ["", *optional.split("|")], [after]]
    if math.prod(map(len, choices)) > _MOST_EXPANSIONS:
        return [line]
    texts = (" ".join("".join(picked).split()) for picked in itertools.product(*choices))
    return list(dict.fromkeys(part.strip() for text in texts for part in text.split("|") if part.strip()))
