"""How the text of each kind of grammar shows its kind, without a parser."""

import re
import textwrap

INI_SECTION = re.compile(r"\[\s*([\w.:-]+)\s*\]")
INI_COMMENT_MARKS = ("#", ";")
_HEADERS = ("#JSGF", "#ABNF", "<?xml", "<grammar")


def has_grammar_header(text: str) -> bool:
    return text.lstrip().startswith(_HEADERS)


def is_templates_text(text: str) -> bool:
    return "intents" in text and bool(re.search(r"^\W{0,3}intents\W?:", textwrap.dedent(text), re.MULTILINE))


def is_ini_text(text: str) -> bool:
    lines = (line.strip() for line in text.split("\n"))
    first = next((line for line in lines if line and not line.startswith(INI_COMMENT_MARKS)), "")
    return bool(INI_SECTION.fullmatch(first))
