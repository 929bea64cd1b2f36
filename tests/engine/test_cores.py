"""Real helper processes beside the main one."""

import os
import signal
import subprocess
import sys
import time
from concurrent.futures import Future
from contextlib import suppress
from dataclasses import replace
from operator import call
from pathlib import Path
from subprocess import PIPE

import psutil
import pytest

from geo_risk import InputError, Result, assess
from geo_risk.common import crew
from geo_risk.common.workers import start_workers
from geo_risk.measures.sections import dossier_of
from tests.support.one_core import assert_same_as_on_one_core, midway, study

ROOT = Path(__file__).parents[2]
SCRIPT = """
import operator, os, sys, time
from geo_risk.common.workers import start_workers

print("started", flush=True)
with start_workers(cores=2) as workers:
    while (helper := workers.submit(operator.call, os.getpid).result()) == os.getpid():
        time.sleep(0.05)
    print(helper, flush=True)
    time.sleep(int(sys.argv[1]))
"""


@pytest.fixture
def at_work(monkeypatch):
    """Workers whose helpers have started, and the process id of one of those."""
    monkeypatch.setattr(crew, "ALONE_FOR_S", 0)
    with start_workers(cores=3) as workers:
        for _ in range(1200):
            if (helper := workers.submit(call, os.getpid).result()) != os.getpid():
                break
            time.sleep(0.05)
        assert helper != os.getpid()
        yield workers, helper


def test_the_number_of_cores_changes_no_digit(at_work):
    workers, _ = at_work
    jobs = []

    def recording(function, task):
        jobs.append(workers.submit(function, task))
        return jobs[-1]

    assert_same_as_on_one_core(Result(dossier_of(study(), replace(workers, submit=recording))))
    assert sum(not isinstance(job, Future) for job in jobs) >= 4


def test_the_tasks_of_a_killed_helper_are_done_again(at_work):
    workers, helper = at_work
    killing = midway(lambda: os.kill(helper, signal.SIGTERM))
    assert_same_as_on_one_core(Result(dossier_of(study(), replace(workers, progress=killing))))
    assert workers.submit(call, os.getpid).result() == os.getpid()


def test_an_error_in_a_helper_reaches_the_caller(at_work):
    workers, _ = at_work
    job = workers.submit(int, "many")
    with pytest.raises(ValueError, match="many"):
        job.result()


def start_script(folder, then_wait_s):
    (folder / "script.py").write_text(SCRIPT, encoding="utf-8")
    command = [sys.executable, folder / "script.py", str(then_wait_s)]
    return subprocess.Popen(command, env={**os.environ, "PYTHONPATH": str(ROOT)}, stdout=PIPE, stderr=PIPE, text=True)


def test_a_script_without_a_main_guard_runs_once(tmp_path):
    with start_script(tmp_path, 0) as script:
        printed, complaints = script.communicate(timeout=90)
    assert (script.returncode, printed.count("started"), complaints) == (0, 1, "")


def test_a_killed_run_leaves_no_helper_behind(tmp_path):
    with start_script(tmp_path, 90) as script:
        script.stdout.readline()
        helper = psutil.Process(int(script.stdout.readline()))
        script.kill()

    def is_running():
        with suppress(psutil.NoSuchProcess):
            return helper.status() != psutil.STATUS_ZOMBIE

    for _ in range(300):
        if is_running():
            time.sleep(0.1)
    assert not is_running()


def test_inside_qgis_no_helper_is_started(monkeypatch):
    monkeypatch.setattr(sys, "executable", "qgis-bin.exe")
    monkeypatch.setattr(crew.Timer, "start", lambda _: pytest.fail("that would open QGIS again"))
    with start_workers(cores=2) as workers:
        assert workers.submit(call, os.getpid).result() == os.getpid()


def test_no_cores_is_bad_input():
    with pytest.raises(InputError, match="found 0 cores"):
        assess(study(), cores=0)
