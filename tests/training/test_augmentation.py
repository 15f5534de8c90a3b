"""Each distortion, by a property of the signal that it makes."""

from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from scipy import signal

from asr.acoustic.phones import LEFT, PHONE, POSITION, RIGHT, SILENCE, STATE, WORD_END, WORD_START
from asr.features.frames import RawFrames
from asr.features.front_end import FeatureConfig, extract_mel, is_narrowband
from asr.search.alignment import LABEL_WIDTH, NO_WORD, WORD, phone_edges, word_spans
from asr.training.augmentation import channel, splicing, voice
from asr.training.augmentation.augmenter import Augmenter
from asr.training.augmentation.cutting import Cutter, Piece, joined
from asr.training.augmentation.damage import damaged
from asr.training.augmentation.fillers import filled_pause, running_into
from asr.training.augmentation.noise import NoiseMaker
from asr.training.data.shards import Clip, pack
from asr.training.recipe import AugmentRecipe

RATE = 16000
CONFIG = FeatureConfig()
WORD_HERTZ = (500, 1500, 2500)
SEEDS = range(20)
NOTHING = AugmentRecipe().undistorted()


def tone(hertz, seconds):
    return np.sin(2 * np.pi * hertz * np.arange(round(seconds * RATE)) / RATE, dtype=np.float32)


