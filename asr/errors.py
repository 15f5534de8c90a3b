"""The exceptions that bad input raises. Each message is one line that names the file and the cause."""


class SaysoError(Exception):
    """The error for anything given to sayso that cannot be used."""


class AudioError(SaysoError):
    """The error for a recording that cannot be read, or is past a limit."""


class GrammarError(SaysoError):
    """The error for a list or grammar that is empty, malformed, past a limit, or has a word with no pronunciation."""


class ModelError(SaysoError):
    """The error for a model that is missing, damaged or too new."""


def missing_extra(what: str, extra: str, libraries: str, kind: type[SaysoError] = SaysoError) -> SaysoError:
    """The error for a library that is not installed.

    The project is not on PyPI, so the hint names the libraries, or the extra by its path.
    """
    quoted = " ".join(f'"{name}"' for name in libraries.split())
    return kind(f'{what} needs more: pip install {quoted}, or pip install ".[{extra}]" in sayso\'s folder')
