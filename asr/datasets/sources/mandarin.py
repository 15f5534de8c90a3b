"""audio-cmn: `QUALITY/hsk/cmn-WORD.mp3`, by one speaker. The pinyin is derived from the characters by machine."""

import re
from pathlib import Path

from asr.datasets.choosing import in_fixed_order, named_like
from asr.datasets.plan import Plan, Recording
from asr.errors import missing_extra

_QUALITIES = ("96k", "64k", "24k-abr", "18k-abr")  # the best first
_TRAINING_WORDS, _TEST_WORDS = 1500, 350
_LIST_SIZE = 1000
_TONE = re.compile(r"\d")


def plan(source: Path) -> Plan:
    try:
        from pypinyin import Style, lazy_pinyin
        from pypinyin.contrib.tone_convert import to_finals_tone3, to_initials
    except ImportError:
        raise missing_extra("audio-cmn", "mandarin", "pypinyin") from None

    def units(syllable: str) -> str:
        """Empty for a syllable with no final, such as a hum."""
        final = to_finals_tone3(syllable, neutral_tone_with_five=True)
        return final and f"{to_initials(syllable)} {final}".strip()

    found = named_like(source, "cmn-([\u4e00-\u9fff]{2})", "audio-cmn")
    files: dict[str, Path] = {}  # by the pinyin, so that words that sound the same count once
    for file, name in sorted(found, key=lambda pair: _quality(pair[0])):
        syllables = lazy_pinyin(name[1], Style.TONE3, neutral_tone_with_five=True)
        if all(map(units, syllables)):
            files.setdefault(" ".join(syllables), file)

    words = in_fixed_order(files)
    tested = min(_TEST_WORDS, len(words) * _TEST_WORDS // (_TRAINING_WORDS + _TEST_WORDS))
    test, made = words[:tested], Plan(source)
    for part, own in (("test", test), ("train", words[tested:][:_TRAINING_WORDS])):
        said = (Recording(word.replace(" ", "-") + files[word].suffix, files[word], word, "yue") for word in own)
        made.add_manifest(f"eval/mandarin/{part}.jsonl", "eval/audio/mandarin", said)

    toneless = {_TONE.sub("", word) for word in test}
    twins_first = sorted(words[tested:], key=lambda word: _TONE.sub("", word) not in toneless)
    made.add_list("eval/mandarin/words.txt", sorted([*test, *twins_first][:_LIST_SIZE]))
    syllables = sorted({syllable for word in words for syllable in word.split()})
    made.add_list("eval/mandarin/lexicon.dict", (f"{syllable} {units(syllable)}" for syllable in syllables))
    return made


def _quality(file: Path) -> int:
    return min((rank for rank, name in enumerate(_QUALITIES) if name in file.parts), default=len(_QUALITIES))
