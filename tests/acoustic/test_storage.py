"""A damaged model is a clear error, and never reaches the kernels."""

import errno
import pickle
import shutil
import zlib
from pathlib import Path

import numpy as np
import pytest
import toy_language
import yaml
from clips import STORED
from corpus_files import Trap
from hypothesis import given, settings
from hypothesis import strategies as st

from asr import ModelError, Recognizer, SaysoError, resources
from asr.acoustic.description import FORMAT
from asr.acoustic.storage import load_model, save_model

MODEL = STORED / "format-1"
FILES = sorted(path.name for path in MODEL.glob("*.npy"))


@pytest.fixture(scope="module")
def fresh_copy(tmp_path_factory):
    folder = tmp_path_factory.mktemp("model")
    return lambda: shutil.copytree(MODEL, folder, dirs_exist_ok=True)


def use(folder):
    clip = toy_language.speak("αισ", np.random.default_rng(0))
    return Recognizer(["αισ"], model=folder).recognize(clip, toy_language.RATE)


def edit_description(folder, change):
    description = yaml.safe_load((folder / "model.yaml").read_text(encoding="utf-8"))
    change(description)
    (folder / "model.yaml").write_text(yaml.safe_dump(description))


@given(st.sampled_from(FILES), st.floats(0, 0.99), st.booleans())
def test_a_cut_or_changed_array_is_named(fresh_copy, name, place, cut):
    data = bytearray((path := fresh_copy() / name).read_bytes())
    if cut or len(data) == 128:
        del data[int(place * len(data)) :]
    else:
        data[128 + int(place * (len(data) - 128))] ^= 0x10
    path.write_bytes(data)
    with pytest.raises(ModelError, match=name):
        use(path.parent)


@settings(max_examples=80)
@given(
    st.sampled_from([name for name in FILES if name != "tree.questions.npy"]),
    st.sampled_from(["wider", "flat", "huge"]),
)
@pytest.mark.slow
def test_a_forged_array_with_a_good_checksum_is_refused(fresh_copy, name, forgery):
    array = np.load(path := fresh_copy() / name)
    if forgery == "huge":
        array.flat[-1] = 2**30 if array.dtype.kind == "i" else np.inf
    else:
        array = np.concatenate([array, array], axis=-1) if forgery == "wider" else array.reshape(1, 1, 1, -1)
    np.save(path, array)
    edit_description(path.parent, lambda d: d["checksums"].update({path.stem: zlib.crc32(array.tobytes())}))
    with pytest.raises(ModelError, match="damaged"):
        use(path.parent)


@pytest.mark.parametrize(
    ("change", "message"),
    [
        (lambda d: d.update(format=FORMAT + 1, novelty=1), "upgrade sayso"),
        (lambda d: d.pop("search"), "search is missing"),
        (lambda d: d["states"].append(3), "phones and their states"),
        (lambda d: d["features"].update(bands=30), "damaged"),
        (lambda d: d["decision"]["fusion"]["curves"].update(luck={"knots": [0], "log_odds": [0]}), "luck"),
    ],
)
def test_a_wrong_description_is_refused(fresh_copy, change, message):
    edit_description(folder := fresh_copy(), change)
    with pytest.raises(ModelError, match=message):
        use(folder)


@pytest.mark.parametrize(
    ("change", "message"), [({"network": "lstm"}, "lstm"), ({"calibrations": ["../x"]}, "engines")]
)
def test_an_unknown_architecture_or_an_odd_calibration_is_refused(tmp_path, change, message):
    folder = shutil.copytree(STORED / "format-2", tmp_path / "m")
    edit_description(folder, lambda description: description.update(change))
    with pytest.raises(ModelError, match=f"model.yaml: .*{message}"):
        load_model(folder)


def test_a_saved_copy_has_the_files_and_keys_that_its_release_wrote(tmp_path):
    def content(path):
        if path.suffix == ".npy":
            return path.read_bytes()
        return yaml.safe_load(path.read_bytes()) if path.suffix in (".yaml", ".json") else path.read_text("utf-8")

    save_model(load_model(STORED / "format-2"), tmp_path / "m")
    stored = {path.name: content(path) for path in (STORED / "format-2").iterdir() if path.name != "training.txt"}
    stored["model.yaml"]["gmm_scale"] = 1.0  # the default, which it leaves out
    stored["model.yaml"] |= {"format": 3, "own_rivals": False, "encoder": None}
    stored["model.yaml"]["search"] |= {"hesitation_penalty": None, "head_share": 0.65}
    for engine in ("gmm", "hybrid"):
        for options in stored[f"calibration.{engine}.json"]["options"].values():
            options["null_model"] = "mixture"
    assert {path.name: content(path) for path in (tmp_path / "m").iterdir()} == stored


def test_a_failed_replacement_keeps_both_models_and_names_them(toy_run, tmp_path, monkeypatch):
    folder, rename, calls = shutil.copytree(toy_run[0], tmp_path / "m"), Path.rename, []

    def second_fails(path, target):
        calls.append(path)
        if len(calls) == 2:
            raise OSError(errno.EBUSY, "Device or resource busy")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", second_fails)
    with pytest.raises(SaysoError, match="busy") as refusal:
        save_model(load_model(resources.ENGLISH_MODEL), folder, overwrite=True)
    old, new = sorted(tmp_path.iterdir())
    assert (old, load_model(old).units, load_model(new).units) == (folder, "letters", "english")
    assert str(new) in str(refusal.value)


def test_a_pickle_in_a_model_is_never_loaded(toy_run, tmp_path):
    folder = shutil.copytree(toy_run[0], tmp_path / "m")
    (folder / "tree.roots.npy").write_bytes(pickle.dumps(Trap(tmp_path / "ran")))
    with pytest.raises(SaysoError, match=r"tree\.roots"):
        load_model(folder)
    assert not (tmp_path / "ran").exists()


def test_a_full_disk_leaves_the_earlier_model_intact(toy_run, tmp_path, monkeypatch):
    model = load_model(folder := shutil.copytree(toy_run[0], tmp_path / "model"))

    def fill_disk(path, array):
        path.write_bytes(b"half")
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(np, "save", fill_disk)
    with pytest.raises(SaysoError, match="No space left"):
        save_model(model, folder, overwrite=True)
    assert list(tmp_path.iterdir()) == [folder]
    assert load_model(folder).decision == model.decision
