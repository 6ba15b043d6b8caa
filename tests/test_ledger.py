"""Verdicts are derived, and the checks behind them can fail."""

import json
import shutil

import pandas as pd
import pytest

from conftest import cli, edit, python, shares_solves
from layoutlab import CheckError, InputWarning
from layoutlab.cli import main
from layoutlab.core.files import recorded
from layoutlab.core.paper import Paper
from layoutlab.review.conclusions import questions
from layoutlab.review.grades import key_results
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers import PAPERS
from layoutlab.review.reproduction import require_verdicts
from layoutlab.review.verdicts import (
    FAILING,
    HOLDING,
    ROLES,
    CheckedValue,
    Printed,
    load_claims,
    read_claims,
    scoreboard,
    verdict,
)
from layoutlab.review.verification import verify


@pytest.fixture
def run_alone(home):
    """The recorded run without its studies, which other tests verify."""
    shutil.rmtree(home / "data" / "recorded" / "studies")
    return home


@pytest.mark.parametrize(
    ("printed", "computed", "flags", "expected"),
    [
        (Printed("0.87"), 0.8749, (False, False), "reproduced"),
        (Printed("0.87"), 0.8751, (False, False), "contradicted"),
        (Printed("1", "2"), 1.2, (False, False), "contradicted"),
        (Printed("1.4e121"), 1.44e121, (False, False), "reproduced"),
        (Printed("A1"), "A1", (True, False), "repaired"),
        (Printed("7"), 7, (True, True), "calibrated"),
        (Printed("7", sense="min"), CheckedValue(6), (False, False), "improved"),
        (Printed("7", sense="min"), 6, (False, False), "contradicted"),
        (Printed("7", sense="max"), CheckedValue(6), (False, False), "contradicted"),
        (Printed("7"), float("nan"), (False, False), "contradicted"),
    ],
)
def test_the_rule(printed, computed, flags, expected):
    assert verdict(printed, computed, 0, *flags) == expected


def test_stand_ins_and_other_parameters_earn_nothing():
    assert (
        Ledger("dynamic").judge("cost/P9", 214313, lacking="flows").rows[0]["verdict"]
        == "unverifiable"
    )
    assert Ledger("cells", mu=0.3).judge("least-cost", 295711).rows[0]["verdict"] == "not judged"


def test_a_forgotten_claim_fails_the_default_run():
    claims = load_claims(["rank"])
    claims.loc[0, "verdict"] = "not judged"
    with pytest.raises(CheckError, match="no verdict for table6"):
        require_verdicts(claims, {"rank": {"as_printed": True}})
    require_verdicts(claims, {"rank": {"threshold": 60}})


@pytest.mark.parametrize("kind", PAPERS)
def test_the_files_of_a_paper_refer_to_each_other(kind):
    paper, verdicts = Paper(kind), load_claims([kind])
    claims, review = paper.claims, paper.review
    assert claims.index.is_unique
    assert set(claims["repairs"].str.split().explode().dropna()) <= set(paper.repairs.index)
    assert set(claims["parameters"].str.split().explode().dropna()) <= set(PAPERS[kind].parameters)
    assert all(row["fitted"] in ("", *row["repairs"].split()) for _, row in claims.iterrows())
    assert set(claims["role"]) <= set(ROLES)
    assert set(claims.index[claims["role"] == "conclusion"]) == set(review["conclusions"])
    assert set(paper.repairs.index) <= set(paper.variations["question"])
    for repair, row in paper.repairs.iterrows():
        assert (f"{repair}=printed" in paper.variations.index) == bool(row["printed"])
        assert not row["cell"] or paper.ours[repair] == row["used"]
    assert set(verdicts["cause"][verdicts["verdict"].isin(FAILING)]) == set(review["causes"])
    assert set(review["misprints"]) <= {*paper.repairs.index, *review["causes"]}
    listed = [*review["parts"].values(), *review.get("uncounted", {}).values()]
    in_parts = [c for groups in listed for c in paper.under(*groups)]
    results = claims.index[claims["role"] == "result"]
    assert sorted(c for c in in_parts if c in results) == sorted(results)
    counted = [result.claims for result in key_results(paper, verdicts)]
    assert all(counted)
    quantities = claims.loc[[claim for ids in counted for claim in ids], ["quantity", "printed"]]
    assert not quantities.stack().str.contains(r"seconds|minutes to|a plot").any()
    assert all(settled for _, settled in questions(verdicts))


def test_the_scoreboard_leaves_out_arithmetic_and_counts_a_cause_once():
    rows = [
        ("result", "reproduced", ""),
        ("arithmetic", "reproduced", ""),
        ("arithmetic", "contradicted", "a sum"),
        ("result", "unresolved", "one table"),
        ("result", "contradicted", "one table"),
        ("conclusion", "contradicted", "one table"),
    ]
    board = scoreboard(pd.DataFrame(rows, columns=["role", "verdict", "cause"]).assign(paper="p"))
    counts = {"reproduced": 1, "contradicted": 1, "claims": 4, "arithmetic": 2}
    assert board.loc["p"][board.loc["p"] > 0].to_dict() == counts


