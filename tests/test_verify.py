"""`verify` derives the verdicts again, and notices when a study's inputs have changed."""

import json
import shutil

import pytest

from conftest import ROOT, edit, read
from layoutlab.core.files import recorded
from layoutlab.review import studies
from layoutlab.review.verdicts import VERDICTS, read_claims
from layoutlab.review.verification import verify


def failures(folder, kind):
    return [text for status, text in verify(folder, [kind]) if status == "FAILED"]


def change_row(file, key, name, **values):
    table = read_claims(file)
    for column, value in values.items():
        table.loc[table[key] == name, column] = value
    table.to_csv(file, index=False)


@pytest.fixture
def copy_of(tmp_path):
    return lambda kind, run=None: shutil.copytree((run or recorded()) / kind, tmp_path / kind)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("claim", "verdict"),
    [
        ("design/Z1", "contradicted"),
        ("least-cost", "unresolved"),
        ("lambda/optimum", "calibrated"),
        ("effort/minutes", "unverifiable"),
    ],
)
def test_any_other_label_fails(copy_of, claim, verdict):
    folder = copy_of("cells")
    assert failures(folder.parent, "cells") == []
    for label in set(VERDICTS) - {verdict}:
        change_row(folder / "claims.csv", "claim", claim, verdict=label)
        assert claim in "".join(failures(folder.parent, "cells")), label


def test_a_forged_value_fails_even_with_a_matching_label_and_worksheet(copy_of):
    folder = copy_of("rank")
    claim = "table6/A7/shared_labour"
    forged = {"computed": "0.2", "verdict": "reproduced", "cause": "", "note": ""}
    change_row(folder / "claims.csv", "claim", claim, **forged)
    assert "we derive '0.4'" in "".join(failures(folder.parent, "rank"))
    worksheet = json.loads(read(folder / "worksheet.json"))
    worksheet["values"][claim]["value"] = 0.2
    (folder / "worksheet.json").write_text(json.dumps(worksheet), encoding="utf-8")
    assert "the study of readings has 0.4" in "".join(failures(folder.parent, "rank"))


def test_a_relabelled_conclusion_and_a_deleted_row_fail(copy_of):
    folder = copy_of("rank")
    change_row(folder / "conclusions.csv", "conclusion", "ranking/winner", **{"other data": "yes"})
    assert "ranking/winner: its other data" in "".join(failures(folder.parent, "rank"))
    read_claims(folder / "claims.csv")[1:].to_csv(folder / "claims.csv", index=False)
    assert "a claim is missing" in "".join(failures(folder.parent, "rank"))


def test_a_relabelled_row_of_an_earlier_release_fails_too(copy_of):
    folder = copy_of("cells", ROOT / "tests/released/470959d/run/results")
    unchecked = [text for status, text in verify(folder.parent) if status == "not checked"]
    assert "no worksheet.json" in "".join(unchecked)
    change_row(folder / "claims.csv", "claim", "design/Z1", verdict="reproduced")
    assert "design/Z1 cannot be 'reproduced'" in "".join(failures(folder.parent, "cells"))


@pytest.mark.parametrize(
    ("edits", "stale"),
    [
        ({"alternatives": (",2443", ",1443"), "repairs": (",2443", ",1443")}, True),
        ({"repairs": (",2443,3443", ",2443,3444")}, True),
        ({"repairs": ("alternatives/A5/", "alternatives/A4/")}, True),
        ({"repairs": ("This is the handling cost", "It is the handling cost")}, False),
    ],
)
def test_a_study_goes_stale_when_a_raw_table_or_a_repair_changes(home, edits, stale):
    for table, (old, new) in edits.items():
        edit(home / "data" / "rank" / f"{table}.csv", old, new)
    stored = json.loads(read(studies.stored_at("rank", "readings")))
    assert studies.changed_inputs("rank", "readings", stored) == [
        f"{table}.csv" for table in edits if stale
    ]
    assert bool(failures(recorded(), "rank")) == stale
