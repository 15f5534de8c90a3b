"""The calibration's simulators, with the bundled model on its own clips of synthetic speech."""

from collections import Counter
from dataclasses import replace
from itertools import groupby
from typing import ClassVar

import clips
import numpy as np
import pytest

from asr.acoustic.phones import PHONE, SILENCE
from asr.corpora.manifests import read_manifest
from asr.decoding.speech import score_clip
from asr.engines.gmm import GmmEngine
from asr.engines.hybrid import HybridEngine
from asr.features.front_end import extract_mel
from asr.grammar.sentences import match
from asr.jobs.records import store
from asr.lexicon.dictionary import english_dictionary
from asr.training.augmentation.pieces import Draw
from asr.training.calibration.disfluencies import with_a_word_apart, with_hesitation
from asr.training.calibration.enrolments import EnrolmentSimulator
from asr.training.calibration.grammars import GrammarMaker
from asr.training.calibration.lists import ListMaker
from asr.training.calibration.pieces import Said
from asr.training.calibration.spotting import SpotSimulator, common_phrases
from asr.training.calibration.utterances import Job, UtteranceSimulator
from asr.training.calibration.words import WordPicker
from asr.training.data.shards import Shard, extract_clips, with_statics
from asr.training.data.units import build_vocabulary
from asr.training.gmm.passes import Aligner
from asr.training.recipe import CalibrationRecipe, Recipe
from confidence import equal_error_rate
from confidence.trials import Outcome
from confidence.uses import NearMiss, Use

RECIPE = Recipe(calibration=CalibrationRecipe(trials=1000, longest_list=50))
UTTERANCES = [one for part in ("dev", "test") for one in read_manifest(clips.DEMO / f"{part}.jsonl") if one.words]


@pytest.fixture(scope="module")
def vocabulary():
    others = [word for word, _ in english_dictionary() if word.isalpha()][::300]
    words = {word for utterance in UTTERANCES for word in utterance.words}
    return build_vocabulary({*words, *others}, "english", None, RECIPE.units)


@pytest.fixture(scope="module")
def shard(english, vocabulary, tmp_path_factory):
    """The clips twice over, aligned. Beside them lies a file of no noises."""
    folder, front_end = tmp_path_factory.mktemp("shard"), english.acoustics.front_end
    extracted, _ = extract_clips(front_end.config, 2 * UTTERANCES)
    store(folder / "clips", extracted)
    aligner = Aligner(front_end, english.acoustics.triphones, vocabulary.pronunciations)
    store(folder / "labels", list(map(aligner.align, with_statics(front_end, Shard(folder / "clips")))))
    store(folder / "noises", [])
    return Shard(folder / "clips", folder / "labels")


@pytest.fixture
def simulator(english, vocabulary, shard):
    return lambda kind, engine=HybridEngine: kind(engine(english), vocabulary, RECIPE, shard.clips.with_name("noises"))


@pytest.fixture
def picker(vocabulary):
    return WordPicker(vocabulary.pronunciations, np.random.default_rng(0))


def eer_of(trials, feature):
    heard = [trial for trial in trials if trial.features]
    return equal_error_rate([trial.is_correct for trial in heard], [trial.features.whole[feature] for trial in heard])


def test_each_text_meets_one_list_and_about_half_are_on_it(picker):
    texts = [picker.phrase(3) for _ in range(2000)]
    tasks = list(ListMaker(picker, longest=200, phrases=True).tasks(texts))
    assert sorted(index for task in tasks for index in task.pieces) == list(range(2000))
    listed = [" ".join(texts[index]) in task.graph.entries.values() for task in tasks for index in task.pieces]
    assert np.mean(listed) == pytest.approx(0.5, abs=0.06)
    sizes = [len(task.graph.entries) for task in tasks]
    assert min(sizes) == 1 and max(sizes) > 100


def test_about_half_of_the_grammars_accept_their_text_and_all_kinds_occur(picker):
    texts = [picker.phrase(4) + picker.phrase(4) for _ in range(300)]
    tasks = list(GrammarMaker(picker).tasks([Said(text, None) for text in texts]))
    plain = [(task, text) for task, text in zip(tasks, texts, strict=True) if not task.graph.is_garbage.any()]
    accepted = [match(task.graph, " ".join(text)) is not None for task, text in plain]
    assert np.mean(accepted) == pytest.approx(0.5, abs=0.12)
    assert len(plain) < len(tasks) and {task.by_tags for task in tasks} == {False, True}
    assert all(task.graph.has_tags for task in tasks if task.by_tags)


def test_a_similar_word_is_one_phone_away(picker):
    assert {picker.similar_to("lights") for _ in range(20)} == {"rights"}


@pytest.mark.parametrize(
    ("heard", "said", "kind"),
    [
        ("lights on", "lights off", NearMiss.SWAPPED),
        ("lights", "rights", NearMiss.SWAPPED),
        ("open the door", "open door", NearMiss.UNSAID),
        ("open", "open the door", NearMiss.LEFT_OUT),
        ("lights", "window", None),
        ("play music", "lights on", None),
        ("stop", "", None),
    ],
)
def test_the_kind_of_a_near_miss(picker, heard, said, kind):
    assert picker.kind_of_miss(heard.split(), tuple(said.split())) is kind


