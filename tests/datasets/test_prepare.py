"""`sayso prepare`, on made copies of the corpora."""

import json
import shutil

import published
import pytest
import soundfile
from toy_language import QUIET

from asr import Recognizer, SaysoError
from asr.corpora.reading import read_corpora
from asr.datasets.catalogue import DATASETS
from asr.datasets.preparing import prepare
from asr.grammar.kinds import grammar_graph


@pytest.fixture(scope="module")
def speech(tmp_path_factory):
    """All the corpora in one folder. The copies that it was made from are gone."""
    output = tmp_path_factory.mktemp("speech")
    for name, dataset in DATASETS.items():
        source = published.make(name, tmp_path_factory.mktemp("source"))
        prepare(dataset, str(source), output, False, QUIET)
        shutil.rmtree(source)
    return output


def rows(speech, path):
    return [json.loads(line) for line in (speech / f"{path}.jsonl").read_text().splitlines()]


def values(speech, path, key):
    return {row[key] for row in rows(speech, path)}


def entries(speech, task):
    return (speech / "eval" / task / "words.txt").read_text().splitlines()


def test_each_corpus_makes_what_it_says_and_every_recording_opens(speech):
    assert all((speech / path).exists() for dataset in DATASETS.values() for path in dataset.makes)
    for manifest in speech.rglob("*.jsonl"):
        for line in manifest.read_text().splitlines():
            assert soundfile.info(manifest.parent / json.loads(line)["audio"]).frames
    assert sorted(path.name for path in speech.iterdir()) == ["eval", "train"]


@pytest.mark.parametrize(
    "parts",
    [
        "eval/an4/train eval/an4/test",
        "eval/digits8k/dev eval/digits8k/test",
        "train/words eval/unseen/dev eval/unseen/test",
        "train/learners eval/learners/dev eval/learners/test",
        "eval/arabic/train eval/arabic/test",
    ],
)
def test_no_speaker_is_in_two_parts(speech, parts):
    speakers = [values(speech, part, "speaker") for part in parts.split()]
    assert sum(map(len, speakers)) == len(set.union(*speakers))


def test_an4_keeps_its_split_and_loses_its_markup(speech):
    assert len(rows(speech, "eval/an4/train")) == 4
    first = {"audio": "../audio/an4/an251-fcaw-b.wav", "text": "rubout g m", "speaker": "fcaw"}
    assert rows(speech, "eval/an4/test")[0] == first
    assert (speech / "eval/an4/lexicon.dict").read_text() == "YES Y EH S\n"


def test_the_digits_and_commands(speech):
    assert [row["text"] for row in rows(speech, "eval/digits8k/test")] == ["zero", "zero", "nine", "nine"]
    assert values(speech, "train/words", "text") == {"yes", "no", "zero"} and len(rows(speech, "train/words")) == 6
    assert entries(speech, "unseen") == ["marvin", "off", "on"]
    noises = [
        {row["audio"] for row in rows(speech, f"eval/commands/{part}") if not row["text"]} for part in ("dev", "test")
    ]
    assert (len(noises[0]), len(noises[1]), noises[0] & noises[1]) == (25, 2, set())


def test_librispeech_gives_each_training_readers_shortest_sentences(speech):
    assert values(speech, "train/read", "speaker") == {"19", "26"}
    assert max(len(text.split()) for text in values(speech, "train/read", "text")) == 39


def test_common_voice_trains_with_half_of_a_few_speakers_and_makes_talk_of_the_others(speech):
    assert len(values(speech, "train/accents", "speaker")) == 3
    assert {one.words for one in read_corpora([speech / "train/accents.jsonl"])} == {('"Go,"', "she", "said.")}
    seconds = sum(soundfile.info(path).duration for path in (speech / "eval/audio/talk").iterdir())
    assert seconds == pytest.approx(6 * 0.3, abs=0.3)


