import array
import io
import tracemalloc

import cffi
import clips
import numpy as np
import pytest
import soundfile
from clips import RATE
from scipy.signal import resample_poly

from asr import AudioError
from asr.audio.live import recording
from asr.audio.reading import read_audio
from asr.corpora.reading import read_recordings

SAID = "open the door"
SPEECH = clips.samples(SAID)
ROOM = np.random.default_rng(0).normal(0, 0.003, 10 * RATE + len(SPEECH))


def wav_bytes():
    buffer = io.BytesIO()
    soundfile.write(buffer, SPEECH, RATE, format="WAV")
    return bytearray(buffer.getvalue())


@pytest.mark.parametrize(
    ("name", "rate", "subtype"),
    [
        *(("a.wav", rate, "PCM_16") for rate in (8000, 11025, 22050, 44100, 48000)),
        *(("a.WAV", RATE, subtype) for subtype in ("PCM_U8", "PCM_24", "PCM_32", "FLOAT", "DOUBLE")),
        *(("a.wav", 8000, subtype) for subtype in ("ULAW", "ALAW")),
        *((f"é 語.{ending}", 44100, None) for ending in ("flac", "ogg", "mp3", "aiff")),
    ],
)
def test_every_format_gives_the_clean_files_entry(lights, tmp_path, name, rate, subtype):
    soundfile.write(tmp_path / name, resample_poly(SPEECH, rate, RATE), rate, subtype)
    assert lights.recognize(tmp_path / name).text == SAID


@pytest.mark.parametrize(
    "samples",
    [
        np.column_stack([SPEECH, SPEECH]),
        np.column_stack([0 * SPEECH, SPEECH]),
        np.column_stack([SPEECH, -SPEECH]),
        (SPEECH * 32767).astype(np.int16),
        (SPEECH * 200).astype(np.int16),
        (SPEECH * 127 + 128).astype(np.uint8),
        (SPEECH * 32767).astype("<i2").tobytes(),
        SPEECH * 32767.0,
        SPEECH.tolist(),
        np.clip(SPEECH * 8, -1, 1),
        SPEECH + 0.4,
        np.pad(SPEECH, 5 * RATE) + ROOM,
    ],
    ids=range(12),
)
def test_arrays_levels_and_room_tone_give_the_same_entry(lights, samples):
    assert lights.recognize(samples, sample_rate=RATE).text == SAID


def test_times_count_from_the_start_of_the_clip(lights):
    plain, late = lights.recognize(SPEECH, RATE), lights.recognize(np.pad(SPEECH, 5 * RATE), RATE)
    assert late.words[1].start == pytest.approx(plain.words[1].start + 5, abs=0.04)


@pytest.mark.parametrize("size", [0, 10**7, 2**32 - 1])
def test_a_header_with_the_wrong_size_gives_the_samples_that_are_there(lights, tmp_path, size):
    data = wav_bytes()
    data[4:8] = data[40:44] = size.to_bytes(4, "little")
    (tmp_path / "cut.wav").write_bytes(data)
    assert lights.recognize(tmp_path / "cut.wav") == lights.recognize(clips.path(SAID))


def test_a_cut_off_flac_gives_the_samples_that_are_there(lights, tmp_path):
    soundfile.write(tmp_path / "cut.flac", np.pad(SPEECH, (0, 10 * RATE)) + ROOM, RATE)
    (tmp_path / "cut.flac").write_bytes((tmp_path / "cut.flac").read_bytes()[:100_000])
    assert lights.recognize(tmp_path / "cut.flac").text == SAID


@pytest.mark.parametrize(
    ("samples", "rate", "message"),
    [
        (SPEECH, None, "need their rate"),
        (SPEECH, 16, "sample rate"),
        (np.zeros((2, 9000)), RATE, "frames by channels"),
        (np.full(9000, np.nan), RATE, "not finite"),
        (np.zeros(121 * 8000), 8000, "sayso listen"),
        ([["a"]], RATE, "expected numbers"),
    ],
)
def test_unusable_arrays_are_refused(lights, samples, rate, message):
    with pytest.raises(AudioError, match=message):
        lights.recognize(samples, rate)


