"""Pronouncing dictionaries as CMUdict, Sphinx, Kaldi, HTK and the Montreal Forced Aligner write them, or as a table."""

import re
from collections import defaultdict
from dataclasses import replace
from typing import NamedTuple

from asr.errors import GrammarError
from asr.files import PathLike, read_text
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.spelling import fold
from asr.notices import notice_first
from asr.tables import is_table, parse_table

_VARIANT = re.compile(r"(?<=.)\(\d+\)$")
_COMMENT = re.compile(r"\s(#|;;;|//)(\s|$).*")
_DELIMITED = re.compile(r"""("[^"]+"|[^\s,;]+)[,;](?!\d{3}\b)""")  # but not `1,000`
_NUMBER = re.compile(r"(\d*[.,]\d+|\d+\.|\d+(?=[eE])|[01]$)([eE][-+]?\d+)?")
_MOST_NUMBERS = 4  # the pronunciation's probability, and three about silence
_NOT_A_PHONE = re.compile(r"#\d+|\[.*\]")  # Kaldi's disambiguation symbols, and HTK's output symbols
_WORD_POSITION = re.compile(r"_[BIES]$")
_NON_SPEECH_PHONE = re.compile(r"(?i)sil|spn|nsn|lau|noise|laughter|oov|\+.+\+|<.+>")
_SHORT_PAUSE = "sp"
_HEADERS = ("word", "words", "entry", "spelling")
_NOTICES = {
    "numbers": "its numbers are taken as probabilities, which are not used",
    "non-speech": "it is taken as non-speech",
    "dropped": "silences and markers among its phones are left out",
    "comment": "it is taken as a comment",
}


class _Line(NamedTuple):
    number: int
    word: str
    fields: list[str]


def read_dictionary(path: PathLike) -> Dictionary:
    lines = _lines(path, read_text(path, error=GrammarError))
    # CMUdict has entries such as `#HASH-MARK`, which only their phones tell from a comment.
    usual = {field for line in lines if not line.word.startswith("#") for field in line.fields}
    has_positions = all(_WORD_POSITION.search(field) for field in usual if field.isupper() and "_" in field)
    entries, non_speech, remarks = [], set(), defaultdict[str, list[_Line]](list)
    for line in lines:
        if line.word.startswith("#") and not (line.fields and usual.issuperset(line.fields)):
            remarks["comment"] += [line] * (len(line.word) > 1)
            continue
        fields = _without_numbers(line.fields)
        if not fields or all(map(_NUMBER.fullmatch, fields)):
            raise GrammarError(
                f"{path}:{line.number}: {line.word!r} has no phones; a line reads `word PHONE PHONE ...`"
            )
        if has_positions:
            fields = [_WORD_POSITION.sub("", field) for field in fields]
        phones = [field for field in fields if not _is_marker(field)]
        phones = phones[:-1] if phones[-1:] == [_SHORT_PAUSE] else phones
        word = fold(_VARIANT.sub("", line.word))
        if phones:
            entries.append((word, " ".join(phones)))
        else:
            non_speech.add(word)
        remarks["numbers"] += [line] * (len(fields) < len(line.fields))
        remarks["dropped" if phones else "non-speech"] += [line] * (len(phones) < len(fields))
    if not entries and not non_speech:
        raise GrammarError(f"{path}: the lexicon is empty")
    for kind, remarked in remarks.items():
        notice_first([f"{path}:{line.number}: {line.word!r}: {_NOTICES[kind]}" for line in remarked])
    return replace(Dictionary.of(entries), non_speech=frozenset(non_speech - {word for word, _ in entries}))


def _lines(path: PathLike, text: str) -> list[_Line]:
    if is_table(path, text):
        rows = parse_table(path, text, _HEADERS, GrammarError).rows
        return [_Line(row.number, "_".join(row.cells[0].split()), " ".join(row.cells[1:]).split()) for row in rows]
    lines = []
    for number, line in enumerate(map(str.strip, text.split("\n")), 1):
        if line and not line.startswith(";;;"):
            delimited = _DELIMITED.match(line)
            line = line.replace(",", " ").replace(";", " ") if delimited else line
            word, *fields = _COMMENT.sub("", line).split()
            is_quoted = len(word) > 2 and word[0] == word[-1] == '"'
            if is_quoted or delimited or '\t"' in line:
                fields = " ".join(fields).replace('"', " ").split()
            lines.append(_Line(number, word[1:-1] if is_quoted else word, fields))
    return lines


def _without_numbers(fields: list[str]) -> list[str]:
    count = 0
    while count < min(_MOST_NUMBERS, len(fields) - 1) and _NUMBER.fullmatch(fields[count]):
        count += 1
    return fields[count:]


def _is_marker(field: str) -> bool:
    # In lower case, these could be some language's syllables.
    return bool(_NOT_A_PHONE.fullmatch(field) or (_NON_SPEECH_PHONE.fullmatch(field) and field != "lau"))
