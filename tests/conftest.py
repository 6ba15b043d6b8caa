import gc
import io
import os
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path
from unittest import mock

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # the tests share the cores already

import matplotlib as mpl
import matplotlib.font_manager  # builds the cache now, or a kernel would print that it does
import pandas as pd
import pytest
from hypothesis import HealthCheck, settings

import layoutlab

ROOT = Path(__file__).resolve().parents[1]

# For tests that need a paper's planner, lesson or stand-ins, which a further paper may lack.
FIVE_PAPERS = ("fuzzy", "cells", "dynamic", "rank", "workshop")

# Every stored notebook, such as "04_rank" or "classics/1_planning".
NOTEBOOK_NAMES = sorted(
    file.relative_to(ROOT / "notebooks").with_suffix("").as_posix()
    for pattern in ("*.ipynb", "classics/*.ipynb")
    for file in (ROOT / "notebooks").glob(pattern)
)

# One process runs these tests, so that the slow steps that they share are done once.
shares_solves = pytest.mark.xdist_group("solves")

mpl.use("agg")
settings.register_profile(
    "seeded",
    derandomize=True,
    deadline=None,
    max_examples=25,
    suppress_health_check=list(HealthCheck),
)
settings.load_profile("seeded")


def python_path(*folders):
    """A value for PYTHONPATH. With the folder `startup` in it, a process starts sooner."""
    return os.pathsep.join(str(folder) for folder in (ROOT / "tests/startup", *folders) if folder)


def pytest_configure(config):
    os.environ["PYTHONPATH"] = python_path(os.getenv("PYTHONPATH"))
    # No test may reach a real host or the user's cache, and neither may a process that it starts.
    cache = tempfile.TemporaryDirectory(prefix="layoutlab-cache-")
    config.add_cleanup(cache.cleanup)
    os.environ["LAYOUTLAB_CACHE"] = cache.name
    os.environ["LAYOUTLAB_OFFLINE"] = "1"


def pytest_collection_finish():
    """What the test files have imported stays, so the garbage collector need not look at it."""
    gc.freeze()


def needs(present, reason):
    """Skip for a user who lacks something, but never in CI, which has it all."""
    if not present:
        (pytest.fail if os.environ.get("LAYOUTLAB_TEST_ALL") else pytest.skip)(reason)


@pytest.hookimpl(tryfirst=True)
def pytest_collection_modifyitems(items):
    """A notebook's cells share a process, and so do the users of one full run. Groups go first."""
    for item in items:
        fixtures = set(getattr(item, "fixturenames", ()))
        if item.path.suffix == ".ipynb" or "full_run" in fixtures:
            item.add_marker(pytest.mark.xdist_group("run" if fixtures else item.path.stem))
        if "full_run" in fixtures:  # nbval has run the notebooks once, and this runs them again
            item.add_marker("long")
        if fixtures & {"browser", "third_party"} or item.get_closest_marker("long"):
            item.add_marker("slow")


def python(*arguments, env=None, **options):
    env = (env or os.environ) | {"PYTHONIOENCODING": "utf-8"}
    command = [sys.executable, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, encoding="utf-8", env=env, **options)


def cli(*arguments, **options):
    return python("-m", "layoutlab", *arguments, **options)


def read(path):
    return path.read_text(encoding="utf-8")


def edit(path, old, new):
    text = read(path)
    assert old in text
    path.write_text(text.replace(old, new, 1), encoding="utf-8")


def tables_of(**texts):
    """DataFrames from CSV texts whose rows are parted by '|'."""
    return {name: pd.read_csv(io.StringIO(text.replace("|", "\n"))) for name, text in texts.items()}


@pytest.fixture(autouse=True)
def own_environment():
    """The command line sets MPLBACKEND, which would hide the pictures of a later notebook."""
    with mock.patch.dict(os.environ):
        yield


@pytest.fixture
def third_party():
    """Finds third-party files, and returns the path of the first. An absent one skips."""
    from layoutlab.core.paper import MissingData
    from layoutlab.review import studies

    def find(*names):
        paths = []
        for name in names:
            try:
                paths.append(studies.third_party(name))
            except MissingData:
                needs(False, f"the third-party file {name} is not here; `make data` fetches it")
        return paths[0]

    return find


@pytest.fixture
def catalogued(third_party):
    """Finds an instance of the catalogue by its name. One whose files are absent skips."""
    from layoutlab.planner.api.catalogue import instance_named

    def find(name):
        instance = instance_named(name)
        third_party(*instance.files)
        return instance

    return find


@pytest.fixture
def folder(tmp_path):
    """Writes tables whose rows are parted by '|'."""

    def write(**tables):
        for name, text in tables.items():
            (tmp_path / f"{name}.csv").write_text(text.replace("|", "\n"), encoding="utf-8")
        return tmp_path

    return write


@pytest.fixture
def plant(tmp_path):
    """Writes a kind's example as a folder of CSV files."""
    return lambda kind: layoutlab.template(kind, tmp_path / kind)


@pytest.fixture
def home(tmp_path, monkeypatch):
    """A copy of the data and notebooks to tamper with, without third-party instances."""
    for folder in ("data", "notebooks"):
        shutil.copytree(
            ROOT / folder, tmp_path / "home" / folder, ignore=shutil.ignore_patterns("external")
        )
    monkeypatch.setenv("LAYOUTLAB_HOME", str(tmp_path / "home"))
    monkeypatch.delenv("LAYOUTLAB_DATA", raising=False)
    return tmp_path / "home"


@pytest.fixture(scope="session")
def full_run(tmp_path_factory):
    """One clean `layoutlab reproduce` as on another machine, with the exercises' solutions.

    It has no third-party file, like a reader's first `make`. nbval's run has those that are here.
    """
    import another_machine
    from notebook_tools import prepare

    folder = tmp_path_factory.mktemp("run")
    ignored = shutil.ignore_patterns("external")
    shutil.copytree(ROOT / "data", folder / "home" / "data", ignore=ignored)
    for name in NOTEBOOK_NAMES:
        file = f"notebooks/{name}.ipynb"
        prepare(ROOT / file, folder / "home" / file)
    shutil.copy(ROOT / "notebooks" / "syllabus.md", folder / "home" / "notebooks")
    environment = another_machine.environment(folder / "matplotlib")
    environment["LAYOUTLAB_HOME"] = str(folder / "home")
    environment.pop("LAYOUTLAB_DATA", None)
    done = cli("reproduce", "--out", folder / "build", env=environment)
    assert done.returncode == 0, done.stderr
    assert "contradicted" in done.stdout
    return folder / "build"


@pytest.fixture(scope="module")
def browser():
    names = ("chromium", "chromium-browser", "google-chrome")
    path = os.environ.get("LAYOUTLAB_BROWSER") or next(filter(None, map(shutil.which, names)), None)
    needs(path, "no Chromium on the PATH or in LAYOUTLAB_BROWSER")
    from playwright.sync_api import sync_playwright

    with sync_playwright() as playwright:
        flags = ["--disable-quic", "--disable-gpu"]  # an emulated GPU is slower than none
        yield playwright.chromium.launch(executable_path=path, args=flags)


@pytest.fixture
def page(browser):
    """It may log no error, and ask for nothing but files."""
    page, trouble = browser.new_page(), []
    page.on("console", lambda message: message.type == "error" and trouble.append(message.text))
    page.on("pageerror", trouble.append)
    page.on("requestfailed", lambda request: trouble.append(request.url))
    page.on(
        "request",
        lambda request: request.url.startswith(("file:", "data:")) or trouble.append(request.url),
    )
    yield page
    page.close()
    assert trouble == []
