"""From corpora to shards: the check before the run, the held-out part, the units, and the cached mel power."""

import contextlib
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import NamedTuple

import numpy as np

from asr.audio.reading import open_audio
from asr.corpora.utterance import Utterance
from asr.errors import AudioError, SaysoError
from asr.features.front_end import FeatureConfig
from asr.features.loudness import speech_weights
from asr.features.spectrum import FRAME_RATE
from asr.files import stamp
from asr.jobs.records import fetch, is_stored, store
from asr.jobs.workspace import Workspace
from asr.lexicon.dictionary import Dictionary
from asr.lexicon.spelling import label
from asr.training.data import units
from asr.training.data.shards import Clip, Shard, deal, extract_clips, unpack
from asr.training.data.units import Vocabulary
from asr.training.recipe import Recipe

_FEWEST_RECORDINGS = 12
_FEWEST_SPEAKERS = 5  # with fewer, recordings are held out in place of speakers
_MOST_HELD_OUT = 2500
_MOST_NOISES = 500
_NOISE_FOLDS = 5
_NOISE_SECONDS = 100.0
_RATE_SAMPLE = 300


class HeldOutCount(NamedTuple):
    """The size of the held-out part."""

    recordings: int
    new_speakers: int  # known to be absent from the training part


@dataclass(frozen=True)
class Prepared:
    """The corpora, checked, split and cached, as every later stage takes them."""

    work: Workspace
    features: FeatureConfig
    vocabulary: Vocabulary
    training: list[Shard]
    held_out: list[Shard]
    training_noises: Path
    held_out_noises: Path
    frames: int  # in the training part
    problems: list[str]
    held_out_count: HeldOutCount

    @property
    def hours(self) -> float:
        return self.frames / FRAME_RATE / 3600


def prepare(
    work: Workspace,
    utterances: Sequence[Utterance],
    dictionary: Dictionary | None,
    recipe: Recipe,
    with_fine_bands: bool = False,
) -> Prepared:
    # Workers may run in another folder.
    utterances = [replace(utterance, audio=utterance.audio.absolute()) for utterance in utterances]
    utterances = [utterance.without(dictionary.non_speech if dictionary else ()) for utterance in utterances]
    problems = [f"{utterance.name}: no transcript" for utterance in utterances if utterance.text is None]
    speech = [utterance for utterance in utterances if utterance.words]
    noise = [replace(u, end=min(u.end or np.inf, u.start + _NOISE_SECONDS)) for u in utterances if u.text == ""]
    _require_enough(len(speech), problems)
    features, kind = _choose_features(work, speech, recipe), recipe.units.kind or units.choose_units(speech, dictionary)
    work.progress.say(f"Units: {units.DESCRIPTIONS[kind] if recipe.units.kind is None else kind}.")
    words = {word for utterance in speech for word in utterance.words}
    if kind != "words":
        vocabulary = units.build_vocabulary(words, kind, dictionary, recipe.units)
        speech = _pronounceable(speech, vocabulary, problems)
        _require_enough(len(speech), problems)

    training, held_out = hold_out(speech, recipe)
    if len(noise) > _MOST_NOISES:
        work.progress.say(f"Of {len(noise)} recordings with no speech, the first {_MOST_NOISES} are used.")
    groups = [deal(training, recipe.seed), deal(held_out, recipe.seed), [noise[:_MOST_NOISES]]]
    mel_config = FeatureConfig(features.sample_rate, bands=features.bands, pitch=features.pitch)  # recipes share it
    mel_config = mel_config.with_fine_bands() if with_fine_bands else mel_config
    work = work.given(mel_config, [list(map(_identity, shard)) for group in groups for shard in group])
    jobs = [(work.path(f"clips {i}"), shard) for i, shard in enumerate(shard for group in groups for shard in group)]
    summaries = _extract_all(work, mel_config, jobs)
    problems += (problem for summary in summaries for problem in summary.problems)
    work = work.given([summary.problems for summary in summaries])
    shards = [Shard(path) if summary.clips else None for (path, _), summary in zip(jobs, summaries, strict=True)]
    count = len(groups[0])
    _require_enough(sum(summary.clips for summary in summaries[:-1]), problems)
    if not any(shards[count:-1]):
        raise SaysoError(_with_problems("none of the held-out recordings can be read", problems))

    if kind == "words":
        lengths: dict[str, list[float]] = {}
        for word, frames in (pair for summary in summaries for pair in summary.word_lengths):
            lengths.setdefault(word, []).append(frames)
        vocabulary = units.build_vocabulary(words, kind, units.whole_word_dictionary(lengths), recipe.units)
    _notice_gaps(work, vocabulary)
    noises_path, _ = jobs[-1]
    noise_paths = _split_noises(work, fetch(noises_path))
    work = work.given(kind, vocabulary.phones, vocabulary.pronunciations)
    parts = list(filter(None, shards[:count])), list(filter(None, shards[count:-1]))
    frames = sum(summary.frames for summary in summaries[:count])
    new_speakers = {utterance.speaker for utterance in held_out} - {"", *(utterance.speaker for utterance in training)}
    counted = HeldOutCount(len(held_out), len(new_speakers))
    return Prepared(work, features, vocabulary, *parts, *noise_paths, frames, problems, counted)


@dataclass(frozen=True)
class _Summary:
    clips: int
    frames: int
    word_lengths: list[tuple[str, float]]
    problems: list[str]


