"""The pretrained encoder: its arithmetic, its input, and where its weights come from."""

import os
import socket
import subprocess
import sys
import threading
from dataclasses import replace
from http.server import BaseHTTPRequestHandler, HTTPServer

import clips
import numpy as np
import pytest
import tiny_encoder
from scipy import signal

from asr import ModelError, SaysoError
from asr.acoustic.encoder.steps import encoded_steps
from asr.acoustic.encoder.weights import FOLDER_VARIABLE, describe_encoder, open_encoder
from asr.acoustic.encoder.whisper import WhisperEncoder
from asr.acoustic.storage import save_model
from asr.audio.samples import resample
from asr.features.encoder_input import encoder_input
from asr.features.front_end import FeatureConfig, extract_mel

CONFIG = FeatureConfig().with_fine_bands()


def relative_error(found, expected):
    return np.linalg.norm(found - expected) / np.linalg.norm(expected)


def log_mel(samples):
    return encoder_input(extract_mel(samples, CONFIG)[:, CONFIG.bands :], clips.RATE, is_narrowband=False)


@pytest.mark.parametrize("frames", [1, 2, 37])
def test_each_layer_gives_what_a_plain_version_in_floats_gives(frames):
    weights, spectra = tiny_encoder.tensors(), np.random.default_rng(0).normal(size=(frames, 80)).astype(np.float32)
    found, expected = WhisperEncoder(weights).outputs(spectra), tiny_encoder.plain_outputs(weights, spectra)
    errors = [relative_error(*pair) for pair in zip(found, expected, strict=True)]
    assert len(errors) == tiny_encoder.LAYERS and max(errors) < 0.03


def test_the_input_is_whispers_log_mel_spectrum_at_any_gain():
    samples = clips.samples("open the door")
    hertz, _, power = signal.spectrogram(samples, clips.RATE, "hann", 400, 240, detrend=False)
    mels = np.linspace(0, 15 + 27 * np.log(8) / np.log(6.4), 82)
    edges = np.where(mels < 15, mels * 200 / 3, 1000 * 6.4 ** ((mels - 15) / 27))
    filters = [np.interp(hertz, edges[i : i + 3], [0, 2 / (edges[i + 2] - edges[i]), 0]) for i in range(80)]
    expected, found = np.log10(np.array(filters) @ power + 1e-30).T / 4, log_mel(samples)
    audible = (expected > expected.max() - 1.25) & (edges[1:-1] > 150)
    assert np.std((found - expected)[audible]) < 0.04  # 1.6 dB
    np.testing.assert_allclose(log_mel(samples / 50), found, atol=1e-3)


def test_a_telephones_upper_bands_are_empty_whatever_the_resampler_left(english):
    front_end = english.acoustics.front_end.with_fine_bands()
    narrow = resample(resample(clips.samples("stop"), 16000, 8000), 8000, 16000)
    spectra = front_end.spectra(extract_mel(narrow + np.random.default_rng(0).normal(0, 2e-5, len(narrow)), CONFIG))
    found = encoder_input(spectra[:, CONFIG.bands :], clips.RATE, front_end.is_narrowband(spectra))
    assert np.ptp(found[:, 64:]) == 0 < np.ptp(found[:, 50])


def test_steps_keep_their_time_in_audio_of_any_length(english, encoder_folder):
    """A burst must show in its own step, also beside the edge of a part and after 30 s."""
    front_end, config = english.acoustics.front_end.with_fine_bands(), describe_encoder(str(encoder_folder), (1,))
    spectra, bursts = np.ones((4001, CONFIG.all_bands), np.float32), [5, 266, 267 + 533, 1201, 1332]
    heard = spectra.copy()
    for step in bursts:
        heard[3 * step : 3 * step + 3, -10:] = 1e6
    quiet, loud = (encoded_steps(config, front_end, one) for one in (spectra, heard))
    assert quiet.shape == (1334, tiny_encoder.WIDTH)
    assert sorted(np.argsort(np.abs(loud - quiet).sum(axis=1))[-len(bursts) :]) == bursts


