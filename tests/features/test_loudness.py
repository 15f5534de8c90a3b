"""What loudness says about made energies: a floor of 1, and a word that is 30 dB above it."""

import numpy as np
import pytest

from asr.features.loudness import (
    decibels,
    declicking_gains,
    loudest_sound,
    muting_gains,
    padded_span,
    sounding_span,
    speech_weights,
)


def with_word():
    energy = np.ones(200, np.float32)
    energy[120:160] = 1000
    return energy


@pytest.mark.parametrize("frames", [1, 4])
def test_a_click_changes_neither_the_span_nor_the_frames_that_set_the_level(frames):
    energy = with_word()
    energy[20 : 20 + frames] = 1e8
    assert sounding_span(energy) == sounding_span(with_word())
    assert speech_weights(energy) == pytest.approx(speech_weights(with_word()))


def test_the_loudest_sound_is_muted_with_its_decay_and_the_word_is_not():
    energy = with_word()
    energy[20:80] = np.geomspace(1e6, 1, 60)
    sound = loudest_sound(energy)
    assert range(200)[sound.core] == range(18, 32)
    assert energy * muting_gains(energy, sound.whole) == pytest.approx(with_word(), rel=1e-4)


def test_a_click_is_taken_down_to_the_floor_and_nothing_else_is_touched():
    energy = with_word()
    energy[20:23] = 1e8
    assert energy * declicking_gains(energy) == pytest.approx(with_word())
    assert declicking_gains(np.zeros(3, np.float32)).tolist() == [1, 1, 1]


def test_a_word_that_fills_its_clip_fades_into_the_padding():
    mel = np.full((30, 1), 1000, np.float32)
    levels = decibels(padded_span(mel, mel[:, 0], range(-20, 50), bands=1)[:, 0])
    assert levels[[0, -1]] == pytest.approx([-15, -15], abs=0.01)
    assert levels[18:21] == pytest.approx([2, 16, 30], abs=0.1)
    assert levels[49:53] == pytest.approx([30, 26, 22, 18], abs=0.1)
