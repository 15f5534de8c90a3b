"""Picovoice's wake word benchmark: `audio/PHRASE/`, with nothing about the speakers."""

from pathlib import Path

from asr.audio.formats import is_audio
from asr.datasets.choosing import grouped, some, with_made_up_names
from asr.datasets.plan import Plan, Recording
from asr.files import visible_files

# By the letters of each folder's name.
_PHRASES = {
    "alexa": "alexa",
    "computer": "computer",
    "jarvis": "jarvis",
    "smartmirror": "smart mirror",
    "snowboy": "snow boy",
    "viewglass": "view glass",
}
_LISTED = ("alexa", "jarvis", "smart mirror")
_PARTS_OF_THE_OTHERS = ("compute", "snow", "glass")
_DEV_CLIPS, _TEST_CLIPS = 40, 70  # of each phrase
_LIST_SIZE = 12000


def plan(source: Path) -> Plan:
    recordings = []
    for file in filter(is_audio, visible_files(source)):
        if (letters := "".join(filter(str.isalpha, file.parent.name.lower()))) in _PHRASES:
            recordings.append(Recording(f"{letters}_{file.name}", file, _PHRASES[letters], "unknown"))
    dev, test = list[Recording](), list[Recording]()
    for own in grouped(recordings, lambda recording: recording.text).values():
        chosen = some(own, _DEV_CLIPS + _TEST_CLIPS)
        for_dev = len(chosen) * _DEV_CLIPS // (_DEV_CLIPS + _TEST_CLIPS)
        dev += chosen[:for_dev]
        test += chosen[for_dev:]
    made = Plan(source)
    made.add_manifest("eval/names/dev.jsonl", "eval/audio/names", dev)
    made.add_manifest("eval/names/test.jsonl", "eval/audio/names", test)
    entries = with_made_up_names(_LISTED + _PARTS_OF_THE_OTHERS, _PHRASES.values(), _LIST_SIZE)
    made.add_list("eval/names/words.txt", entries)
    return made