def test_lists_of_near_misses_lack_what_is_said_and_hold_every_kind(picker):
    texts = [("lights", *picker.phrase(2)) for _ in range(100)]
    tasks = list(ListMaker(picker, longest=200, phrases=True).near_misses([Said(one, None, (0,)) for one in texts]))
    kinds = []
    for task in tasks:
        said, entries = texts[task.pieces[0]], list(task.graph.entries.values())
        assert " ".join(said) not in entries
        kinds.append({picker.kind_of_miss(entry.split(), said) for entry in entries} - {None})
    assert all(kinds) and set.union(*kinds) == set(NearMiss)


def test_halting_speech_keeps_its_words(simulator, shard, vocabulary):
    def sounds(piece):
        phones = [phone for phone, _ in groupby(piece.labels[:, PHONE].tolist()) if phone != SILENCE]
        return " ".join(vocabulary.phones.names[phone] for phone in phones)

    loaded, augmenter = simulator(UtteranceSimulator).load([shard], (0,))
    cutter = augmenter.cutter(next(clip for clip in loaded if clip.words == ("lights", "on")))
    fluent, filler, rng = sounds(cutter.whole), [vocabulary.phones.numbers["N"]], augmenter.rng
    lights, on = "L AY T S", fluent.removeprefix("L AY T S ")
    halting = {sounds(with_hesitation(rng, cutter, 0, 2, [filler])) for _ in range(100)}
    assert halting == {f"N {fluent}", f"{lights} N {on}", f"{lights} {fluent}", f"{fluent} {on}"}
    assert sounds(with_a_word_apart(rng, cutter, 0, 2)[0]) == fluent


@pytest.mark.parametrize(("job", "uses"), [(Use.ENTRY, {Use.ENTRY}), (Use.SENTENCE, {Use.SENTENCE, Use.KEYWORD})])
def test_utterance_trials_have_every_outcome_and_the_features_of_their_use(simulator, shard, job, uses):
    simulate = simulator(UtteranceSimulator)
    trials = simulate(Job(job, Draw(shard, (0,)), pieces=100, measured_share=0.1))
    outcomes, heard = Counter(trial.outcome for trial in trials), [trial for trial in trials if trial.features]
    assert {trial.use for trial in trials} == uses
    assert min(outcomes[Outcome.CORRECT], outcomes[Outcome.OOV]) > len(trials) / 5
    assert eer_of(trials, "fit") < 0.35
    assert all(all(trial.correct_words) for trial in heard if trial.is_correct)
    assert all(len(trial.correct_words) == len(trial.features.words) for trial in heard)
    assert all(set(simulate.feature_names[Use.WORD]) <= trial.features.words[0].keys() for trial in heard)
    assert 0 < sum(bool(trial.measures) for trial in trials) < len(heard) / 3


def test_the_same_draw_gives_the_same_trials(simulator, shard):
    first, again, other = (simulator(UtteranceSimulator)(Job(Use.ENTRY, Draw(shard, (s,)), 8, 0)) for s in (1, 1, 2))
    assert first == again != other


@pytest.mark.parametrize("engine", [HybridEngine, GmmEngine])
def test_penalized_states_are_no_longer_heard(english, engine):
    """So a whole-word model can be tried on a word that it does not know."""
    phones = english.acoustics.phones
    untied = replace(english.acoustics, triphones=english.acoustics.monophones)
    network = replace(untied.network, senone_head=untied.network.state_head)
    statistics = replace(untied.statistics, senone_priors=untied.statistics.state_priors)
    model = replace(english, acoustics=replace(untied, network=network, statistics=statistics))
    scores, is_s = score_clip(engine(model), clips.samples("stop")), phones.phone_of_state == phones.numbers["S"]
    assert is_s[scores.loop.states].any()
    assert not is_s[scores.with_states_penalized(np.float32(100) * is_s).loop.states].any()


def test_spotting_finds_the_said_phrases_and_counts_the_hours_of_the_others(simulator, shard):
    trials, hours = simulator(SpotSimulator)(Draw(shard, (0,)))
    assert sum(trial.is_correct for trial in trials) > len(shard.load()) / 3
    assert all(trial.use is Use.SPOT and trial.phone_count > 0 for trial in trials)
    audio_hours = sum(len(clip.frames) for clip in shard.load()) / 360_000
    assert sum(hours.values()) == pytest.approx(85 * audio_hours, rel=0.3)  # of 100 phrases, some are too long


def test_common_phrases_are_those_of_long_sentences_that_recur():
    transcripts = [("we", "went", "home", f"x{number}") for number in range(6)] + [("stop",)] * 50
    assert common_phrases(transcripts, hours=1) == ("home", "we", "we went", "we went home", "went", "went home")
    assert common_phrases(transcripts, hours=20) == ()


def test_enrolled_words_are_nearer_their_templates_than_other_words_are(simulator, shard):
    trials = simulator(EnrolmentSimulator)([shard])
    assert sum(trial.outcome is Outcome.OOV for trial in trials) == len(trials) / 2 == 100
    assert eer_of(trials, "template_lead") < 0.2


class WaveformEngine(GmmEngine):
    reads_waveform = True
    seen: ClassVar[list] = []

    def score(self, frames):
        self.seen.append(frames)
        return super().score(frames)


def test_an_engine_that_reads_the_waveform_gets_that_of_each_piece(simulator, shard):
    simulator(UtteranceSimulator, WaveformEngine)(Job(Use.SENTENCE, Draw(shard, (0,)), 12, 0))
    assert len(WaveformEngine.seen) >= 10
    for frames in WaveformEngine.seen:
        config = frames.front_end.config
        energy = config.voice_energy(extract_mel(frames.waveform.ravel(), config))
        assert np.corrcoef(energy, frames.energy[: len(energy)])[0, 1] > 0.98
