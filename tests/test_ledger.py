"""Verdicts are derived, and the checks behind them can fail."""

import json

import pytest

from conftest import cli, edit, python
from layoutlab import CheckError
from layoutlab.cli import main
from layoutlab.files import recorded
from layoutlab.kinds import KINDS
from layoutlab.paper import Paper
from layoutlab.review.ledger import Ledger
from layoutlab.review.reproducing import require_verdicts
from layoutlab.review.verdicts import Checked, Printed, load_claims, read_claims, verdict
from layoutlab.review.verifying import verify
from notebook_tools import verdicts_until

pytestmark = pytest.mark.filterwarnings("ignore:FigureCanvasAgg is non-interactive")


@pytest.mark.parametrize(
    ("printed", "computed", "flags", "expected"),
    [
        (Printed("0.87"), 0.8749, (False, False), "reproduced"),
        (Printed("0.87"), 0.8751, (False, False), "contradicted"),
        (Printed("1", "2"), 1.2, (False, False), "contradicted"),
        (Printed("1.4e121"), 1.44e121, (False, False), "reproduced"),
        (Printed("A1"), "A1", (True, False), "repaired"),
        (Printed("7"), 7, (True, True), "calibrated"),
        (Printed("7", sense="min"), Checked(6), (False, False), "improved"),
        (Printed("7", sense="min"), 6, (False, False), "contradicted"),
        (Printed("7", sense="max"), Checked(6), (False, False), "contradicted"),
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


@pytest.mark.parametrize("kind", KINDS)
def test_claims_and_repairs_refer_to_each_other(kind):
    paper = Paper(kind)
    assert paper.claims.index.is_unique
    assert set(paper.claims["repairs"].str.split().explode().dropna()) <= set(paper.repairs.index)
    assert set(paper.claims["parameters"].str.split().explode().dropna()) <= set(
        KINDS[kind].parameters
    )


TAMPERING = {
    "rank": ("alternatives", "A2,3,3", "A2,4,3", "## Beyond", "table6/A2/flexibility"),
    "fuzzy": ("links", "M1,M2,1,5", "M1,M2,3,5", "## The paper's comparison", "chart/M1/M2"),
    "cells": ("parts", "35000,40000", "35000,45000", "The other two cells", "table4/Z3/best Z3"),
    "dynamic": ("flows", "1,D1,D2,90", "1,D1,D2,190", "So the paper's 21", "cost/P1"),
    "workshop": ("figure4", "8,R2", "8,", "## The workshop, on", "table2/with/separation binaries"),
}


@pytest.mark.slow
@pytest.mark.parametrize("kind", KINDS)
def test_changing_one_printed_input_changes_the_ledger(home, kind):
    table, old, new, heading, claim = TAMPERING[kind]
    assert load_claims([kind]).set_index("claim").at[claim, "verdict"] in {"reproduced", "repaired"}
    edit(home / "data" / kind / f"{table}.csv", old, new)
    assert verdicts_until(kind, heading).at[claim, "verdict"] == "contradicted"


@pytest.mark.slow
def test_nbval_goes_red_on_a_changed_input(home):
    edit(home / "data" / "rank" / "alternatives.csv", "A2,3,3", "A2,4,3")
    done = python(
        "-m", "pytest", "--nbval", "--nbval-current-env", "notebooks/04_rank.ipynb", cwd=home
    )
    assert done.returncode == 1
    assert "Cell outputs differ" in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "heading"),
    [
        ("rank", "## Beyond"),
        ("fuzzy", "We can also repeat"),
        ("cells", "## Beyond"),
        ("workshop", "## The workshop, on"),
    ],
)
def test_as_printed_breaks_exactly_what_rests_on_a_correction(kind, heading):
    raw, paper = verdicts_until(kind, heading, as_printed=True), Paper(kind, as_printed=True)
    before = load_claims([kind]).set_index("claim").loc[raw.index]
    holds = before["verdict"].isin(["reproduced", "repaired", "calibrated"])
    corrected = before["repairs"].map(lambda names: not all(map(paper.applies, names.split())))
    broken = holds & (raw["verdict"] == "contradicted")
    assert broken.any()
    assert list(before.index[broken & ~corrected]) == []
    assert list(before.index[holds & corrected & ~broken]) == []


@pytest.mark.slow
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


def test_verify_needs_no_solver_and_says_what_it_skips(home):
    blocked = "import sys; sys.modules.update(dict.fromkeys(['highspy', 'ortools', 'numba']))"
    code = f"{blocked}; from layoutlab.cli import main; sys.exit(main(['verify']))"
    done = python("-c", code, cwd=home)
    assert done.returncode == 0, done.stdout + done.stderr
    assert "not checked dynamic/P17: needs the flows" in done.stdout


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "tamper"),
    [
        ("fuzzy/best", lambda s: s["layout"][0].update(x=7)),
        ("cells/best-z2", lambda s: s["purchases"].pop()),
        ("dynamic/P1", lambda s: s["front"][0]["plan"][2].reverse()),
        ("dynamic/P1", lambda s: s["front"].pop(5)),
        ("dynamic/closest-P17", lambda s: s["front"][0].update(closeness=400)),
        ("workshop/workshop", lambda s: s.update(cost=100, bound=100)),
        ("workshop/workshop", lambda s: s.clear()),
    ],
)
def test_verify_fails_on_a_tampered_solution(home, name, tamper):
    stored = json.loads((file := recorded() / f"{name}.json").read_text("utf-8"))
    tamper(stored["solution"])
    file.write_text(json.dumps(stored))
    assert [text.split(":")[0] for status, text in verify(recorded()) if status == "FAILED"] == [
        name
    ]
    assert main(["verify", str(recorded())]) == 1


def test_verify_fails_on_a_deleted_solution(home):
    (recorded() / "fuzzy" / "best.json").unlink()
    assert main(["verify", str(recorded())]) == 1
