"""Make common-words.txt. Needs `pip install wordfreq better-profanity`, and Debian's `wamerican`."""

from pathlib import Path

import better_profanity
import wordfreq

HERE = Path(__file__).parent
SPELLING_LIST = Path("/usr/share/dict/american-english")
BLOCKLIST = Path(better_profanity.__file__).with_name("profanity_wordlist.txt")
COUNT = 20_000
CANDIDATES = 60_000
SHORTEST_NAME = 3  # letters; shorter words that need a capital are abbreviations
SHORTEST_NEW_WORD = 5  # letters; the spelling list lacks brands and young words
# Written text has these as digits, or not at all. People say them all the time.
SPOKEN = (
    "um uh hmm zero one two three four five six seven eight nine ten eleven twelve thirteen fourteen fifteen sixteen"
)
SPOKEN += " seventeen eighteen nineteen twenty thirty forty fifty sixty seventy eighty ninety hundred thousand"
SPOKEN_FREQUENCY = 3e-4
# The blocklist also has words that are harmless, or that name people.
HARMLESS = "god kill fat gay gays lesbian lesbians pot screw dummy ugly strip weed naked stupid drunk slave hell"
HARMLESS += " murder stroke oral organ facial slope thrust vodka rum knob pawn hemp sniper womb snatch hump potty"


def is_a_word(word: str, spellings: set[str]) -> bool:
    """Whether it would be understood in "did you say ...?"."""
    is_name = len(word) >= SHORTEST_NAME and word.capitalize() in spellings
    is_letter_or_has_vowel = len(word) == 1 or bool(set(word) & set("aeiouy"))
    return (word in spellings or is_name or len(word) >= SHORTEST_NEW_WORD) and is_letter_or_has_vowel


def main() -> None:
    pronounced = {line.split()[0] for line in (HERE / "cmudict.dict").read_text(encoding="utf-8").splitlines()}
    spellings = set(SPELLING_LIST.read_text(encoding="utf-8").split())
    offensive = set(BLOCKLIST.read_text(encoding="utf-8").lower().splitlines()) - set(HARMLESS.split())
    words = [word for word in wordfreq.top_n_list("en", CANDIDATES) if word in pronounced and word not in offensive]
    frequencies = {word: wordfreq.word_frequency(word, "en") for word in words if is_a_word(word, spellings)}
    frequencies |= {word: max(frequencies.get(word, 0), SPOKEN_FREQUENCY) for word in SPOKEN.split()}
    commonest = sorted(frequencies, key=lambda word: -frequencies[word])[:COUNT]
    (HERE / "common-words.txt").write_text("".join(word + "\n" for word in commonest), encoding="utf-8")


if __name__ == "__main__":
    main()