TAMPERING = {
    "rank": ("alternatives", "A2,3,3", "A2,4,3", "table6/A2/flexibility"),
    "fuzzy": ("links", "M1,M2,1,5", "M1,M2,3,5", "chart/M1/M2"),
    "cells": ("parts", "35000,40000", "35000,45000", "table4/Z3/best Z3"),
    "dynamic": ("flows", "1,D1,D2,90", "1,D1,D2,190", "cost/P1"),
    "workshop": ("figure4", "8,R2", "8,", "table2/with/separation binaries"),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", PAPERS)
def test_changing_one_printed_input_changes_the_ledger(home, kind, monkeypatch):
    table, old, new, claim = TAMPERING[kind]
    assert load_claims([kind]).set_index("claim").at[claim, "verdict"] in {"reproduced", "repaired"}
    edit(home / "data" / kind / f"{table}.csv", old, new)
    monkeypatch.setattr(Paper, "all_readings", lambda _: [""])  # the stale study is computed anew
    ledger = Ledger(kind)
    ledger.replicate()
    with pytest.warns(InputWarning, match=f"{table}.csv changed"):
        assert ledger.show(claim).rows[0]["verdict"] in {"contradicted", "improved"}


@pytest.mark.long
def test_nbval_goes_red_on_a_changed_input(home):
    edit(home / "data" / "rank" / "alternatives.csv", "A2,3,3", "A2,4,3")
    options = "--exitfirst", "--nbval", "--nbval-current-env"
    done = python("-m", "pytest", *options, "notebooks/04_rank.ipynb", cwd=home)
    assert done.returncode == 1
    assert "Cell outputs differ" in done.stdout


@pytest.mark.slow
@shares_solves
@pytest.mark.parametrize("kind", PAPERS)
def test_as_printed_breaks_only_what_rests_on_a_correction_and_accuses_nobody(kind):
    ledger = Ledger(kind, as_printed=True)
    ledger.replicate()
    raw, before = ledger.rows.set_index("claim"), load_claims([kind]).set_index("claim")
    corrected = before["repairs"].map(
        lambda names: not all(map(ledger.paper.applies, names.split()))
    )
    broken = before["verdict"].isin(HOLDING) & raw["verdict"].isin(FAILING)
    assert set(raw["verdict"][broken]) == {"unresolved"}
    assert list(before.index[broken & ~corrected]) == []
    assert raw["note"][broken].str.contains("Without the repair").all()


@pytest.mark.long
def test_parameters_reach_the_notebook(plant, tmp_path):
    folder = plant("rank")
    edit(folder / "alternatives.csv", "A1", "Mine")
    done = cli(
        "reproduce", "rank", "-p", "threshold", "500", "-p", "own_file", "rank", cwd=tmp_path
    )
    assert done.returncode == 0, done.stderr
    claims = read_claims(tmp_path / "build" / "claims.csv").set_index("claim")["verdict"]
    assert (claims["flows/A1/net"], claims["psi/mean/flexibility"]) == ("not judged", "reproduced")
    assert "Mine ranks first" in (tmp_path / "build" / "report" / "04_rank.html").read_text(
        encoding="utf-8"
    )


@pytest.mark.long
def test_verify_needs_no_solver_and_says_what_it_skips(home):
    blocked = "import sys; sys.modules.update(dict.fromkeys(['highspy', 'ortools', 'numba']))"
    code = f"{blocked}; from layoutlab.cli import main; sys.exit(main(['verify']))"
    done = python("-c", code, cwd=home)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "ok          studies/cells-readings" in done.stdout
    assert "not checked dynamic/cheapest-P17: needs the flows" in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "tamper"),
    [
        ("fuzzy/best", lambda s: s["layout"][0].update(x=7)),
        ("cells/best-z2", lambda s: s["purchases"].pop()),
        ("dynamic/P1", lambda s: s["front"][0]["plan"][2].reverse()),
        ("dynamic/P1", lambda s: s["front"].pop(0)),
        ("dynamic/closest-P17", lambda s: s["front"][0].update(closeness=400)),
        ("workshop/workshop", lambda s: s.update(cost=100, bound=100)),
        ("workshop/workshop", lambda s: s.clear()),
    ],
)
def test_verify_fails_on_a_tampered_solution(run_alone, name, tamper):
    stored = json.loads((file := recorded() / f"{name}.json").read_text("utf-8"))
    tamper(stored["solution"])
    file.write_text(json.dumps(stored))
    assert [text.split(":")[0] for status, text in verify(recorded()) if status == "FAILED"] == [
        name
    ]
    assert main(["verify", str(recorded())]) == 1


def test_verify_fails_on_a_deleted_solution(run_alone):
    (recorded() / "fuzzy" / "published.json").unlink()
    assert main(["verify", str(recorded())]) == 1
