import kaldi_native_fbank as kaldi
import numpy as np
import pytest
import python_speech_features as psf
from clips import RATE, samples
from scipy import linalg, signal

from asr.audio.samples import resample
from asr.features.cepstra import all_pole_cepstra, mfcc, plp
from asr.features.context import delta_projection, splice
from asr.features.front_end import FeatureConfig, extract_mel, is_narrowband
from asr.features.pitch import track_pitch
from asr.features.spectrum import band_edges, mel_power


def noisy_speech(rate):
    speech = resample(samples("open the door"), RATE, rate)
    return 1000 * (speech + np.random.default_rng(0).normal(0.01, 0.003, len(speech))).astype(np.float32)


def from_kaldi(options, computer, audio, rate):
    options.frame_opts.samp_freq, options.frame_opts.dither, options.use_energy = rate, 0, False
    options.mel_opts.num_bins, options.mel_opts.low_freq, options.mel_opts.high_freq = 30, 60, 0.95 * rate / 2
    online = computer(options)
    online.accept_waveform(rate, audio.tolist())
    online.input_finished()
    return np.array([online.get_frame(i) for i in range(online.num_frames_ready)])


@pytest.mark.parametrize("rate", [8000, 16000])
def test_filter_bank_and_mfcc_match_kaldi(rate):
    audio = noisy_speech(rate)
    log_power = np.log(mel_power(audio, rate, 30))
    np.testing.assert_allclose(log_power, from_kaldi(kaldi.FbankOptions(), kaldi.OnlineFbank, audio, rate), atol=5e-3)
    np.testing.assert_allclose(
        mfcc(log_power, 13), from_kaldi(kaldi.MfccOptions(), kaldi.OnlineMfcc, audio, rate), atol=0.03
    )


def test_cepstra_and_deltas_match_python_speech_features():
    audio = noisy_speech(RATE)
    cepstra = psf.mfcc(audio, appendEnergy=False)
    np.testing.assert_allclose(mfcc(np.log(psf.fbank(audio)[0]), 13), cepstra, atol=1e-3)
    deltas = psf.delta(cepstra, 2)
    ours, theirs = splice(cepstra) @ delta_projection(13, 0, 2), np.hstack([cepstra, deltas, psf.delta(deltas, 2)])
    # Second-order deltas repeat the edge frames differently.
    np.testing.assert_allclose(ours[2:-2], theirs[2:-2], atol=1e-4)


def test_all_pole_cepstra_are_those_of_the_predictors_spectrum():
    autocorrelation = np.fft.irfft(np.random.default_rng(0).uniform(0.2, 3, 30))[:9]
    predictor = linalg.solve_toeplitz(autocorrelation[:-1], autocorrelation[1:])
    error = autocorrelation[0] - predictor @ autocorrelation[1:]
    spectrum = error / np.abs(np.fft.rfft(np.append(1, -predictor), 4096)) ** 2
    np.testing.assert_allclose(
        all_pole_cepstra(autocorrelation[None])[0], np.fft.irfft(np.log(spectrum))[:9], atol=1e-9
    )


@pytest.mark.parametrize("rate", [8000, 16000])
def test_gain_moves_only_the_zeroth_plp_cepstrum_by_its_cube_root(rate):
    log_power, centres = np.log(mel_power(noisy_speech(rate), rate, 24)), band_edges(rate, 24)[1:-1]
    change = plp(log_power + 3, centres, 13) - plp(log_power, centres, 13)
    np.testing.assert_allclose(change, np.broadcast_to(np.eye(13)[0], change.shape), atol=1e-3)


@pytest.mark.parametrize(("first", "last"), [(90, 140), (320, 180)])
def test_pitch_follows_a_glide(first, last):
    hertz = np.linspace(first, last, RATE)
    track = track_pitch(signal.sawtooth(2 * np.pi * np.cumsum(hertz) / RATE).astype(np.float32), RATE, 98)
    np.testing.assert_allclose(track[2:-2, 1], hertz[200::160][2:96], rtol=0.03)
    assert (
        track[:, 0].mean() > 0.85 > 0.5 > track_pitch(np.random.default_rng(0).normal(size=RATE), RATE, 98)[:, 0].mean()
    )


def test_telephone_audio_is_noticed_after_upsampling():
    config, speech = FeatureConfig(), samples("lights on")
    upsampled = signal.resample_poly(signal.resample_poly(speech, 1, 2), 2, 1, window=("kaiser", 9))
    assert is_narrowband(extract_mel(upsampled, config), config)
    assert not is_narrowband(extract_mel(speech, config), config)