def sentence():
    """Three words, each one tone of 40 frames, between silences of 30."""
    samples = np.pad(np.concatenate([tone(hertz, 0.4) for hertz in WORD_HERTZ]), (30 * 160, 32 * 160))
    raw = RawFrames.of(samples + np.random.default_rng(0).normal(0, 1e-3, len(samples)).astype(np.float32), CONFIG)
    labels = np.zeros((180, LABEL_WIDTH), np.int16)
    labels[:, WORD] = np.repeat([NO_WORD, 0, 1, 2, NO_WORD], [30, 40, 40, 40, 30])
    labels[:, PHONE] = labels[:, WORD] + 1
    labels[30:150, LEFT] = labels[30:150, RIGHT] = 9
    labels[30:150, STATE] = np.tile(np.arange(40) * 3 // 40, 3)
    return Piece(raw.mel, labels, raw.waveform, np.arange(len(labels)))


SENTENCE = sentence()
PACKED = pack(SENTENCE.mel, CONFIG)
CLIP = Clip("", ("a", "b", "c"), PACKED, SENTENCE.labels, damaged=PACKED, waveform=SENTENCE.waveform)


def augmenter(seed, recipe=NOTHING, **shares):
    return Augmenter(CONFIG, replace(recipe, **shares), [], [CLIP], np.random.default_rng(seed))


def loudest_hertz(mel):
    return CONFIG.centres[mel.sum(axis=0).argmax()]


def decibels(ratio):
    return 10 * np.log10(ratio)


@pytest.mark.parametrize("word", range(3))
def test_a_cut_word_is_whole_alone_and_between_silences_in_mel_and_waveform(word):
    for seed in SEEDS:
        piece = Cutter(SENTENCE, CONFIG.bands).cut(np.random.default_rng(seed), word, word + 1)
        ((start,), (end,)) = word_spans(piece.labels)
        assert end - start == 40 and len(piece.mel) == len(piece.labels) == len(piece.waveform)
        assert (piece.labels[start, LEFT], piece.labels[end - 1, RIGHT]) == (SILENCE, SILENCE)
        assert loudest_hertz(piece.mel) == pytest.approx(WORD_HERTZ[word], rel=0.06)
        hertz, power = signal.periodogram(piece.waveform.ravel(), RATE)
        assert hertz[power.argmax()] == pytest.approx(WORD_HERTZ[word], abs=3)
        assert np.abs(piece.waveform[piece.labels[:, WORD] == NO_WORD]).max(initial=0) < 0.01


def test_pieces_cover_a_clip_once_and_in_order():
    for seed in SEEDS:
        labels = np.vstack([piece.labels for piece in augmenter(seed).pieces(CLIP)])
        assert labels[labels[:, PHONE] != SILENCE, PHONE].tolist() == np.repeat([1, 2, 3], 40).tolist()


def lone_word(*phones):
    """A clip of one word. Phone `n` is a tone of 500 n Hz, and the vowels are the odd ones, which are loud and low."""
    sounds = [tone(500 * phone, 0.2) * (1 if phone % 2 else 0.1) for phone in phones]
    samples = np.pad(np.concatenate(sounds), (30 * 160, 32 * 160))
    raw = RawFrames.of(samples + np.random.default_rng(0).normal(0, 1e-4, len(samples)).astype(np.float32), CONFIG)
    labels = np.zeros((len(raw.mel), LABEL_WIDTH), np.int16)
    labels[:, WORD] = NO_WORD
    labels[30:-30, WORD] = 0
    labels[30:-30, PHONE] = np.repeat(phones, 20)
    labels[30:-30, STATE] = np.tile(np.arange(20) * 3 // 20, len(phones))
    return Cutter(Piece(raw.mel, labels, raw.waveform, np.arange(len(labels))), CONFIG.bands)


def spelling(piece):
    """Its phones. Each must lie on its own tone, and know its true neighbours."""
    speech = piece.between(piece.speech.start, piece.speech.stop)
    edges = phone_edges(speech.labels)
    rows = speech.labels[edges[:-1]]
    phones = rows[:, PHONE].tolist()
    assert (rows[:, LEFT].tolist(), rows[:, RIGHT].tolist()) == ([SILENCE, *phones[:-1]], [*phones[1:], SILENCE])
    assert rows[0, POSITION] & WORD_START and rows[-1, POSITION] & WORD_END
    heard = [loudest_hertz(speech.mel[(start + end) // 2][None]) for start, end in pairwise(edges)]
    assert heard == pytest.approx([500 * phone for phone in phones], rel=0.08)
    return tuple(phones)


def test_a_fragment_keeps_the_vowel_and_loses_some_consonants():
    made = (splicing.fragment(np.random.default_rng(seed), lone_word(4, 6, 1, 8)) for seed in range(40))
    assert set(map(spelling, filter(None, made))) == {(4, 6, 1), (6, 1), (6, 1, 8), (1, 8)}


def test_a_splice_has_one_words_start_and_the_others_end_with_one_vowel():
    made = (splicing.spliced(np.random.default_rng(seed), lone_word(4, 1, 6), lone_word(8, 3, 2)) for seed in range(60))
    assert set(map(spelling, filter(None, made))) == {(4, 1, 2), (1, 2), (4, 3, 2), (4, 3)}


def test_a_splice_may_end_as_a_sentence_does():
    first, last = lone_word(5, 4).whole, lone_word(8, 3, 10).whole
    last.labels[last.speech, WORD] = 1
    sentence = Cutter(joined(first, last), CONFIG.bands)
    made = (splicing.spliced(np.random.default_rng(seed), lone_word(1, 6), sentence) for seed in range(20))
    assert set(map(spelling, filter(None, made))) == {(1, 10)}


def test_a_filled_pause_is_drawn_out_from_the_speakers_own_phones():
    for seed in SEEDS:
        piece = filled_pause(np.random.default_rng(seed), lone_word(4, 1, 6, 8), [[1, 6], [6, 1], [3]])
        assert spelling(piece) == (1, 6)
        assert 40 <= piece.speech.stop - piece.speech.start <= 80
        assert spelling(running_into(piece, lone_word(8, 3).whole)) == (1, 6, 8, 3)
    assert filled_pause(np.random.default_rng(0), lone_word(4, 1), [[1, 6]]) is None


def test_trailing_off_lowers_the_last_word_alone():
    for seed in SEEDS:
        fall = decibels(SENTENCE.mel / voice.trail_off(np.random.default_rng(seed), SENTENCE, CONFIG.bands).mel)
        assert np.abs(fall[:60]).max() < 0.01 and 4 <= fall[145].min() <= fall[145].max() <= 16


def test_a_weaker_word_after_a_loud_one_is_still_speech():
    for seed in SEEDS:
        (piece,) = augmenter(seed, quiet_word=1).made_up_pieces(CLIP, ())
        loud, quiet = piece.mel[piece.labels[:, WORD] != NO_WORD].sum(axis=1).reshape(2, 40).mean(axis=1)
        assert 4 < decibels(loud / quiet) < 19


def test_the_undistorted_recipe_changes_nothing_and_the_usual_one_follows_its_seed():
    np.testing.assert_array_equal(augmenter(0).distort(SENTENCE).mel, SENTENCE.mel)
    first, again, other = (augmenter(seed, AugmentRecipe()).distort(SENTENCE).mel for seed in (1, 1, 2))
    assert np.array_equal(first, again) and not np.array_equal(first, other)
    assert all((augmenter(seed, AugmentRecipe()).distort(SENTENCE).mel >= 0).all() for seed in range(100))


def test_a_new_tempo_keeps_each_label_on_its_sound():
    lengths = []
    for seed in SEEDS:
        piece = voice.change_tempo(np.random.default_rng(seed), SENTENCE, CONFIG.bands)
        heard = [loudest_hertz(piece.mel[start:end]) for start, end in zip(*word_spans(piece.labels), strict=True)]
        assert heard == pytest.approx(WORD_HERTZ, rel=0.06)
        lengths.append(len(piece.mel) / len(SENTENCE.mel))
    assert 0.75 <= min(lengths) < 1 < np.mean(lengths) < max(lengths) < 2


@pytest.mark.parametrize("factor", [0.88, 1.3])
def test_a_warp_moves_a_formant_by_its_factor(factor):
    warped = voice.warp(extract_mel(tone(1500, 0.2), CONFIG), CONFIG, factor)
    assert loudest_hertz(warped) == pytest.approx(1500 * factor, rel=0.06)


def test_a_high_pitch_ripples_the_low_bands_of_speech_alone():
    flat, is_speech = np.ones((40, CONFIG.bands), np.float32), np.arange(40) < 20
    raised = voice.raise_pitch(np.random.default_rng(0), flat, CONFIG, is_speech)
    np.testing.assert_array_equal(raised[20:], flat[20:])
    assert raised[0, :12].std() > 3 * raised[0, -12:].std()


def test_reverberation_follows_a_sound_and_decays_as_a_room_does():
    click = np.zeros((60, 400), np.float32)
    click[10] = 1
    for seed in SEEDS:
        energy = channel.reverberate(np.random.default_rng(seed), click).sum(axis=1)
        assert not energy[:10].any() and energy[10] == 400
        seconds_to_fall_60_db = 0.1 * 60 / decibels(energy[11] / energy[21])
        assert 0.14 < seconds_to_fall_60_db < 0.85


def test_a_telephone_leaves_what_the_front_end_takes_for_narrowband():
    hiss = extract_mel(np.random.default_rng(0).standard_normal(RATE, np.float32), CONFIG)
    heard = channel.through_telephone(np.random.default_rng(0), hiss, CONFIG)
    assert is_narrowband(heard, CONFIG) and not is_narrowband(hiss, CONFIG)
    np.testing.assert_allclose(heard[:, CONFIG.centres < 2500], hiss[:, CONFIG.centres < 2500], rtol=0.01)


def test_a_gate_mutes_what_is_weak_and_leaves_what_is_loud():
    power = np.repeat([1e-5, 1, 1e-5], 30)[:, None] * np.ones((1, CONFIG.bands), np.float32)
    for seed in SEEDS:
        gains = decibels(channel.through_gate(np.random.default_rng(seed), power, CONFIG) / power)[:, 0]
        assert gains[30:60].min() > -0.01 and -35.1 < gains[[20, 89]].min() <= gains[[20, 89]].max() < -10


def test_a_busy_room_goes_on_beside_the_words_and_is_no_speech():
    for seed in SEEDS:
        (piece,) = augmenter(seed, busy_room=1, cut=0).pieces(CLIP)
        assert piece.speech.stop - piece.speech.start == 120 and min(piece.speech.start, len(piece.mel) - 140) >= 20
        assert 1e-4 < piece.mel[piece.labels[:, WORD] == NO_WORD].mean() / piece.mel[piece.speech].mean() < 1


@pytest.mark.parametrize("distortion", ["tempo", "warp", "reverb", "noise", "channel", "gate", "telephone"])
def test_the_fine_bands_get_the_same_distortions_as_the_others(distortion):
    config, noise = CONFIG.with_fine_bands(), np.random.default_rng(0).standard_normal(182 * 160, np.float32)
    bursts = signal.lfilter([1], [1, -0.99], noise) * np.repeat(np.arange(182) // 30 % 2 + 0.01, 160)
    formant = signal.lfilter(*signal.iirpeak(1500, 1, RATE), bursts)
    packed = pack(extract_mel(formant, config), config)
    clip, errors = Clip("", CLIP.words, packed, SENTENCE.labels, packed), []
    for seed in SEEDS:
        maker = Augmenter(config, replace(NOTHING, **{distortion: 1}), [], [clip], np.random.default_rng(seed))
        mel = maker.distort(maker.cutter(clip).whole).mel
        for hertz in (700, 2000, 5500):
            power = mel * np.exp(-((np.log(config.all_centres / hertz) / 0.3) ** 2))
            coarse, fine = (own.sum(axis=1) for own in np.split(power, [config.bands], axis=1))
            errors += decibels(fine / coarse).tolist()
    assert np.quantile(np.abs(errors), 0.9) < 2


@pytest.mark.parametrize("kind", ["steady", "recorded", "clatter", "music", "babble", "any_sound"])
def test_every_noise_has_a_mean_energy_of_1(kind):
    for seed in SEEDS:
        noise = getattr(NoiseMaker(CONFIG, [CLIP], [CLIP], np.random.default_rng(seed)), kind)(150)
        assert noise.shape == (150, CONFIG.bands) and noise.min() >= 0
        assert noise.sum(axis=1).mean() == pytest.approx(1, rel=1e-3)


def test_added_noise_spans_the_recipes_ratios():
    level = SENTENCE.mel[30:150].sum(axis=1).mean()
    noisy = (augmenter(seed, noise=1, lowest_snr=10).distort(SENTENCE).mel for seed in range(100))
    ratios = [decibels(level / (mel - SENTENCE.mel).sum(axis=1).mean()) for mel in noisy if len(mel) == 180]
    assert (min(ratios), max(ratios)) == pytest.approx((10, 35), abs=2)


def test_damage_keeps_the_timing_and_adds_what_was_not_there():
    samples = np.pad(0.3 * tone(440, 0.5), (4000, 4001))
    for seed in SEEDS:
        copy = damaged(samples, RATE, np.random.default_rng(seed))
        assert len(copy) == len(samples)
        assert signal.correlate(copy, samples).argmax() - (len(samples) - 1) == pytest.approx(0, abs=2)
        assert 0.9 < np.corrcoef(copy, samples)[0, 1] < 1 - 1e-5
