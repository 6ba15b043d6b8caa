"""A wheel and a git install each run outside the checkout, read-only."""

import json
import os
import shutil
import subprocess
import sys
import zipfile

import pytest

from conftest import ROOT, cli, needs, read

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


@pytest.mark.slow
@pytest.mark.parametrize("route", ["wheel", "git"])
def test_an_installed_package_reproduces_and_solves(repository, tmp_path, route):
    source, site, work = f"git+{repository.as_uri()}", tmp_path / "site", tmp_path / "work"
    if route == "wheel":
        subprocess.run([*PIP, "wheel", *LOCAL, "--wheel-dir", tmp_path, repository], check=True)
        (source,) = tmp_path.glob("*.whl")
        assert not [name for name in zipfile.ZipFile(source).namelist() if "external" in name]
    subprocess.run([*PIP, "install", *LOCAL, "--target", site, source], check=True)
    repository.rename(tmp_path / "gone")
    # Permissions do not bind root, so a file also blocks each place where a cache could go.
    for cache in [*site.rglob("__pycache__")]:
        shutil.rmtree(cache)
        cache.touch()
    for path in (installed := sorted(site.rglob("*"))):
        path.chmod(0o555)
    work.mkdir()
    environment = os.environ | {
        "PYTHONPATH": str(site),
        "XDG_CACHE_HOME": os.devnull,
        "MPLCONFIGDIR": str(tmp_path / "mpl"),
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
    if route == "git":
        assert (
            len(json.loads((work / "build" / "provenance.json").read_text("utf-8"))["commit"]) == 40
        )
    run("course", "class")
    assert len(list(work.glob("class/*/*.ipynb"))) == 12
    run("template", "plant", "whole.xlsx")
    run("template", "dynamic", "plant")
    assert len(json.loads(run("solve", "dynamic", "plant", "--json"))["front"]) == 22
    assert sorted(site.rglob("*")) == installed
    for path in installed:
        path.chmod(0o755)
