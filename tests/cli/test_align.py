"""`sayso align`, with its TextGrids read back by praatio."""

import json
import shutil

import clips
import numpy as np
import pytest
import soundfile
from clips import RATE
from corpus_files import lay_out, lines
from praatio import textgrid

DOOR = clips.samples("open the door")


def ctm(folder, name="words"):
    rows = (line.split() for line in (folder / f"{name}.ctm").read_text().splitlines())
    return [
        (key, channel, float(start), float(length), text, float(sure))
        for key, channel, start, length, text, sure in rows
    ]


def tier(path, name):
    return [tuple(entry) for entry in textgrid.openTextgrid(path, False).getTier(name).entries]


@pytest.mark.slow
def test_times_are_where_the_sound_is_and_a_wrong_word_is_doubted(sayso, tmp_path):
    soundfile.write(tmp_path / "late.wav", np.pad(DOOR, (2 * RATE, 0)), RATE)
    rows = [{"audio": "late.wav", "text": text} for text in ('Open the "door" {LG} (laughs)', "open the fish")]
    (tmp_path / "m.jsonl").write_text("\n".join(map(json.dumps, rows)))
    sayso("align", tmp_path / "m.jsonl", "--output", tmp_path)
    keys, _, starts, lengths, texts, confidences = zip(*ctm(tmp_path), strict=True)
    assert (keys[0], keys[3], texts) == ("late", "late-2", ("Open", "the", '"door"', "open", "the", "fish"))
    assert confidences[2] > 0.5 > confidences[5]
    loud = 2 + np.flatnonzero(np.abs(DOOR) > 0.02) / RATE
    assert (starts[0], starts[2] + lengths[2]) == pytest.approx((loud[0], loud[-1]), abs=0.15)
    expected = [(starts[i], pytest.approx(starts[i] + lengths[i]), texts[i]) for i in range(3)]
    assert tier(tmp_path / "late.TextGrid", "words") == expected
    assert ctm(tmp_path, "phones")[0][2::2] == (starts[0], "OW")
    assert "--force" in sayso("align", tmp_path / "m.jsonl", "--output", tmp_path, status=2).stderr


def test_kaldis_ids_and_channels_are_kept_and_never_lead_out_of_the_folder(sayso, tmp_path):
    both = [np.pad(side, (RATE, 2 * RATE))[: 3 * RATE] for side in (DOOR, clips.samples("stop"))]
    soundfile.write(tmp_path / "call.wav", np.column_stack(both), RATE)
    files = {
        "wav.scp": "r call.wav",
        "segments": "u1 r 1 3 0\n../u2 r 1 3 1",
        "text": "u1 open the door\n../u2 HUH stop",
    }
    (tmp_path / "noises.dict").write_text("huh spn")
    sayso("align", *lay_out(tmp_path, files), "--output", tmp_path / "out", "--lexicon", tmp_path / "noises.dict")
    rows = ctm(tmp_path / "out")
    assert [(row[0], row[1], row[4]) for row in rows[:2]] == [("../u2", "2", "stop"), ("u1", "1", "open")]
    assert rows[1][2] < 0.5
    assert all(path.is_relative_to(tmp_path / "out") for path in tmp_path.rglob("*.TextGrid"))


def test_an_odd_id_costs_only_its_own_name(sayso, tmp_path):
    ids = ["z", "é" * 250, "é" * 251, ";;x", "a\x1b[2Jb", "\ud800", "NUL", "B"]
    rows = [{"audio": str(clips.path("stop")), "text": "stop\x07", "id": key} for key in ids]
    done = sayso("align", *lay_out(tmp_path / "in", {"m.jsonl": lines(rows)}), "--output", tmp_path)
    keys = [row[0] for row in ctm(tmp_path)]
    assert keys == ["B", "NUL", "_", "_;;x", "a_[2Jb", "z", "é" * 250, "é" * 251 + "-2"]
    assert {row[4] for row in ctm(tmp_path)} == {"stop_"}
    assert len(list(tmp_path.glob("*.TextGrid"))) == len(ids) and (tmp_path / "_NUL.TextGrid").exists()
    assert done.stderr.count("too long for a file") == 2 and done.stderr.count("cannot hold the name") == 3
    assert "\x1b" not in done.stderr