def encoded(samples, rate, *form):
    buffer = io.BytesIO()
    soundfile.write(buffer, samples, rate, format=form[0], subtype=form[1] if form[1:] else None)
    return buffer.getvalue()


def test_buffers_are_samples_as_bytes_are(lights):
    data = (SPEECH * 32767).astype("<i2").tobytes()
    ffi = cffi.FFI()
    memory = ffi.new("char[]", data)
    for buffer in (memoryview(data), ffi.buffer(memory, len(data)), io.BytesIO(data), array.array("h", data)):
        assert lights.recognize(buffer, RATE) == lights.recognize(data, RATE)
    stream = lights.stream()
    assert (stream.feed(ffi.buffer(memory, len(data))) + stream.finish())[0].text == SAID


@pytest.mark.parametrize("form", ["WAV", "FLAC", "OGG", "MP3"])
def test_a_header_decides_wherever_the_file_comes_from(lights, sayso, tmp_path, form):
    data = encoded(resample_poly(SPEECH, 3, 1), 48000, form)
    (tmp_path / "clip").write_bytes(data)
    expected = lights.recognize(tmp_path / "clip")
    with open(tmp_path / "clip", "rb") as file:
        assert [lights.recognize(given) for given in (data, io.BytesIO(data), file)] == [expected] * 3
    if form != "MP3":
        assert lights.recognize(data, RATE) == expected and expected.text == SAID
        stream = lights.stream()
        assert (stream.feed(data) + stream.finish())[0].text == SAID
        assert SAID + "  (" in sayso("listen", "--words", clips.WORDS, "-", input=data).stdout


@pytest.mark.parametrize(
    ("name", "rate", "form"),
    [
        ("a.wav", 8000, ("WAV", "GSM610")),
        ("a.wav", 8000, ("WAV", "G721_32")),
        ("a.gsm", 8000, ("RAW", "GSM610")),
        ("a.sln", 8000, ("RAW", "PCM_16")),
        ("a.sln16", 16000, ("RAW", "PCM_16")),
        ("a.ulaw", 8000, ("RAW", "ULAW")),
        ("a.alaw", 8000, ("RAW", "ALAW")),
        ("a.raw", 16000, ("WAV", "PCM_16")),
    ],
)
def test_what_telephone_exchanges_record(lights, tmp_path, name, rate, form):
    (tmp_path / name).write_bytes(encoded(resample_poly(np.pad(SPEECH, (RATE, 0)), rate, RATE), rate, *form))
    (found,) = read_recordings([tmp_path])
    assert lights.recognize(found.audio).hypothesis == SAID
    np.testing.assert_allclose(read_audio(found.audio, rate, 1, 2), read_audio(found.audio, rate)[rate : 2 * rate])


def test_a_file_with_no_header_and_no_known_rate_is_named(lights, tmp_path):
    (tmp_path / "clip.raw").write_bytes(encoded(SPEECH, RATE, "RAW", "PCM_16"))
    with pytest.raises(AudioError, match=r"clip\.raw: .*\.sln16"):
        lights.recognize(tmp_path / "clip.raw")


def test_an_unfinished_wav_is_read_in_little_memory(tmp_path):
    data = wav_bytes()
    data[4:8] = data[40:44] = bytes(4)
    (tmp_path / "long.wav").write_bytes(data + bytes(40_000_000))
    tracemalloc.start()
    with recording(tmp_path / "long.wav") as (_, blocks):
        assert sum(map(len, blocks)) == len(SPEECH) + 20_000_000
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < 2_000_000


def test_blocks_of_a_variable_bitrate_mp3_are_those_of_a_whole_read(tmp_path):
    soundfile.write(tmp_path / "a.mp3", np.tile(SPEECH, 6), RATE, bitrate_mode="VARIABLE", compression_level=0.5)
    with recording(tmp_path / "a.mp3") as (_, blocks):
        np.testing.assert_allclose(np.concatenate(list(blocks))[:, 0], soundfile.read(tmp_path / "a.mp3")[0], atol=1e-5)
