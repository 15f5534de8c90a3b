"""The files that a corpus gives. All are known before any is written, so a fault leaves the output as it was."""

import json
import os
import posixpath
import shutil
from collections.abc import Callable, Iterable, Mapping
from contextlib import suppress
from pathlib import Path
from typing import Any, NamedTuple

import soundfile

from asr.arrays import Array
from asr.atomic import replacing, write_text
from asr.errors import SaysoError
from asr.jobs.workspace import Progress

MADE_RATE = 16000

Audio = Path | Callable[[], Array]  # a file to take over, or what gives the samples of a new one


class Recording(NamedTuple):
    """One row of a manifest."""

    name: str  # of its file in the output, from the corpus's folder of audio
    audio: Audio
    text: str | None = None
    speaker: str | None = None
    slots: Mapping[str, str] | None = None


class Plan:
    """Text files and recordings, by their paths in the output folder."""

    def __init__(self, source: Path) -> None:
        self._source = source
        self._texts: dict[str, str] = {}
        self._audio: dict[str, Audio] = {}
        self.counts: dict[str, int] = {}  # the rows of each manifest

    def add_text(self, path: str, text: str) -> None:
        self._texts[path] = text

    def add_list(self, path: str, entries: Iterable[str]) -> None:
        self.add_text(path, "".join(f"{entry}\n" for entry in entries))

    def add_audio(self, path: str, audio: Audio) -> None:
        if isinstance(audio, Path) and not audio.is_file():
            raise SaysoError(f"{audio}: is missing, so the corpus is not whole")
        self._audio[path] = audio

    def add_manifest(self, path: str, audio_folder: str, recordings: Iterable[Recording]) -> None:
        lines = []
        for name, audio, text, speaker, slots in sorted(recordings, key=lambda recording: recording.name):
            self.add_audio(f"{audio_folder}/{name}", audio)
            relative = posixpath.relpath(f"/{audio_folder}/{name}", posixpath.dirname(f"/{path}"))
            row: dict[str, Any] = {"audio": relative, "text": text, "speaker": speaker, "slots": slots}
            lines.append(json.dumps({key: value for key, value in row.items() if value is not None}))
        if not lines:
            raise SaysoError(f"{self._source}: holds no recordings for {path}; is the corpus whole?")
        self.add_list(path, lines)
        self.counts[path] = len(lines)

    def write(self, output: Path, overwrite: bool, progress: Progress) -> None:
        """The recordings come first, so that a manifest never names one that is not there."""
        if not overwrite and (changed := next((path for path in self._paths if self._differs(output, path)), None)):
            raise SaysoError(f"{output / changed}: exists, with other content; add --force to replace it")
        for done, (path, audio) in enumerate(self._audio.items(), 1):
            if overwrite or not (output / path).exists():
                _write_audio(audio, output / path)
            progress.advance("recordings", done, len(self._audio))
        for path, text in self._texts.items():
            write_text(output / path, text)

    @property
    def _paths(self) -> list[str]:
        return [*self._texts, *self._audio]

    def _differs(self, output: Path, path: str) -> bool:
        if not (there := output / path).is_file():
            return False
        if path in self._texts:
            return there.read_bytes() != self._texts[path].encode()
        return isinstance(audio := self._audio[path], Path) and audio.stat().st_size != there.stat().st_size


def _write_audio(audio: Audio, path: Path) -> None:
    with replacing(path) as scratch:
        if not isinstance(audio, Path):
            soundfile.write(scratch, audio().clip(-1, 1), MADE_RATE, "PCM_16")
            return
        with suppress(OSError):  # a link takes no room, where the file system allows one
            os.link(audio.resolve(), scratch)
        if not scratch.exists():
            shutil.copyfile(audio, scratch)
