import itertools
import signal
import subprocess
import sys
import threading
import time
import types
from unittest import mock

import clips
import psutil
import pytest

from asr import SaysoError
from asr.jobs import cluster, executors
from asr.jobs.executors import open_mapper


@pytest.mark.skipif(sys.platform == "win32", reason="signals differ")
@pytest.mark.parametrize("victim", ["command", "worker"])
@pytest.mark.slow
def test_recognizing_on_several_cores_ends_cleanly(victim):
    call = [sys.executable, "-m", "asr", "recognize", "--words", clips.WORDS, "--jobs", "2", *[clips.DEMO] * 300]
    with subprocess.Popen(call, stdout=subprocess.PIPE, stderr=subprocess.PIPE, text=True) as process:
        process.stdout.readline(), process.stdout.readline()
        workers = psutil.Process(process.pid).children()
        workers[0].kill() if victim == "worker" else process.terminate()
        message = process.communicate()[1]
    assert "Traceback" not in message and ("worker process died" in message) == (victim == "worker")
    assert process.returncode == (2 if victim == "worker" else 128 + signal.SIGTERM)
    assert len(workers) == 2 and not any(worker.is_running() for worker in workers)


@pytest.mark.slow
def test_a_cluster_with_no_workers_or_other_code_gets_a_message(tmp_path, monkeypatch):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_WORKER_SECONDS", 0.1)
    monkeypatch.setattr(cluster, "code_version", lambda _: "an edit that the workers lack")
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=0, threads_per_worker=1, **settings) as local:
        with pytest.raises(SaysoError, match="no workers"), open_mapper(1, local.scheduler_address):
            pass
        local.scale(1)
        local.wait_for_workers(1)
        with pytest.raises(SaysoError, match="version"), open_mapper(1, local.scheduler_address):
            pass


@pytest.mark.slow
@pytest.mark.parametrize("seconds", [0, 60], ids=["between tasks", "during a task"])
def test_a_scheduler_that_goes_away_gets_a_message(tmp_path, monkeypatch, seconds):
    distributed = pytest.importorskip("distributed")
    monkeypatch.setattr(cluster, "_CONNECT_SECONDS", 2)
    settings = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0", "local_directory": tmp_path}
    with distributed.LocalCluster(n_workers=1, threads_per_worker=1, **settings) as local:
        closing = threading.Timer(0.5, local.close)
        with pytest.raises(SaysoError, match="scheduler has gone"), open_mapper(1, local.scheduler_address) as mapper:
            closing.start()
            list(mapper(time.sleep, itertools.repeat(seconds)))
        closing.join()


def test_windows_gets_no_more_workers_than_it_allows(monkeypatch, notices):
    pool = mock.Mock()
    monkeypatch.setattr(executors, "ProcessPoolExecutor", pool)
    monkeypatch.setattr(executors, "sys", types.SimpleNamespace(platform="win32"))
    with open_mapper(64):
        assert pool.call_args.args[0] == 61 and "61" in notices[0]
