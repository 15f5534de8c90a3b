"""The teacher's posteriors must reach the frames that they are about, through every cut and distortion."""

from dataclasses import replace

import clips
import numpy as np
import pytest
import tiny_encoder

from asr.acoustic.encoder.head import Head
from asr.corpora.utterance import Utterance
from asr.jobs.records import store
from asr.lexicon.dictionary import english_dictionary
from asr.training.augmentation.pieces import Draw, PieceMaker
from asr.training.data.shards import Shard, extract_clips, with_statics
from asr.training.gmm.passes import Aligner
from asr.training.network.teacher import Teacher, taught_examples
from asr.training.recipe import AugmentRecipe
from asr.training.statistics import LabelCounts

TEXTS = ("open the door", "play music", "lights on")


@pytest.fixture
def shard(english, encoder_folder, tmp_path, monkeypatch):
    """Aligned clips with a lesson. The bundled network stands in for a trained head."""
    acoustics, front_end = english.acoustics, english.acoustics.front_end.with_fine_bands()
    shard = Shard(tmp_path / "clips", tmp_path / "labels", tmp_path / "lesson")
    store(shard.clips, extract_clips(front_end.config, [Utterance(clips.path(text), text) for text in TEXTS])[0])
    words = {word: [english_dictionary().lookup(word)[0]] for text in TEXTS for word in text.split()}
    aligner = Aligner(acoustics.front_end, acoustics.triphones, words)
    store(shard.labels, list(map(aligner.align, with_statics(acoustics.front_end, Shard(shard.clips)))))

    head = replace(tiny_encoder.with_head(english, encoder_folder, 1).acoustics.head, network=acoustics.network)
    monkeypatch.setattr(Head, "embed", lambda _, __, spectra: acoustics.network.embed(spectra[:, :40]))
    counts = LabelCounts.of(acoustics.triphones, shard)
    bigram, priors = (counts + counts).senone_bigram(), acoustics.statistics.senone_priors
    store(shard.lesson, Teacher(head, front_end, acoustics.triphones, bigram, priors).lesson(shard))
    return shard


def examples(english, shard, recipe):
    store(shard.clips.with_name("noises"), [])
    maker = PieceMaker(english.acoustics.front_end, recipe, shard.clips.with_name("noises"))
    draws = (Draw(shard, (seed,)) for seed in range(20))
    return [example for draw in draws for example in taught_examples(maker, english.acoustics.triphones, draw)]


def agreement(examples):
    """The teacher's mean posterior of the aligned phone, in speech."""
    shares = []
    for example in examples:
        phones, taught = example.states[1::3, None] // 3, example.taught_states
        own = (taught.outputs[: len(phones)] // 3 == phones) * taught.shares[: len(phones)]
        shares += own.sum(axis=1)[phones[:, 0] > 0].tolist()
    return np.mean(shares)


def test_distorted_pieces_get_the_posteriors_of_the_clean_frames_that_they_were_made_from(english, shard):
    whole = examples(english, shard, replace(AugmentRecipe().undistorted(), cut=0))
    distorted = examples(english, shard, AugmentRecipe(noise=1, lowest_snr=-10, quiet_word=0.5, busy_room=0.3))
    assert 0.5 < agreement(whole) < 0.95
    assert agreement(distorted) == pytest.approx(agreement(whole), abs=0.08)
    for example in distorted:
        for taught in (example.taught_senones, example.taught_states):
            assert taught.shares.sum(axis=1) == pytest.approx(np.ones(example.steps(3)), abs=1e-5)


def test_what_the_teacher_never_heard_keeps_its_own_label(english, shard):
    in_a_room = examples(english, shard, replace(AugmentRecipe().undistorted(), busy_room=1))
    assert all((example.taught_senones.outputs[0] == example.senones[1]).all() for example in in_a_room)
