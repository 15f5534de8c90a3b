"""What a result came from: the code, the libraries, and the hash of every file that was read."""

import hashlib
import json
import platform
import subprocess
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path

import asr
from asr.jobs.versions import code_version

_LIBRARIES = ("sayso", "numpy", "numba", "soundfile", "soxr", "matplotlib")
_GIT_SECONDS = 10


def file_hashes(paths: Iterable[Path]) -> dict[Path, str]:
    """The SHA-256 of each. A file that cannot be read has its own name in place of one."""
    hashes = {}
    for path in sorted(set(paths)):
        try:
            with open(path, "rb") as file:
                hashes[path] = hashlib.file_digest(file, "sha256").hexdigest()
        except (OSError, ValueError):
            hashes[path] = f"unreadable:{path.name}"
    return hashes


def checksum_listing(hashes: Mapping[Path, str], root: Path) -> str:
    """As `sha256sum --check` reads it, in the folder `root`."""
    named = {path.resolve(): digest for path, digest in hashes.items()}
    relative = {(path.relative_to(root) if path.is_relative_to(root) else path): own for path, own in named.items()}
    return "".join(f"{digest}  {path.as_posix()}\n" for path, digest in sorted(relative.items()))


def provenance(listing: str) -> dict[str, str]:
    """`listing` is that of the data. Its hashes count and its names do not, so the folders may lie anywhere."""
    data = sorted(line.partition(" ")[0] for line in listing.splitlines())
    code = code_version("asr") + code_version("confidence")
    return {
        "commit": _commit(),
        "code, SHA-256": hashlib.sha256(code.encode()).hexdigest(),
        f"data ({len(data)} files), SHA-256": hashlib.sha256("".join(data).encode()).hexdigest(),
        "Python": platform.python_version(),
        "system": f"{platform.system()} {platform.machine()}",
        **{library: metadata.version(library) for library in _LIBRARIES},
    }


def _commit() -> str:
    """That of the checkout in which the code lies, or else the one from which pip installed it."""
    root = Path(asr.__file__).parents[1]
    if (root / ".git").exists():
        command = ["git", "-C", str(root), "describe", "--always", "--abbrev=40", "--exclude=*", "--dirty=, changed"]
        try:
            return subprocess.run(
                command, capture_output=True, text=True, check=True, timeout=_GIT_SECONDS
            ).stdout.strip()
        except (OSError, subprocess.SubprocessError):
            return "unknown: git does not answer"
    origin = json.loads(metadata.distribution("sayso").read_text("direct_url.json") or "{}")
    return str(origin.get("vcs_info", {}).get("commit_id", "unknown: not installed from git"))
