"""A manifest's columns are read under their usual names, and the others are named."""

import pytest
from corpus_files import lay_out, lines

from asr import SaysoError
from asr.corpora.manifests import read_manifest


@pytest.mark.parametrize(
    ("header", "cells"),
    [
        ("Start (s),End (s)", "61.5,63"),
        ("start,stop", "61.5,63"),
        ("begin,end", "61.5,63"),
        ("Begin Time,End Time", "00:01:01.500,1:03"),
        ("startTime [ms],end_ms", "61500,63000"),
        ("offset,onset", "63,61.5"),
        ("start_sec,Duration (seconds)", '"61,5",1.5'),
        ("from,to", "61.5,63"),
    ],
)
def test_times_under_other_names(write, notices, header, cells):
    (row,) = read_manifest(write("m.csv", f"audio,text,{header}\na.wav,yes,{cells}"))
    assert (row.start, row.end) == pytest.approx((61.5, 63))
    assert notices == []


def test_each_unused_column_is_named_once(write, notices):
    rows = read_manifest(write("m.csv", "audio,Label,text,t0,empty,text,\n" + "a.wav,7,yes,1,,no,x\n" * 3))
    assert rows[0].text == "yes"
    assert len(notices) == 1 and notices[0].endswith("left unused: label, t0, number 6, number 7")


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("m.jsonl", '{"audio": "a.wav", "text": "yes", "text": "no"}', ":1: the key 'text' stands twice"),
        ("m.csv", "wav,duration,start,stop\na.wav,2.0,16000,48000", ":2: .*give times in seconds"),
        ("m.csv", "audio,start,end\na.wav,2,1", ":2: .*ends before it starts"),
        ("m.csv", "audio,text\na.wav,yes\n,no", ":3: no `audio` path"),
        ("m.csv", "audio,text\na.wav,yes, please", ":2: more cells"),
        ("m.csv", "audio,text", ": lists no recordings"),
        ("m.json", '["a.wav"]', ":1: expected an object"),
        ("m.csv", "audio,audio\na.wav,b.wav", ":1: two columns are headed 'audio'"),
        ("m.csv", "audio,start\na.wav,1:-5", ":2: '1:-5' is not a time"),
    ],
)
def test_a_row_that_could_mislead_is_refused(write, name, text, message):
    with pytest.raises(SaysoError, match=name + message):
        read_manifest(write(name, text))


def test_nemos_paths(tmp_path, monkeypatch):
    rows = [
        {"audio_filename": "~/a.wav", "text_filepath": "~/a.txt"},
        {"audio_filepath": "b.wav", "text": "no"},
    ]
    lay_out(tmp_path, {"home/a.wav": "", "home/a.txt": "yes\nplease\n", "work/b.wav": "", "m/m.json": lines(rows)})
    monkeypatch.setenv("HOME", str(tmp_path / "home"))
    monkeypatch.chdir(tmp_path / "work")
    found = [(row.audio.resolve(), row.text) for row in read_manifest(tmp_path / "m/m.json")]
    assert found == [(tmp_path / "home/a.wav", "yes please"), (tmp_path / "work/b.wav", "no")]
