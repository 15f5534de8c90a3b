import io
import json
import sys

import clips
import numpy as np
import pytest
import soundfile
from clips import RATE
from scipy.signal import resample_poly

from asr import AudioError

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


@pytest.mark.skipif(sys.platform == "win32", reason="there is no /dev/stdin")
def test_a_wav_from_a_pipe(sayso):
    assert SAID in sayso("recognize", "--words", clips.WORDS, "/dev/stdin", input=bytes(wav_bytes())).stdout


def test_a_bad_file_is_an_error_for_itself_alone(sayso, tmp_path):
    contents = {"a.wav": b"hello", "b.wav": b"", "c.m4a": b"\0\0\0 ftypM4A ", "d.wav": wav_bytes(), "._d.wav": b"\0\5"}
    for name, content in contents.items():
        (tmp_path / name).write_bytes(content)
    done = sayso("recognize", "--words", clips.WORDS, "--json", tmp_path, tmp_path / "gone.wav", status=1)
    *bad, good, gone = map(json.loads, done.stdout.splitlines())
    assert good["text"] == SAID
    for line, cause in zip([*bad, gone], ["text, not audio", "empty", "M4A", "No such file"], strict=True):
        assert list(line) == ["audio", "error"]
        assert line["error"].startswith(line["audio"]) and cause in line["error"]


@pytest.mark.parametrize("command", ["recognize", "listen", "explain", "align"])
def test_every_command_names_a_bad_file_and_ends_with_status_1(sayso, tmp_path, command):
    (tmp_path / "a.wav").write_text("hello")
    options = ["--text", SAID] if command == "align" else ["--words", clips.WORDS]
    output = ["--output", tmp_path / "out.png"] * (command in ("explain", "align"))
    message = sayso(command, tmp_path / "a.wav", *options, *output, status=1).stderr
    assert "a.wav" in message and "text, not audio" in message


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
