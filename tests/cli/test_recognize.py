import io
import json
import sys

import clips
import pytest
import soundfile
from clips import RATE

SAID = "open the door"
SPEECH = clips.samples(SAID)
FILES = sorted(clips.DEMO.glob("*.wav"))


def wav_bytes():
    buffer = io.BytesIO()
    soundfile.write(buffer, SPEECH, RATE, format="WAV")
    return bytearray(buffer.getvalue())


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


def test_a_wrong_call_of_the_command_is_one_line_and_status_2(sayso, tmp_path):
    (tmp_path / "empty.txt").touch()
    for options in (["--words", tmp_path / "empty.txt"], ["--words", clips.WORDS, "--model", tmp_path / "gone"]):
        done = sayso("recognize", *options, FILES[0], status=2)
        assert done.stdout == ""
        assert done.stderr.count("\n") == 1 and str(tmp_path) in done.stderr


def test_the_demo_accepts_the_listed_clips_and_rejects_the_others(sayso):
    assert sayso("demo").stdout.count("rejected") == 4


@pytest.mark.slow
def test_order_company_and_jobs_change_nothing(sayso):
    def results(*arguments):
        lines = sayso("recognize", "--words", clips.WORDS, "--json", *arguments).stdout.splitlines()
        return [json.loads(line) for line in lines]

    files = sorted(clips.DEMO.glob("*.wav"))
    forward = results(*files)
    assert [result["audio"] for result in forward] == list(map(str, files))
    assert results("--jobs", 2, *files[::-1]) == forward[::-1]
    assert results(files[3]) == forward[3:4]
