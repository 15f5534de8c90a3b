"""Which distortions a piece gets, and in what order.

They work on mel power. That is cheap enough to draw afresh in every epoch, and the alignment carries over.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from asr.arrays import Array
from asr.features.frames import no_waveform
from asr.features.front_end import FeatureConfig
from asr.features.loudness import speech_level
from asr.search.alignment import NO_WORD, WORD
from asr.training.augmentation import channel, splicing, voice
from asr.training.augmentation.chance import Random, Range, excerpt, happens, power_ratio
from asr.training.augmentation.cutting import NO_ORIGIN, Cutter, Piece, joined, without_speech
from asr.training.augmentation.fillers import Fillers, filled_pause, running_into
from asr.training.augmentation.noise import NoiseMaker
from asr.training.augmentation.sources import hiss
from asr.training.data.shards import Clip, unpack
from asr.training.recipe import AugmentRecipe

_PIECE_WORDS = (1, 1, 2, 2, 3, 4, 6, 10)
_FEWEST_SPEECH_FRAMES = 25
_RUNNING_IN_SHARE = 0.4  # of the filled pauses; the others stand alone

# Shares of the noisy pieces.
_BABBLE_SHARE = 0.15
_INTERFERER_SHARE = 0.07
_BURST_SHARE = 0.05
_NON_SPEECH_SHARE = 0.05

_HIGHEST_SNR = 35.0
_BABBLE_MARGIN_DB = 4.0  # voices stay weaker than other noise, or nothing would say whom to follow
_INTERFERER_MARGIN_DB = 12.0
_DROWNED_DB = Range(0, 12)  # above the lowest SNR
_BUSY_DB = Range(5, 22)  # likewise
_LINGERING_FRAMES = Range(20, 200)
_BURST_FRAMES = Range(15, 50)
_BURST_DB = Range(-5, 18)  # against the speech
_NON_SPEECH_FRAMES = Range(30, 150)
_QUIET_WORD_DB = Range(-18, -5)
_ROOM_TONE_DB = Range(-60, -20)
_MASKED_BAND_SHARE = 0.2
_MASKED_FRAMES = Range(0, 5)


class Augmenter:
    """A recipe's distortions, with the noises and other talkers that they use, and one random generator."""

    def __init__(
        self, config: FeatureConfig, recipe: AugmentRecipe, noises: Sequence[Clip], talkers: Sequence[Clip], rng: Random
    ) -> None:
        self.config = config
        self.recipe = recipe
        self.rng = rng
        self._noise = NoiseMaker(config, noises, talkers, rng)
        self._talkers = talkers
        self._lone_words = [clip for clip in talkers if len(clip.words) == 1]
        self._waveform_width = _waveform(talkers[0]).shape[1]

    def pieces(self, clip: Clip) -> Iterator[Piece]:
        """Distorted pieces that cover an aligned clip once, and now and then one with no speech."""
        cutter, count = self.cutter(clip), len(clip.words)
        is_cut, first = self._happens(self.recipe.cut), 0
        while first < count:
            last = min(first + _PIECE_WORDS[self.rng.integers(len(_PIECE_WORDS))], count) if is_cut else count
            while last < count and cutter.ends[last - 1] - cutter.starts[first] < _FEWEST_SPEECH_FRAMES:
                last += 1
            piece = cutter.cut(self.rng, first, last)
            if last - first > 1 and self._happens_if_asked(self.recipe.quiet_word):
                piece = voice.trail_off(self.rng, piece, self.config.all_bands)
            yield self._amid_others(piece) if self._happens_if_asked(self.recipe.busy_room) else self.distort(piece)
            if self._happens(_NON_SPEECH_SHARE * self.recipe.noise):
                yield self.non_speech(_NON_SPEECH_FRAMES.draw_whole(self.rng))
            first = last

    def made_up_pieces(self, clip: Clip, fillers: Fillers) -> Iterator[Piece]:
        """Distorted pieces of what a corpus lacks: new words, filled pauses, and a quiet word after a loud one."""
        made: list[Piece | None] = []
        if len(clip.words) == 1 and self._happens_if_asked(self.recipe.splice):
            cutter, other = self.cutter(clip), self._any_of(self._talkers if self._happens(0.5) else self._lone_words)
            made += splicing.fragment(self.rng, cutter), splicing.spliced(self.rng, cutter, other)
        if len(clip.words) > 1 and fillers and self._happens(self.recipe.filled_pause):
            made.append(self._filled_pause(self.cutter(clip), fillers))
        if self._happens_if_asked(self.recipe.quiet_word):
            made.append(self._before_a_quiet_word(self._any_word(self.cutter(clip))))
        return map(self.distort, filter(None, made))

    def cutter(self, clip: Clip) -> Cutter:
        assert clip.labels is not None and clip.damaged is not None
        packed = clip.damaged if self._happens(self.recipe.damage * self.recipe.channel) else clip.frames
        origins = np.full(len(packed), NO_ORIGIN, np.int32) if clip.origins is None else clip.origins
        return Cutter(Piece(unpack(packed, self.config), clip.labels, _waveform(clip), origins), self.config.all_bands)

    def distort(self, piece: Piece) -> Piece:
        if self._happens(self.recipe.tempo):
            piece = voice.change_tempo(self.rng, piece, self.config.all_bands)
        power = self._in_another_voice(self._power(piece), piece.labels[:, WORD] != NO_WORD)
        piece = _with_power(piece, power)
        level = _speech_level(power)
        if self._happens(_BURST_SHARE * self.recipe.noise):
            piece = self._beside_a_burst(piece, level)
        power = self._power(piece)
        if self._happens(self.recipe.reverb):
            power = channel.reverberate(self.rng, power)
        if self._happens(self.recipe.noise):
            power = power + level * self._background(len(power))
        return _with_power(piece, self._through_channel(power))

    def altered(self, piece: Piece) -> Piece:
        """The piece in another voice and through another microphone, with nothing added."""
        power = self._in_another_voice(self._power(piece), piece.labels[:, WORD] != NO_WORD)
        return _with_power(piece, self._through_channel(power))

    def drowned(self, piece: Piece) -> Piece:
        """The piece in noise from the loud end of the recipe's range."""
        power, snr = self._power(piece), self.recipe.lowest_snr + _DROWNED_DB.draw(self.rng)
        return _with_power(piece, power + _speech_level(power) * power_ratio(-snr) * self._noise.any_sound(len(power)))

    def in_a_busy_room(self, piece: Piece) -> Piece:
        """The piece with clatter and other voices, which go on for a while before and after it."""
        level = _speech_level(self._power(piece))
        before, after = (self._quiet(_LINGERING_FRAMES.draw_whole(self.rng)) for _ in range(2))
        piece = joined(before, piece, after)
        frames = len(piece.mel)
        voices = self._noise.babble(frames) if self._happens(0.5) else self._noise.interfering_voice(frames)
        clatter = self._noise.any_sound(frames) * power_ratio(-self.recipe.lowest_snr - _BUSY_DB.draw(self.rng))
        voices = voices * power_ratio(-self.recipe.lowest_snr - _BUSY_DB.draw(self.rng) - _BABBLE_MARGIN_DB)
        return _with_power(piece, self._power(piece) + level * (clatter + voices))

    def non_speech(self, frames: int) -> Piece:
        tone = power_ratio(_ROOM_TONE_DB.draw(self.rng)) * self._noise.steady(frames)
        return self._without_speech(self._through_channel(self._noise.any_sound(frames) + tone))

    def mask(self, spectra: Array) -> Array:
        """Blank a few neighbouring bands and frames (Park et al. 2019, SpecAugment)."""
        if self._happens(self.recipe.mask):
            bands = self.config.bands
            band, width = self.rng.integers(bands), self.rng.integers(1, int(bands * _MASKED_BAND_SHARE))
            spectra[:, band : min(band + width, bands)] = 0
            frame = self.rng.integers(len(spectra))
            spectra[frame : frame + _MASKED_FRAMES.draw_whole(self.rng)] = 0
        return spectra

    def _amid_others(self, piece: Piece) -> Piece:
        """Without these, the model never hears a background for long, and finds words in it."""
        if self._happens(self.recipe.tempo):
            piece = voice.change_tempo(self.rng, piece, self.config.all_bands)
        return self.altered(self.in_a_busy_room(piece))

    def _filled_pause(self, cutter: Cutter, fillers: Fillers) -> Piece | None:
        filler = filled_pause(self.rng, cutter, fillers)
        if not filler or not self._happens(_RUNNING_IN_SHARE):
            return filler
        return running_into(filler, self._any_word(cutter))

    def _before_a_quiet_word(self, piece: Piece) -> Piece:
        """Without these, the model takes any weaker word for a voice in the background."""
        other = self._any_word(self._any_of(self._talkers))
        gain = _speech_level(self._power(piece)) / _speech_level(self._power(other))
        return joined(piece, other.amplified(gain * power_ratio(_QUIET_WORD_DB.draw(self.rng)), self.config.all_bands))

    def _any_of(self, clips: Sequence[Clip]) -> Cutter:
        return self.cutter(clips[int(self.rng.integers(len(clips)))])

    def _any_word(self, cutter: Cutter) -> Piece:
        """The longer a word lasts, the likelier it is."""
        weights = (cutter.ends - cutter.starts) ** 2
        word = int(self.rng.choice(len(weights), p=weights / weights.sum()))
        return cutter.cut(self.rng, word, word + 1)

    def _in_another_voice(self, power: Array, is_speech: Array) -> Array:
        if self._happens(self.recipe.high_voice):
            shorter = voice.warp(power, self.config, voice.CHILD_WARP.draw(self.rng))
            return voice.raise_pitch(self.rng, shorter, self.config, is_speech)
        if self._happens(self.recipe.warp):
            return voice.warp(power, self.config, voice.ADULT_WARP.draw(self.rng))
        return power

    def _beside_a_burst(self, piece: Piece, level: np.float32) -> Piece:
        """A chime or a bang, which misleads the front end about the level of the speech."""
        frames = _BURST_FRAMES.draw_whole(self.rng)
        sound = self._noise.music(frames) if self._happens(0.5) else self._noise.any_sound(frames)
        burst = self._without_speech(sound * level * power_ratio(_BURST_DB.draw(self.rng)))
        return joined(burst, piece) if self._happens(0.7) else joined(piece, burst)

    def _background(self, frames: int) -> Array:
        """A background noise for speech of level 1."""
        if self._happens(_BABBLE_SHARE):
            noise, margin = self._noise.babble(frames), _BABBLE_MARGIN_DB
        elif self._happens(_INTERFERER_SHARE):
            noise, margin = self._noise.interfering_voice(frames), _INTERFERER_MARGIN_DB
        else:
            noise, margin = self._noise.any_sound(frames), 0.0
        return np.asarray(noise * power_ratio(-Range(self.recipe.lowest_snr + margin, _HIGHEST_SNR).draw(self.rng)))

    def _through_channel(self, power: Array) -> Array:
        if self._happens(self.recipe.channel):
            power = channel.through_microphone(self.rng, power, self.config)
        if self._happens_if_asked(self.recipe.gate):
            power = channel.through_gate(self.rng, power, self.config)
        if self._happens(self.recipe.telephone):
            power = channel.through_telephone(self.rng, power, self.config)
        return power

    def _without_speech(self, power: Array) -> Piece:
        """The pitch track, if there is one, is that of white noise. The waveform is silent."""
        silence = np.zeros((len(power), self._waveform_width), np.float32)
        return _with_power(without_speech(excerpt(self.rng, hiss(self.config), len(power)), silence), power)

    def _quiet(self, frames: int) -> Piece:
        return self._without_speech(np.zeros((frames, self.config.all_bands), np.float32))

    def _power(self, piece: Piece) -> Array:
        return piece.mel[:, : self.config.all_bands]

    def _happens(self, probability: float) -> bool:
        return happens(self.rng, probability)

    def _happens_if_asked(self, probability: float) -> bool:
        """It draws nothing for a recipe that leaves it at 0, so that such a recipe keeps giving the same pieces."""
        return probability > 0 and self._happens(probability)


def _with_power(piece: Piece, power: Array) -> Piece:
    return piece._replace(mel=np.concatenate([power, piece.mel[:, power.shape[1] :]], axis=1))


def _waveform(clip: Clip) -> Array:
    return no_waveform(len(clip.frames)) if clip.waveform is None else clip.waveform


def _speech_level(power: Array) -> np.float32:
    return speech_level(power.sum(axis=1))
