"""The papers' code runs alone, and loads the same examples as our reader of sheets."""

import dataclasses
import json
import re
import shutil
from importlib import import_module

import numpy as np
import pytest

import layoutlab
from conftest import ROOT, python, read

LIB = ROOT / "lib" / "layoutlab"

ALONE = """
import json, pkgutil, sys
from importlib import import_module

import layoutlab.papers

for found in pkgutil.walk_packages(layoutlab.papers.__path__, "layoutlab.papers."):
    import_module(found.name)

measures = {}
for kind in sys.argv[1:]:
    paper = import_module(f"layoutlab.papers.{kind}")
    problem = paper.example()
    # HiGHS needs over a minute to prove the workshop's optimum, which test_workshop.py proves.
    options = {"at_least": 183.5} if kind == "workshop" else {}
    record = paper.to_record(problem, paper.solve_published(problem, **options))
    measures[kind] = paper.check(problem, record)
    assert paper.draw(problem, record).axes
print(json.dumps({"measures": measures, "file": layoutlab.__file__}))
"""
KINDS = ("fuzzy", "cells", "dynamic", "rank", "workshop")


@pytest.mark.long
def test_every_method_runs_on_its_example_where_nothing_else_of_lib_exists(tmp_path, monkeypatch):
    for part in ("papers", "floor", "core"):
        shutil.copytree(LIB / part, tmp_path / "layoutlab" / part)
    shutil.copy(LIB / "__init__.py", tmp_path / "layoutlab")
    monkeypatch.setenv("LAYOUTLAB_HOME", str(ROOT))
    monkeypatch.setenv("MPLBACKEND", "agg")
    done = python("-c", ALONE, *KINDS, cwd=tmp_path)
    assert done.returncode == 0, done.stderr
    output = json.loads(done.stdout)
    assert output["file"].startswith(str(tmp_path))
    measures = output["measures"]
    assert measures["fuzzy"]["flow_cost"] == 3819  # as printed
    assert measures["rank"]["net"] == pytest.approx(0.85, abs=0.005)  # as printed
    assert measures["workshop"]["cost"] == 183.5
    ours = layoutlab.solve("cells", layoutlab.example("cells")).json["ideal"]  # by enumeration
    assert {name: measures["cells"][f"ideal_{name}"] for name in ours} == pytest.approx(ours)
    assert measures["dynamic"]["cost"] == 106419  # the known optimum of P1


@pytest.mark.parametrize("kind", KINDS)
def test_an_example_is_what_the_reader_makes_of_its_tables(kind):
    paper = import_module(f"layoutlab.papers.{kind}")
    loaded = dataclasses.asdict(paper.example())
    from_reader = dataclasses.asdict(layoutlab.read(kind, paper.example_tables()))
    if kind == "fuzzy":  # the example has the printed weights, and not those of its judgements
        np.testing.assert_allclose(loaded.pop("weights"), from_reader.pop("weights"), atol=0.05)
    np.testing.assert_equal(loaded, from_reader)


def test_the_readme_says_how_long_the_papers_code_is():
    lines = sum(len(read(file).splitlines()) for kind in KINDS for file in files_of(kind))
    stated = re.search(r"`papers/`[^.]*?([\d,]+) lines", read(ROOT / "README.md"))[1]
    assert int(stated.replace(",", "")) == pytest.approx(lines, rel=0.05)


def files_of(kind):
    return (LIB / "papers" / kind).rglob("*.py")
