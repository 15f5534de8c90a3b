import json
import signal
import subprocess
import sys

import clips
import numpy as np
import pytest
import soundfile
from click.testing import CliRunner
from clips import RATE
from sounds import fake_sounddevice, pcm, talk

from asr import AudioError
from asr.audio.live import microphone
from asr.cli import sayso as command

EXPECTED = ["lights on", None, "stop"]


@pytest.mark.slow
def test_listen_takes_a_recording_or_raw_samples(sayso, tmp_path):
    soundfile.write(tmp_path / "long.flac", np.column_stack([talk(), -talk()]), RATE)
    for source, given in (([tmp_path / "long.flac"], None), (["-", "--rate", RATE], pcm(talk()))):
        lines = sayso("listen", "--words", clips.WORDS, "--json", *source, input=given).stdout.splitlines()
        assert [json.loads(line)["text"] for line in lines] == EXPECTED


@pytest.mark.skipif(sys.platform == "win32", reason="signals and pipes differ")
@pytest.mark.parametrize("ending", ["interrupt", "closed pipe"])
def test_listen_prints_at_once_and_ends_cleanly(ending):
    call = [sys.executable, "-m", "asr", "listen", "--words", clips.WORDS, "-", "--rate", str(RATE)]
    pipes = dict.fromkeys(("stdin", "stdout", "stderr"), subprocess.PIPE)
    # A shell's background job ignores Ctrl-C, and so would its children.
    with subprocess.Popen(
        call, **pipes, bufsize=0, preexec_fn=lambda: signal.signal(signal.SIGINT, signal.SIG_DFL)
    ) as process:
        process.stdin.write(first := pcm(talk()[: 5 * RATE // 2]))
        assert b"lights on" in process.stdout.readline()
        if ending == "interrupt":
            process.send_signal(signal.SIGINT)
        else:
            process.stdout.close()
            process.stdin.write(first[: 2 * 2 * RATE])
            process.stdin.close()
        assert b"Error" not in process.stderr.read()
        assert process.wait() == 0


def test_the_microphone(monkeypatch):
    monkeypatch.setitem(sys.modules, "sounddevice", fake_sounddevice(talk()))
    done = CliRunner().invoke(command, ["listen", "--words", str(clips.WORDS), "--device", "USB"])
    assert "lights on" in done.stdout and done.stderr.count("overflowed at 1.0 s") == 1
    for module, message in ((fake_sounddevice(None), "no microphone"), (None, r"sounddevice.*\.\[mic\]")):
        monkeypatch.setitem(sys.modules, "sounddevice", module)
        with pytest.raises(AudioError, match=message), microphone(None):
            pass


def test_a_microphone_is_found_by_name_and_records_at_its_own_rate(monkeypatch, notices):
    monkeypatch.setitem(sys.modules, "sounddevice", fake := fake_sounddevice(talk()))
    for name in ("usb", "USB WASAPI", "right", "3"):
        with microphone(16000, name) as (rate, _):
            assert rate == 48000
    assert fake.opened == [1, 2, 4, 3] and "its own 48000 Hz" in notices[0]
    for name, message in (("Array", r"2 microphones .*: 3 \(Array left\), 4"), ("Speakers", r"0 .*: 1 \(USB Mic")):
        with pytest.raises(AudioError, match=message), microphone(None, name):
            pass
