"""The ways to set the compendium up: the conda environment, and `make lab`."""

import os
import re
import shlex
import subprocess
import sys
import threading

import pytest
import yaml

from conftest import ROOT, read

STACK = {"jupyterlab", "numpy", "pandas", "scikit-fuzzy", "matplotlib", "papermill", "nbval"}


def test_the_conda_environment_names_the_stack_in_the_locked_versions():
    *from_conda, from_pip = yaml.safe_load(read(ROOT / "environment.yml"))["dependencies"]
    pinned = [entry for entry in from_pip["pip"] if not entry.startswith("--")]
    assert {entry.split("==")[0] for entry in pinned} == STACK
    assert set(pinned) <= set(read(ROOT / "requirements.lock").splitlines())
    assert "--requirement requirements.lock" in from_pip["pip"]
    least_python = re.search(r'requires-python = ">=(.*)"', read(ROOT / "pyproject.toml"))[1]
    assert f"python={least_python}" in from_conda


@pytest.mark.slow
def test_the_command_of_make_lab_starts_a_server_for_this_user(tmp_path):
    """In a container, as in CI, this user is root."""
    command = re.search(r"\$\(RUN\) (jupyterlab .*)", read(ROOT / "Makefile"))[1]
    options = ["--no-browser", "--ip=127.0.0.1"]
    folders = dict.fromkeys(("JUPYTER_CONFIG_DIR", "JUPYTER_RUNTIME_DIR"), str(tmp_path))
    with subprocess.Popen(
        [sys.executable, "-m", *shlex.split(command), *options],
        cwd=ROOT,
        env=os.environ | folders,
        stderr=subprocess.PIPE,
        encoding="utf-8",
    ) as server:
        watchdog = threading.Timer(120, server.kill)
        watchdog.start()
        has_started = any("is running at" in line for line in server.stderr)
        watchdog.cancel()
        server.kill()
    assert has_started
