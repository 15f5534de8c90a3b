"""Telling one state of the code from another, which a version number does not between releases."""

import hashlib
from functools import cache
from importlib import import_module
from pathlib import Path


@cache
def code_version(package: str) -> str:
    """A hash of the package's source."""
    digest = hashlib.sha256()
    for path in sorted(Path(import_module(package).__path__[0]).rglob("*.py")):
        digest.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()
