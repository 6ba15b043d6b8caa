"""A wheel and a git install each run outside the checkout, read-only."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from conftest import ROOT, cli, needs, python, python_path, read

PIP = [sys.executable, "-m", "pip", "--quiet"]
LOCAL = ["--no-deps", "--no-build-isolation", "--no-index"]  # the environment has the rest


@pytest.fixture
def repository(tmp_path):
    needs(shutil.which("git"), "git is not installed")
    folder = tmp_path / "source"
    for name in ("lib", "data", "notebooks"):
        shutil.copytree(
            ROOT / name,
            folder / name,
            # The largest study is left out, as verifying it twice more would show nothing new.
            ignore=shutil.ignore_patterns("__pycache__", "external", ".*", "cells-readings.json"),
        )
    for name in ("pyproject.toml", "README.md", "LICENSE"):
        shutil.copy(ROOT / name, folder)
    (folder / "data" / "external").mkdir()
    (folder / "data" / "external" / "P17.txt").write_text("not ours to ship")
    for command in (
        "init",
        "add .",
        "-c user.name=test -c user.email=test@example.org commit -m test",
    ):
        subprocess.run(["git", *command.split()], cwd=folder, check=True, capture_output=True)
    return folder


def contents(site):
    files = (file for file in (site / "layoutlab").rglob("*") if file.is_file())
    return {file.relative_to(site): file.read_bytes() for file in files if file.suffix != ".pyc"}


@pytest.mark.long
def test_an_installed_package_reproduces_and_solves(repository, tmp_path):
    site, other, work = tmp_path / "site", tmp_path / "other", tmp_path / "work"
    subprocess.run([*PIP, "wheel", *LOCAL, "--wheel-dir", tmp_path, repository], check=True)
    (wheel,) = tmp_path.glob("*.whl")
    assert not [name for name in zipfile.ZipFile(wheel).namelist() if "external" in name]
    for target, source in {site: f"git+{repository.as_uri()}", other: wheel}.items():
        subprocess.run([*PIP, "install", *LOCAL, "--target", target, source], check=True)
    assert contents(site) == contents(other)  # so one of them can stand for both
    repository.rename(tmp_path / "gone")
    # Permissions do not bind root, so a file also blocks each place where a cache could go.
    for cache in [*site.rglob("__pycache__")]:
        shutil.rmtree(cache)
        cache.touch()
    for path in (installed := sorted(site.rglob("*"))):
        path.chmod(0o555)
    work.mkdir()
    environment = os.environ | {
        "PYTHONPATH": python_path(site),
        "XDG_CACHE_HOME": os.devnull,
        "MPLCONFIGDIR": str(tmp_path / "mpl"),
        "NUMBA_OPT": "1",  # with no cache, compiling takes longer than solving
    }

    def run(*arguments):
        done = cli(*arguments, cwd=work, env=environment)
        assert done.returncode == 0, done.stderr
        return done.stdout

    (script,) = (site / "bin").glob("layoutlab*")  # an .exe on Windows
    assert b"layoutlab" in subprocess.check_output([script, "--version"], env=environment)

    assert str(site) in run("verify")
    run("reproduce", "rank")
    assert read(work / "build" / "claims.csv") == read(ROOT / "data/recorded/rank/claims.csv")
    assert len(json.loads(read(work / "build" / "provenance.json"))["commit"]) == 40
    code = "from layoutlab.review.provenance import provenance; print(provenance({})['commit'])"
    assert (
        "unknown"
        in python("-c", code, cwd=work, env=environment | {"PYTHONPATH": str(other)}).stdout
    )
    run("course", "class")
    assert len(list(work.glob("class/**/*.ipynb"))) == 18
    run("template", "plant", "whole.xlsx")
    run("template", "dynamic", "plant")
    assert len(json.loads(run("solve", "dynamic", "plant", "--json"))["front"]) == 22
    assert sorted(site.rglob("*")) == installed
    for path in installed:
        path.chmod(0o755)
