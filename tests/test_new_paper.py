"""A further paper is its two folders, its data and its notebook, with no edit elsewhere."""

import os
import re
import shutil

import pandas as pd
import pytest

from conftest import ROOT, cli, python, python_path, read

NEW_PAPER = ROOT / "tests" / "new_paper"
pytestmark = [pytest.mark.long, pytest.mark.xdist_group("new paper")]


@pytest.fixture(scope="module")
def checkout(tmp_path_factory):
    """A copy of the compendium with the invented paper in it, after that paper's first run."""
    root = tmp_path_factory.mktemp("checkout")
    for folder in ("lib", "data", "notebooks"):
        shutil.copytree(ROOT / folder, root / folder, ignore=shutil.ignore_patterns("external"))
    added = [file.relative_to(NEW_PAPER) for file in NEW_PAPER.rglob("*") if file.is_file()]
    assert not any((root / file).exists() for file in added), "it would edit a file"
    shutil.copytree(NEW_PAPER, root, dirs_exist_ok=True)
    succeeds(root, "reproduce", "line")
    return root


def within(root):
    return {"cwd": root, "env": os.environ | {"PYTHONPATH": python_path(root / "lib")}}


def succeeds(root, *arguments):
    done = cli(*arguments, **within(root))
    assert done.returncode == 0, done.stderr
    return done.stdout


def test_its_first_run_judges_every_claim(checkout):
    claims = pd.read_csv(checkout / "build" / "claims.csv", dtype=str, keep_default_na=False)
    # By hand: drill-saw-lathe-mill costs 9 + 8 + 6 + 2 × (1 + 1) + 3 × 2.
    assert claims[["computed", "verdict"]].to_numpy().tolist() == [
        ["drill-saw-lathe-mill", "reproduced"],
        ["33", "repaired"],
        ["55", "contradicted"],
        ["", "unverifiable"],
        ["yes", "reproduced"],
    ]


def test_its_report_is_whole_and_says_nothing_of_the_other_papers_copies(checkout):
    report = checkout / "build" / "report"
    assert "Ordering four machines along one line" in read(report / "index.html")
    assert "The cost in the order of the names differs" in read(report / "line.html")
    for page in ("index.html", "line.html"):
        text = read(report / page)
        assert "Persian" not in text
        assert "extracted by machine" not in text
        assert "on purpose" not in text.partition('id="appendix"')[0]
        targets = re.findall(r'(?:href|src)="([^"#:]+)["#]', text)
        assert len(targets) > 3
        assert [target for target in targets if not (report / target).exists()] == []


def test_its_report_counts_what_holds_under_each_reading(checkout):
    text = read(checkout / "build" / "report" / "line.html")
    assert re.findall(r"(†?): (\d) of the (\d) results", text) == [("", "3", "4"), ("†", "2", "4")]


def test_without_its_repair_the_repaired_result_fails(checkout):
    succeeds(checkout, "reproduce", "line", "-p", "as_printed", "true", "--out", "as-printed")
    claims = pd.read_csv(checkout / "as-printed" / "claims.csv", index_col="claim")
    assert claims.at["table2/cost", "computed"] == str(33 - 9 + 90)


def test_the_commands_and_the_other_papers_results_take_it_in(checkout):
    assert "ok          line/greedy: cost 33" in succeeds(checkout, "verify")
    code = """
from layoutlab import notebook
from layoutlab.review import studies
from layoutlab.teaching.course import course

print(*notebook.outcomes()["paper"])
print(*studies.record(["line-readings"]))
course("course")
"""
    done = python("-c", code, **within(checkout))
    assert done.stdout.splitlines()[:2] == [
        "fuzzy cells dynamic rank workshop",
        "line-readings: recorded",
    ], done.stderr
    assert (checkout / "course" / "students" / "07_line.ipynb").exists()
