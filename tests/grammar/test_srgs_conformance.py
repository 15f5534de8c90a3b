"""The W3C implementation report's grammars, which state their own cases."""

import html
import re

from asr.charsets import decode
from asr.errors import GrammarError
from asr.grammar.kinds import grammar_graph
from asr.grammar.sentences import match

FORMS = ("gram", "grxml")
META = re.compile(r"""["'](in|out)\.(\d+)["']\s*(?:is|content\s*=)\s*(?:"([^"]*)"|'([^']*)')""")
# docs/grammars.md gives the reason for each.
KNOWN_DIFFERENCES = {
    *(f"{name}.{form} 1" for name in ("base-declaration", "base-metabase", "metabase-declaration") for form in FORMS),
    *(f"conformance-{number}.{form} 2" for number in (3, 4) for form in FORMS),
    "conformance-5.grxml 1",
}


def cases(path):
    data = path.read_bytes()
    text = decode(data, path, declared=None if data.decode(errors="ignore").encode() == data else "latin-1")
    found = {(kind, number): double or single for kind, number, double, single in META.findall(text)}
    unescape = html.unescape if path.suffix == ".grxml" else str
    return [(n, unescape(said), unescape(found["out", n])) for (kind, n), said in found.items() if kind == "in"]


def outcome(path, said):
    """The tags of the parse, "REJECT", or None where DTMF or the network is needed."""
    try:
        graph = grammar_graph(path)
    except GrammarError as error:
        return None if "DTMF" in str(error) or "network" in str(error) else "REJECT"
    arcs = match(graph, said)
    return "REJECT" if arcs is None else graph.tags(arcs)


def test_cases_come_out_as_stated(shared):
    differences, total = set(), 0
    for path in sorted((shared / "srgs").glob("*.gr*")):
        for number, said, stated in cases(path):
            expected = stated if stated == "REJECT" else [tag.strip() for tag in re.findall(r"\{!\{(.*?)\}!\}", stated)]
            if (got := outcome(path, said)) is not None:
                total += 1
                if got != expected:
                    differences.add(f"{path.name} {number}")
    assert differences == KNOWN_DIFFERENCES
    assert len(differences) <= 0.05 * total