def test_only_the_weights_that_a_head_was_trained_on_are_taken(encoder_folder, tmp_path, monkeypatch):
    config = replace(describe_encoder(str(encoder_folder), (2,)), source="someone/some-encoder")
    monkeypatch.setenv(FOLDER_VARIABLE, str(tiny_encoder.save(tmp_path / "same", prefix="encoder.")))
    assert open_encoder(config).width == tiny_encoder.WIDTH
    monkeypatch.setenv(FOLDER_VARIABLE, str(tiny_encoder.save(tmp_path / "other", seed=1)))
    with pytest.raises(ModelError, match=r"other.model\.safetensors: not the weights on which"):
        open_encoder(config)


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (lambda whole: whole[: len(whole) // 2], "damaged or cut off"),
        (lambda whole: b"", "damaged or cut off"),
        (lambda whole: b"version https://git-lfs.github.com/spec/v1\n", "damaged or cut off"),
        (lambda whole: whole.replace(b"model.encoder.", b"model.decoder."), "holds no encoder"),
        (lambda whole: whole.replace(b"layers.1.", b"layers.7."), "has no layer 2"),
        (lambda whole: whole.replace(b"0.fc2", b"0.fc3"), "not an encoder of Whisper"),
        (None, f"no such file; set {FOLDER_VARIABLE}"),
    ],
)
def test_a_bad_file_is_named_with_its_fault(encoder_folder, tmp_path, content, cause):
    if content:
        (tmp_path / "model.safetensors").write_bytes(content((encoder_folder / "model.safetensors").read_bytes()))
    with pytest.raises(ModelError, match=rf"model\.safetensors: .*{cause}"):
        describe_encoder(str(tmp_path), (2,))


@pytest.mark.parametrize("library", ["huggingface_hub", "safetensors"])
def test_a_missing_extra_says_what_to_install(encoder_folder, monkeypatch, library):
    monkeypatch.setitem(sys.modules, library, None)
    with pytest.raises(SaysoError, match=r"the large engine needs more: .*\.\[large\]"):
        describe_encoder("someone/some-encoder" if library == "huggingface_hub" else str(encoder_folder), (1,))


class Hub(BaseHTTPRequestHandler):
    """As much of a model hub as its client needs for one file."""

    def do_HEAD(self):
        self.server.requests.append((self.command, self.path.rpartition("/")[2]))
        self.send_response(200)
        for header in {"Content-Length": len(self.server.content), "ETag": '"e1"', "X-Repo-Commit": "c" * 40}.items():
            self.send_header(*header)
        self.end_headers()

    def do_GET(self):
        self.do_HEAD()
        self.wfile.write(self.server.content)

    def log_message(self, *_):
        pass


@pytest.fixture
def from_hub(sayso, english, encoder_folder, tmp_path):
    """Recognizes a clip with a model whose encoder is on the hub at that port."""
    model = tiny_encoder.with_head(english, encoder_folder, share=0.1)
    head = replace(model.acoustics.head, encoder=replace(model.acoustics.head.encoder, source="someone/some-encoder"))
    save_model(replace(model, acoustics=replace(model.acoustics, head=head)), tmp_path / "model")

    def recognize(port, status=0):
        plain = {name: value for name, value in os.environ.items() if "proxy" not in name.lower() and "HF_" not in name}
        settings = plain | {"HF_ENDPOINT": f"http://127.0.0.1:{port}", "HF_HOME": str(tmp_path / "cache")}
        flags = "--engine", "large", "--model", tmp_path / "model", "--words", clips.WORDS
        return sayso("recognize", *flags, clips.path("stop"), env=settings, status=status)

    return recognize


@pytest.mark.slow
def test_the_weights_are_downloaded_once_and_a_broken_download_says_how_to_mend_it(from_hub, encoder_folder):
    whole = (encoder_folder / "model.safetensors").read_bytes()
    with HTTPServer(("127.0.0.1", 0), Hub) as hub:
        hub.requests, hub.content = [], whole[:-4] + b"oops"
        threading.Thread(target=hub.serve_forever, daemon=True).start()
        broken = from_hub(hub.server_port, status=2).stderr
        os.remove(broken.split("delete ")[1].split(", and download it again")[0])
        hub.content = whole
        assert " stop " in from_hub(hub.server_port).stdout
        asked = list(hub.requests)
        assert " stop " in from_hub(hub.server_port).stdout
        hub.shutdown()
    assert hub.requests == asked and asked.count(("GET", "model.safetensors")) == 2


@pytest.mark.slow
def test_with_no_network_the_error_says_how_to_work_offline(from_hub):
    with socket.socket() as unused:
        unused.bind(("127.0.0.1", 0))
        error = from_hub(unused.getsockname()[1], status=2).stderr
    assert "cannot download the encoder someone/some-encoder" in error and FOLDER_VARIABLE in error


def test_the_default_engine_needs_neither_library():
    program = "import sys, asr; asr.Recognizer(['stop']); print(*sys.modules)"
    loaded = subprocess.check_output([sys.executable, "-c", program], text=True).split()
    assert {"huggingface_hub", "safetensors"}.isdisjoint(loaded)
