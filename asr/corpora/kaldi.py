"""A Kaldi data folder."""

from pathlib import Path

from asr.corpora.fields import channel_number, keyed_lines, locate, seconds
from asr.corpora.utterance import Utterance
from asr.errors import SaysoError
from asr.notices import notice_first

KALDI_RECORDINGS = "wav.scp"
_TO_THE_END = "-1"


def read_kaldi(folder: Path) -> list[Utterance]:
    recordings = keyed_lines(folder / KALDI_RECORDINGS)
    texts = keyed_lines(folder / "text") if (folder / "text").exists() else {}
    if commands := [key for key, value in recordings.items() if value.endswith("|") or value.startswith("|")]:
        raise SaysoError(f"{folder / 'wav.scp'}: {commands[0]} is a command, and commands are never run; list files")
    speakers = keyed_lines(folder / "utt2spk") if (folder / "utt2spk").exists() else {}
    if (folder / "segments").exists():
        segments = keyed_lines(folder / "segments")
    else:
        segments = {key: f"{key} 0 {_TO_THE_END}" for key in recordings}
    notice_first([f"{folder / 'text'}: {key} has no recording" for key in texts if key not in segments])

    utterances = []
    for key, segment in segments.items():
        where, fields = f"{folder / 'segments'}: {key}", segment.split()
        if len(fields) not in (3, 4) or fields[0] not in recordings:
            raise SaysoError(f"{where} needs a recording of wav.scp, a start, an end, and perhaps a channel")
        audio = locate(folder, recordings[fields[0]], from_a_recipe=True)
        start = seconds(fields[1], where)
        end = None if fields[2].partition(".")[0] == _TO_THE_END else seconds(fields[2], where)
        if end is not None and end <= start:
            raise SaysoError(f"{where} ends before it starts")
        channel = channel_number(fields[3:] or None, where)
        utterances.append(Utterance(audio, texts.get(key), speakers.get(key, ""), start, end, channel, key))
    if not utterances:
        raise SaysoError(f"{folder}: lists no recordings")
    return utterances
