"""A folder is replaced whole, wherever it lies and whenever the command is stopped."""

import errno
import os
import subprocess
import sys
from pathlib import Path

import pytest
from corpus_files import lay_out

from asr import resources
from asr.acoustic.storage import load_model, save_model
from asr.atomic import replacing

STOPPED_HALF_WAY = """
import os, signal, sys
from pathlib import Path
from asr.atomic import replacing

rename = Path.rename

def rename_and_stop(path, target):
    renamed = rename(path, target)
    os.kill(os.getpid(), signal.SIGTERM)
    return renamed

Path.rename = rename_and_stop
with replacing(Path(sys.argv[1])) as scratch:
    scratch.mkdir()
    (scratch / "new").touch()
"""


def names(folder):
    return sorted(path.relative_to(folder).as_posix() for path in folder.rglob("*"))


@pytest.fixture(params=[True, False], ids=["a volume", "a bind mount, which looks like any folder"])
def mounted(request, tmp_path, monkeypatch):
    folder, rename = tmp_path / "volume", Path.rename
    (folder / "lost+found").mkdir(parents=True)

    def rename_unless_mounted(path, target):
        if folder in (path, target):
            raise OSError(errno.EBUSY, "Device or resource busy")
        return rename(path, target)

    monkeypatch.setattr(Path, "rename", rename_unless_mounted)
    monkeypatch.setattr(os.path, "ismount", lambda path: request.param and path == folder)
    return folder


def test_a_mounted_folder_gets_the_new_content(mounted, tmp_path):
    lay_out(mounted, {"old": "", "both": "old"})
    with replacing(mounted) as scratch:
        lay_out(scratch, {"new": "", "both": "new"})
    assert names(tmp_path) == ["volume", "volume/both", "volume/lost+found", "volume/new"]
    assert (mounted / "both").read_text() == "new"


def test_a_model_is_saved_to_an_empty_mount_point_and_replaced_there(mounted, english):
    save_model(english, mounted)
    save_model(english, mounted, overwrite=True)
    assert load_model(mounted).units == "english"
    assert set(names(mounted)) - set(names(resources.ENGLISH_MODEL)) == {"lost+found"}


def test_the_working_folder_stays_where_the_shell_is(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    with replacing(Path()) as scratch:
        lay_out(scratch, {"new": ""})
    assert os.listdir() == ["new"]


@pytest.mark.skipif(sys.platform == "win32", reason="Windows ends a process at once")
def test_a_stop_between_the_two_renames_waits_for_the_second(tmp_path):
    lay_out(tmp_path, {"model/old": ""})
    assert subprocess.run([sys.executable, "-c", STOPPED_HALF_WAY, tmp_path / "model"]).returncode == -15
    assert names(tmp_path) == ["model", "model/new"]
