"""Lhotse's cuts, supervisions and recordings as plain manifest rows."""

from collections.abc import Callable, Iterator
from pathlib import Path
from typing import Any

from asr.corpora.fields import channel_number, locate, seconds
from asr.errors import SaysoError

_Row = dict[str, Any]
_Rows = Iterator[tuple[int, _Row]]


def without_recording_sets(manifests: list[Path]) -> list[Path]:
    """The manifests without those that only say where the audio of another lies."""
    serving = {_recording_set(path) for path in manifests if _recording_set(path) != path}
    return [path for path in manifests if path not in serving]


def flattened(path: Path, read_rows: Callable[[Path], _Rows]) -> _Rows:
    """The rows of other manifests pass through. Supervisions name recordings, which lie in a file beside theirs."""
    recordings: dict[str, _Row] | None = None
    beside = _recording_set(path)
    for number, row in read_rows(path):
        where = f"{path}:{number}"
        try:
            if "supervisions" in row and "recording" in row:
                start = seconds(row["start"], where)
                whole = {key: row.get(key) for key in ("id", "duration", "channel")} | {"start": 0}
                for supervision in row["supervisions"] or [whole]:
                    yield number, _row(supervision, row["recording"], start, path, where)
            elif "recording_id" in row and beside != path:
                recordings = recordings or {recording["id"]: recording for _, recording in read_rows(beside)}
                yield number, _row(row, recordings[row["recording_id"]], 0.0, path, where)
            elif "sources" in row and "sampling_rate" in row:
                yield number, _row({"id": row["id"], "start": 0, "channel": None}, row, 0.0, path, where)
            else:
                yield number, row
        except (KeyError, TypeError, ValueError, AttributeError) as cause:
            raise SaysoError(f"{where}: not a whole Lhotse cut or supervision: {cause!r}") from None


def _recording_set(supervisions: Path) -> Path:
    return supervisions.with_name(supervisions.name.replace("supervisions", "recordings"))


def _row(supervision: _Row, recording: _Row, cut_start: float, manifest: Path, where: str) -> _Row:
    """One supervision as a manifest's row. Each of a recording's files holds some of its channels."""
    channel = channel_number(supervision.get("channel", "0"), where)
    sources = [one for one in recording["sources"] if channel is None or str(channel) in one["channels"]]
    if len(sources) != 1 or sources[0]["type"] != "file" or recording.get("transforms"):
        raise SaysoError(f"{where}: the audio must be one plain file; commands, addresses and transforms are never run")
    audio = locate(manifest.parent, sources[0]["source"], from_a_recipe=True)
    return supervision | {
        "recording_id": None,
        "audio": str(audio) if audio.is_absolute() else sources[0]["source"],
        "start": cut_start + float(supervision["start"]),
        "channel": None if channel is None else sources[0]["channels"].index(str(channel)),
    }
