"""A pronouncing dictionary in memory, and the bundled English one."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache, cached_property

from asr import resources
from asr.lexicon.letter_to_sound import LetterToSound

_FEWEST_FOR_RULES = 5000


@dataclass(frozen=True)
class Dictionary:
    """A pronouncing dictionary: sorted lines of `word phone phone ...`, so that a look-up needs no table built."""

    lines: list[str]
    non_speech: frozenset[str] = frozenset()  # words that stand for silence or noise in transcripts

    @classmethod
    def of(cls, entries: Iterable[tuple[str, str]]) -> "Dictionary":
        ordered = sorted(dict.fromkeys(entries), key=lambda entry: entry[0] + " ")
        return cls([f"{word} {phones}" for word, phones in ordered])

    def lookup(self, word: str) -> list[str]:
        """The pronunciations of a folded word, each as phones with spaces between."""
        prefix, lines, found = word + " ", self.lines, []
        for at in range(bisect_left(lines, prefix), len(lines)):
            head, _, phones = lines[at].partition(" ")
            if head != word:
                break
            found.append(phones)
        return found

    def __iter__(self) -> Iterator[tuple[str, str]]:
        for line in self.lines:
            word, _, phones = line.partition(" ")
            yield word, phones

    def text(self) -> str:
        return "".join(line + "\n" for line in self.lines)

    def phones(self) -> set[str]:
        return {phone for _, phones in self for phone in phones.split()}

    @cached_property
    def rules(self) -> LetterToSound | None:
        """Letter-to-sound rules, learnt on first use if there are words enough."""
        return LetterToSound(self) if len(self.lines) >= _FEWEST_FOR_RULES else None


class _English(Dictionary):
    @cached_property
    def rules(self) -> LetterToSound:
        from asr.lexicon.rule_cache import cached_rules  # most lists need no rules

        return cached_rules(lambda: LetterToSound(self))


@cache
def english_dictionary() -> Dictionary:
    return _English(resources.DICTIONARY.read_text(encoding="utf-8").splitlines())