@pytest.mark.parametrize(
    ("task", "size"), [("thousand", 1000), ("names", 12000), ("learners", 12000), ("dictionary", 1000)]
)
def test_a_long_list_has_its_size_lacks_some_of_what_is_said_and_has_no_homophones_of_it(speech, task, size):
    listed, spoken = entries(speech, task), values(speech, f"eval/{task}/test", "text") - {""}
    assert len(set(listed)) == len(listed) == size and set() < spoken & set(listed) < spoken
    alike = Recognizer(sorted({*listed, *spoken}), engine="gmm").notices
    assert [notice for notice in alike if "sound alike" in notice] == []


def test_the_orders_have_their_slots_and_grammars_that_give_them(speech):
    orders = rows(speech, "eval/orders/dev") + rows(speech, "eval/orders/test")
    assert "brown sugar" in [order["slots"].get("sugarAmount") for order in orders]
    assert {soundfile.info(speech / "eval/orders" / order["audio"]).duration for order in orders} == {0.1}
    words = {
        name: set(grammar_graph(speech / f"eval/orders/{name}.jsgf").words) for name in ("full", "compact", "partial")
    }
    assert words["full"] == words["compact"] == words["partial"] | {"latte"} != words["partial"]


def test_mandarin_has_pinyin_in_initials_and_finals_from_the_best_copies(speech):
    said = values(speech, "eval/mandarin/train", "text") | values(speech, "eval/mandarin/test", "text")
    assert said == {"wen4 hou4", "que1 xian4", "yi1 shen1", "gu1 du2", "nv3 er2", "yi1 sheng1"}
    assert {"yi1 i1", "que1 q ve1", "wen4 uen4"} < set((speech / "eval/mandarin/lexicon.dict").read_text().splitlines())
    assert min(soundfile.info(path).duration for path in (speech / "eval/audio/mandarin").iterdir()) > 0.3


def test_three_corpora_add_to_the_noises(speech):
    names = ["1-100032-A.ogg", "2-100032-A.ogg", "boiler.wav", "corpus-master-home-fan.wav"]
    assert sorted(one.audio.name for one in read_corpora([speech / "train/noise"]) if one.text == "") == names
    assert values(speech, "eval/sounds/test", "audio") == {"../audio/sounds/3-100032-A.ogg"}
    assert values(speech, "eval/arabic/takes", "audio") == {"../audio/arabic/up_00000002_NO_03.wav"}


@pytest.mark.parametrize("name", DATASETS)
def test_a_folder_of_something_else_is_named_and_nothing_is_written(name, tmp_path):
    published.write(tmp_path / "other/README.md", "")
    with pytest.raises(SaysoError, match="other: "):
        prepare(DATASETS[name], str(tmp_path / "other"), tmp_path / "out", False, QUIET)
    assert not (tmp_path / "out").exists()


@pytest.mark.slow
def test_the_command_shows_the_licence_can_be_repeated_and_keeps_what_a_user_changed(sayso, tmp_path):
    archive = shutil.make_archive(tmp_path / "an4", "gztar", published.make("an4", tmp_path / "source"))
    command, manifest = ("prepare", "an4", "--from", archive, "--output", tmp_path), tmp_path / "eval/an4/test.jsonl"
    done = sayso(*command)
    assert "Licence: free for any use" in done.stderr and f"{manifest}: 2 recordings" in done.stdout
    sayso(*command)
    manifest.write_text("mine")
    assert "add --force" in sayso(*command, status=2).stderr and manifest.read_text() == "mine"
    sayso(*command, "--force")
    assert len(manifest.read_text().splitlines()) == 2
    assert "name it with --from" in sayso("prepare", "common-voice", "--output", tmp_path, status=2).stderr


def test_a_corpus_that_lacks_a_recording_is_refused(tmp_path):
    next(published.make("an4", tmp_path / "source").rglob("an252-mwhw-b.wav")).unlink()
    with pytest.raises(SaysoError, match="an252-mwhw-b.wav: is missing"):
        prepare(DATASETS["an4"], str(tmp_path / "source"), tmp_path / "out", False, QUIET)