def test_a_textgrid_that_cannot_be_written_leaves_the_others(sayso, tmp_path):
    rows = [{"audio": str(clips.path("stop")), "text": "stop", "id": key} for key in ("a", "a.TextGrid/b", "c")]
    done = sayso("align", *lay_out(tmp_path / "in", {"m.jsonl": lines(rows)}), "--output", tmp_path, status=1)
    assert "aligned 2 of 3" in done.stderr and len(ctm(tmp_path)) == 3


@pytest.mark.parametrize("order", [1, -1], ids=["the left speaker first", "the right speaker first"])
def test_each_tier_is_heard_on_its_own_channel(sayso, tmp_path, order):
    music = clips.samples("play music")
    sides = [np.pad(side, (delay, 3 * RATE))[: 3 * RATE] for side, delay in ((DOOR, 0), (music, RATE // 2))]
    soundfile.write(tmp_path / "call.wav", np.column_stack(sides), RATE)
    soundfile.write(tmp_path / "right.wav", sides[1], RATE)
    grid = textgrid.Textgrid()
    for name, interval in [("ann", (0, 1.3, "open the door")), ("bo", (0.5, 2, "play music"))][::order]:
        grid.addTier(textgrid.IntervalTier(name, [interval], 0, 3))
    grid.save(tmp_path / "call.TextGrid", "long_textgrid", includeBlankSpaces=True)
    sayso("align", tmp_path / "call.wav", "--output", tmp_path / "both")
    sayso("align", tmp_path / "right.wav", "--text", "play music", "--output", tmp_path / "alone")
    both, alone = ctm(tmp_path / "both"), ctm(tmp_path / "alone")
    assert [row[1::3] for row in both] == [("1", "open"), ("1", "the"), ("1", "door"), ("2", "play"), ("2", "music")]
    assert [row[2] for row in both[3:]] == pytest.approx([row[2] for row in alone], abs=0.04)


@pytest.mark.slow
def test_folders_are_mirrored_and_a_wrong_transcript_gets_a_warning(sayso, tmp_path):
    (corpus,) = lay_out(tmp_path / "in", {"ann/call.txt": "open the door", "bo/call.txt": "six fish swim"})
    for speaker in ("ann", "bo"):
        shutil.copy(clips.path("open the door"), corpus / speaker / "call.wav")
    warnings = [line for line in sayso("align", corpus, "--output", tmp_path).stderr.splitlines() if "warning" in line]
    assert len(warnings) == 1 and "bo" in warnings[0]
    assert {row[0] for row in ctm(tmp_path)} == {"ann/call", "bo/call"}
    assert tier(tmp_path / "ann/call.TextGrid", "words")[0][2] == "open"


@pytest.mark.parametrize("form", ["long_textgrid", "short_textgrid"])
@pytest.mark.slow
def test_a_textgrid_is_a_transcript(sayso, tmp_path, form):
    soundfile.write(tmp_path / "a.wav", np.concatenate([np.resize(DOOR[:100], 3 * RATE), DOOR]), RATE)
    grid = textgrid.Textgrid()
    grid.addTier(textgrid.IntervalTier("ann", [(3, 4.3, 'open the "door"')], 0, 4.3))
    grid.save(tmp_path / "a.TextGrid", form, includeBlankSpaces=True)
    sayso("align", tmp_path / "a.wav", "--output", tmp_path / "out")
    words = tier(tmp_path / "out/a.TextGrid", "words")
    assert [word[2] for word in words] == ["open", "the", '"door"'] and 3 < words[0][0] < 3.4


@pytest.mark.slow
def test_a_recording_longer_than_a_clip(sayso, tmp_path):
    rng, texts = np.random.default_rng(0), ["open the door", "play music", "banana", "lights off"]
    said = list(rng.choice(texts, 70))
    parts = [np.pad(clips.samples(text), (0, 70 * RATE * (number == 30))) for number, text in enumerate(said)]
    audio = np.concatenate(parts)
    soundfile.write(tmp_path / "long.wav", audio + rng.normal(0, 1e-3, len(audio)), RATE)
    sayso("align", tmp_path / "long.wav", "--text", " ".join(said), "--output", tmp_path)
    rows, firsts = ctm(tmp_path), np.cumsum([0, *(len(text.split()) for text in said[:-1])])
    assert [row[4] for row in rows] == " ".join(said).split()
    expected = np.cumsum([0, *map(len, parts[:-1])]) / RATE + 0.25
    assert [rows[first][2] for first in firsts] == pytest.approx(expected, abs=0.2)
