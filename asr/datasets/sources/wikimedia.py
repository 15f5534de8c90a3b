"""Words said alone, from Wikimedia Commons: `En-us-WORD.ogg`, and Lingua Libre's `LL-Q1860 (eng)-SPEAKER-WORD.wav`."""

import json
from collections.abc import Iterator, Sequence
from pathlib import Path
from typing import NamedTuple
from urllib.parse import urlencode

from asr.atomic import write_text
from asr.datasets.choosing import halves, in_fixed_order, named_like, with_common_words
from asr.datasets.downloading import download, opened
from asr.datasets.plan import Plan, Recording
from asr.errors import SaysoError
from asr.files import read_text
from asr.jobs.workspace import Progress
from asr.lexicon.rivals import common_english_words
from asr.notices import notice

API = "https://commons.wikimedia.org/w/api.php"
_TITLES = ("En-us-{}.ogg", "LL-Q1860 (eng)-Vealhurl-{}.wav", "LL-Q1860 (eng)-Wodencafe-{}.wav")
_NAME = r"(?:(?P<accent>En-[a-z]{2})|LL-Q1860[ _]\(eng\)-(?P<speaker>.+))-(?P<word>[a-z]+)"
_COMMONEST, _WORDS = 6000, 1200  # so many are drawn from the commonest
_TITLES_PER_QUERY = 50
_CREDITS = "credits.tsv"
_LIST_SIZE = 1000


class _File(NamedTuple):
    name: str
    uploader: str
    licence: str
    page: str
    url: str


def fetch(folder: Path, progress: Progress) -> None:
    """Download whichever of the titles there are, with their credits."""
    words = in_fixed_order(filter(str.isalpha, common_english_words()[:_COMMONEST]))[:_WORDS]
    titles, credits = [title.format(word) for word in words for title in _TITLES], []
    for first in range(0, len(titles), _TITLES_PER_QUERY):
        for file in _existing(titles[first : first + _TITLES_PER_QUERY]):
            download(file.url, folder / file.name)
            credits.append("\t".join([file.name, file.uploader, file.licence, file.page]) + "\n")
        progress.advance("downloading", first, len(titles))
    write_text(folder / _CREDITS, "".join(sorted(credits)))


def plan(source: Path) -> Plan:
    """A few voices give nearly all words, so the parts are split by word."""
    recordings = [
        Recording(file.name, file, name["word"], name["accent"] or name["speaker"])
        for file, name in named_like(source, _NAME, "Wikimedia Commons")
    ]
    spoken, listed, made = {recording.text or "" for recording in recordings}, set[str](), Plan(source)
    for part, words in halves(spoken).items():
        own = (recording for recording in recordings if recording.text in words)
        made.add_manifest(f"eval/dictionary/{part}.jsonl", "eval/audio/dictionary", own)
        listed.update(in_fixed_order(words)[::2])
    made.add_list("eval/dictionary/words.txt", with_common_words(listed, spoken, _LIST_SIZE))
    if (source / _CREDITS).is_file():
        made.add_text(f"eval/dictionary/{_CREDITS}", read_text(source / _CREDITS))
    else:
        notice(f"{source}: has no {_CREDITS}; each recording's page on Wikimedia Commons names its author and licence")
    return made


def _existing(titles: Sequence[str]) -> Iterator[_File]:
    query = {"action": "query", "format": "json", "formatversion": 2, "prop": "imageinfo"}
    query |= {"iiprop": "url|user|extmetadata", "titles": "|".join(f"File:{title}" for title in titles)}
    with opened(f"{API}?{urlencode(query)}") as response:
        answer = json.load(response)
    try:
        for page in answer["query"]["pages"]:
            if "imageinfo" in page and (name := page["title"].removeprefix("File:")) in titles:
                info = page["imageinfo"][0]
                licence = info["extmetadata"].get("LicenseShortName", {}).get("value", "see its page")
                yield _File(name, info["user"], licence, info["descriptionurl"], info["url"])
    except (KeyError, TypeError, IndexError):
        raise SaysoError(f"{API}: gave an answer that cannot be read: {str(answer)[:200]}") from None
