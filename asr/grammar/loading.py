"""Grammar files: telling their form, and following references between them."""

import os
import re
from pathlib import Path
from urllib.parse import unquote

from asr import limits
from asr.charsets import decode
from asr.errors import GrammarError
from asr.files import PathLike, read_bytes
from asr.grammar.builtin.documents import ROOT, builtin_document
from asr.grammar.jsgf import JsgfReader
from asr.grammar.marks import is_ini_text, is_templates_text
from asr.grammar.rhasspy.converting import read_rhasspy
from asr.grammar.rules import Document, Reference, Series
from asr.grammar.srgs_abnf import AbnfReader
from asr.grammar.srgs_xml import read_xml
from asr.notices import notice

_COMMENTS = r"(?:\s|//[^\n]*+|(?>/\*(?s:.*?)\*/))*+"
_DECLARED = re.compile(
    _COMMENTS.encode() + rb"""(?:#(?:JSGF|ABNF)[ \t]+\S+[ \t]+|<\?xml[^>]*encoding\s*=\s*["'])([\w.:-]+)"""
)
_JAVA_ENCODINGS = {"JIS": "iso2022_jp", "EUCJIS": "euc_jp", "MS932": "cp932", "KSC5601": "euc_kr"}
_ESCAPE = b"\x1b"  # with which ISO 2022 spells other scripts in plain ASCII
_SCHEME = re.compile(r"[a-zA-Z][\w+.-]+:|//|\\\\")
_MEDIA_TYPES = {"abnf": "application/srgs", "xml": "application/srgs+xml"}


class Library:
    """The files that one grammar draws on, each read once."""

    def __init__(self) -> None:
        self._documents: dict[Path | str, Document] = {}
        self._may_read_files = True

    def load(self, path: PathLike) -> Document:
        key = Path(path).resolve() if os.path.exists(path) else Path(path)
        if key not in self._documents:
            self._documents[key] = _parse(Path(path))
        return self._documents[key]

    def load_text(self, text: str, name: str) -> Document:
        """It may come from anyone, so nothing that it names is read from the disk."""
        self._may_read_files = False
        if len(text) > limits.GRAMMAR_BYTES:
            raise GrammarError(f"{name}: longer than {limits.GRAMMAR_BYTES >> 20} MB")
        return _parse_text(text.removeprefix("\ufeff").replace("\r\n", "\n"), Path(name), None)

    def load_builtin(self, uri: str) -> Document:
        if uri not in self._documents:
            self._documents[uri] = builtin_document(uri)
        return self._documents[uri]

    def check(self, document: Document) -> None:
        """Check the unused rules, once those in use are resolved. In SRGS every reference must lead somewhere."""
        for reference in document.references:
            if document.built_in(reference) == Series(()):
                document.notice(reference.line, f"<{reference.rule}> is passed over: pauses are allowed everywhere")
            try:
                _ = document.built_in(reference) or self.resolve(document, reference)
            except GrammarError as fault:
                if document.form != "jsgf":
                    raise
                notice(f"{fault}; nothing uses the rule that refers to it")
        for imported in document.imports:
            if imported.rule == "*":
                self._jsgf_grammar(document, imported)
            else:
                self.resolve(document, imported)

    def resolve(self, document: Document, reference: Reference) -> tuple[Document, str]:
        if uri := _builtin_uri(document, reference):
            try:
                return self.load_builtin(uri), ROOT
            except GrammarError as error:
                raise document.error(reference.line, str(error)) from None
        owner = (
            self._jsgf_owner(document, reference) if document.form == "jsgf" else self._srgs_owner(document, reference)
        )
        name, place = reference.rule or owner.root, "" if owner is document else f" in {owner.path}"
        if name is None:
            raise document.error(reference.line, f"{owner.path} declares no root rule")
        if name not in owner.rules:
            raise document.error(reference.line, f"rule {name} is not defined{place}")
        if owner is not document and reference.rule and not owner.rules[name].public:
            raise document.error(reference.line, f"rule {name}{place} is private")
        return owner, name

    def _srgs_owner(self, document: Document, reference: Reference) -> Document:
        if reference.location is None:
            return document
        location = reference.location
        if not _SCHEME.match(location) and not location.startswith("/"):
            location = document.base[: document.base.rfind("/") + 1] + location
        location = unquote(re.sub("^file://(?=/)", "", location))
        if _SCHEME.match(location):
            cause = f"references to the network are not supported: {location}; use a local file"
            raise document.error(reference.line, cause)
        owner = self._load_beside(document, reference, [document.path.parent / location])
        if reference.media_type and reference.media_type != _MEDIA_TYPES.get(owner.form):
            raise document.error(reference.line, f"{owner.path} is not of the type {reference.media_type}")
        return owner

    def _jsgf_owner(self, document: Document, reference: Reference) -> Document:
        if reference.location is None and reference.rule in document.rules:
            return document
        if reference.location in (document.name, document.name.rpartition(".")[2]):
            return document
        owners = {
            owner.path: owner
            for imported in document.imports
            if imported.rule in ("*", reference.rule)
            and reference.location in (None, imported.location, str(imported.location).rpartition(".")[2])
            and (rule := (owner := self._jsgf_grammar(document, imported)).rules.get(str(reference.rule)))
            and rule.public
        }
        if len(owners) > 1:
            raise document.error(reference.line, f"rule {reference.rule} is imported from two grammars; name the one")
        if owners:
            return next(iter(owners.values()))
        return self._jsgf_grammar(document, reference) if reference.location else document

    def _jsgf_grammar(self, document: Document, reference: Reference) -> Document:
        name, folder = str(reference.location), document.path.parent
        stems = (name.replace(".", "/"), name, name.rpartition(".")[2])
        suffixes = (document.path.suffix, ".gram", ".jsgf")
        return self._load_beside(
            document, reference, [folder / (stem + suffix) for stem in stems for suffix in suffixes]
        )

    def _load_beside(self, document: Document, reference: Reference, candidates: list[Path]) -> Document:
        if not self._may_read_files:
            raise document.error(reference.line, f"a grammar that is given as text cannot use {reference.location}")
        for path in candidates:
            if os.path.isfile(path):
                return self.load(path)
        raise document.error(reference.line, f"no such grammar file: {candidates[0]}")