def _split_noises(work: Workspace, noises: list[Clip]) -> tuple[Path, Path]:
    """The files of the noises for training, and of every fifth one, which is held out."""
    training, held_out = work.path("training noises"), work.path("held-out noises")
    store(training, [clip for number, clip in enumerate(noises, 1) if number % _NOISE_FOLDS])
    store(held_out, noises[_NOISE_FOLDS - 1 :: _NOISE_FOLDS])
    return training, held_out


def _identity(utterance: Utterance) -> tuple[object, ...]:
    channel = () if utterance.channel is None else (utterance.channel,)
    return str(utterance.audio), stamp(utterance.audio), utterance.start, utterance.end, utterance.words, *channel


def _extract_all(work: Workspace, config: FeatureConfig, jobs: list[tuple[Path, list[Utterance]]]) -> list[_Summary]:
    """A shard with a recording that could not be read is tried again in every run, since the fault may have passed."""
    for (clips, _), summary in zip(jobs, work.paths("features", len(jobs)), strict=True):
        if is_stored(summary) and (fetch(summary).problems or not is_stored(clips)):
            summary.unlink()
    return [fetch(path) for path in work.map_to_files("features", partial(_extract, config), jobs)]


def _extract(config: FeatureConfig, job: tuple[Path, list[Utterance]]) -> _Summary:
    path, utterances = job
    clips, problems = extract_clips(config, utterances)
    store(path, clips)
    lengths: list[tuple[str, float]] = []
    for clip in clips:
        frames = _speech_frames(clip, config)
        lengths += ((label(word), frames / len(clip.words)) for word in clip.words)
    return _Summary(len(clips), sum(len(clip.frames) for clip in clips), lengths, problems)


def _speech_frames(clip: Clip, config: FeatureConfig) -> float:
    loud = np.flatnonzero(speech_weights(unpack(clip.frames, config)[:, : config.bands].sum(axis=1)))
    return float(loud[-1] - loud[0] + 1)


def _require_enough(count: int, problems: list[str]) -> None:
    if count < _FEWEST_RECORDINGS:
        message = f"only {count} usable recordings of speech; at least {_FEWEST_RECORDINGS - count} more are needed"
        raise SaysoError(
            _with_problems(message + ", and ten of each word work far better; `sayso enrol` needs only three", problems)
        )


def _with_problems(message: str, problems: list[str]) -> str:
    return "\n  ".join([message, *problems[:50]])


def _choose_features(work: Workspace, speech: Sequence[Utterance], recipe: Recipe) -> FeatureConfig:
    rates: Counter[int] = Counter()
    for utterance in speech[:: max(len(speech) // _RATE_SAMPLE, 1)]:
        with contextlib.suppress(AudioError), open_audio(utterance.audio) as sound:
            rates[sound.samplerate] += 1
    narrow = bool(rates) and max(rates) < 11000
    features = recipe.features or (FeatureConfig(sample_rate=8000, bands=30) if narrow else FeatureConfig())
    if len(rates) > 1:
        listed = ", ".join(map(str, sorted(rates)))
        work.progress.say(
            f"The recordings have mixed sample rates ({listed} Hz); all become {features.sample_rate} Hz."
        )
    return features


def _pronounceable(speech: list[Utterance], vocabulary: Vocabulary, problems: list[str]) -> list[Utterance]:
    kept = []
    for utterance in speech:
        if missing := [word for word in utterance.words if word not in vocabulary.pronunciations]:
            problems.append(f"{utterance.name}: no pronunciation for {', '.join(missing)}")
        else:
            kept.append(utterance)
    return kept


def _notice_gaps(work: Workspace, vocabulary: Vocabulary) -> None:
    if guessed := list(vocabulary.guessed):
        work.progress.say(f"{len(guessed)} words are in no dictionary, and are pronounced by rule: {_some(guessed)}")
    used = {phone for said in vocabulary.pronunciations.values() for variant in said for phone in variant.split()}
    if unused := [name for name in vocabulary.phones.names[1:] if name not in used]:
        work.progress.say(f"{len(unused)} phones never occur, so words with them will be heard poorly: {_some(unused)}")


def _some(names: list[str]) -> str:
    return ", ".join(names[:20]) + ", ..." * (len(names) > 20)


def hold_out(speech: list[Utterance], recipe: Recipe) -> tuple[list[Utterance], list[Utterance]]:
    """The training part and the held-out part.

    That is whole speakers if there are enough, and never has the last two recordings of a word that is said alone.
    """
    rng, share = np.random.default_rng(recipe.seed), recipe.calibration.speakers
    by_speaker = len({utterance.speaker for utterance in speech}) >= _FEWEST_SPEAKERS
    groups: dict[str, list[Utterance]] = {}
    for utterance in speech:
        groups.setdefault(utterance.speaker if by_speaker and utterance.speaker else utterance.name, []).append(
            utterance
        )
    ordered = list(groups.values())
    left, unseen = Counter(utterance.words for utterance in speech), {(word,) for word in recipe.calibration.words}
    repeated = {words for words, count in left.items() if count > 1 and len(words) == 1}
    held: set[Utterance] = set()
    for index in rng.permutation(len(ordered)):
        if len(held) >= min(max(share * len(speech), 4), _MOST_HELD_OUT):
            break
        for utterance in ordered[index]:
            if utterance.words not in repeated or left[utterance.words] > 2 or not held:
                held.add(utterance)
                left[utterance.words] -= 1
    training = [utterance for utterance in speech if utterance not in held and utterance.words not in unseen]
    return training, [utterance for utterance in speech if utterance in held or utterance.words in unseen]
