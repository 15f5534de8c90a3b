"""The exceptions that bad input raises. Each message is one line that names the file and the cause."""


class SaysoError(Exception):
    """Something given to sayso cannot be used."""


class AudioError(SaysoError):
    """A recording cannot be read, or is past a limit."""


class GrammarError(SaysoError):
    """A word list or grammar is empty, malformed, past a limit, or holds a word with no pronunciation."""


class ModelError(SaysoError):
    """A model is missing, damaged or too new."""


def missing_extra(what: str, extra: str, libraries: str, kind: type[SaysoError] = SaysoError) -> SaysoError:
    """The project is not on PyPI, so the hint names the libraries, or the extra by its path."""
    quoted = " ".join(f'"{name}"' for name in libraries.split())
    return kind(f'{what} needs more: pip install {quoted}, or pip install ".[{extra}]" in sayso\'s folder')