def _builtin_uri(document: Document, reference: Reference) -> str | None:
    """SRGS has it as a location, and JSGF as a rule's name."""
    uri = reference.location or (reference.rule if reference.rule not in document.rules else None)
    return uri if uri and uri.startswith("builtin:") else None


def _parse(path: Path) -> Document:
    data = read_bytes(path, limits.GRAMMAR_BYTES, GrammarError)
    declared = match[1].decode() if (match := _DECLARED.match(data)) else None
    encoding = _JAVA_ENCODINGS.get((declared or "").upper(), declared)
    # Editors save a file in another encoding and leave its declaration, so valid UTF-8 is taken as UTF-8.
    is_utf8 = data.decode(errors="ignore").encode() == data and _ESCAPE not in data
    is_unicode = is_utf8 or (encoding or "").lower().startswith("utf")
    text = decode(data, str(path), GrammarError, None if is_unicode else encoding)
    return _parse_text(text, path, path.parent)


def _parse_text(text: str, path: Path, folder: Path | None) -> Document:
    """`folder` is where the files that it names lie, if any may be read."""
    if text.lstrip().startswith("<"):
        document = read_xml(Document(path, "xml"), text.lstrip() if text.lstrip().startswith("<?") else text)
    elif re.match(_COMMENTS + "#JSGF", text):
        document = JsgfReader(Document(path, "jsgf")).read(text)
    elif text.lstrip().startswith("#ABNF"):
        document = AbnfReader(Document(path, "abnf")).read(text)
    elif is_ini_text(text):
        document = read_rhasspy(Document(path, "ini"), text, folder)
    elif is_templates_text(text):
        raise GrammarError(f"{path}: these are sentence templates, so the file's name must end in .yaml")
    else:
        starts = "`#JSGF V1.0;`, `#ABNF 1.0;`, XML or an `[Intent]`"
        raise GrammarError(f"{path}:1: a grammar begins with {starts}; for a list use --words")
    if document.root is not None and document.root not in document.rules:
        raise document.error(1, f"the root rule {document.root} is not defined")
    return document
