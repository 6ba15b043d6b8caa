"""What was written for the release, or stored by it, still works."""

import json
import shutil

import pytest

import layoutlab
from conftest import ROOT, read
from interface import interface
from layoutlab import sweeping
from layoutlab.kinds import KINDS
from layoutlab.review.verdicts import load_claims, scoreboard
from layoutlab.review.verifying import verify
from notebook_tools import run_script

RELEASED = ROOT / "tests" / "released"
RELEASES = {"cfaaca5": RELEASED, "470959d": RELEASED / "470959d"}


def still_callable(old, new):
    """Arguments keep their names, order and defaults, and new ones are optional."""
    if old is None:
        return True
    fixed = [argument for argument in old if not argument.startswith("*")]
    added = set(new) - set(old)
    optional = all("=" in a or (a.startswith("*") and not a.startswith("*,")) for a in added)
    return new[: len(fixed)] == fixed and set(old) <= set(new) and optional


@pytest.mark.parametrize(
    ("new", "expected"),
    [
        (["a", "b=1", "c=2", "*more"], True),
        (["a", "c=2", "b=1"], False),
        (["a", "b=2"], False),
        (["a", "b=1", "*, c"], False),
        (["a"], False),
    ],
)
def test_the_rule_for_arguments(new, expected):
    assert still_callable(["a", "b=1"], new) == expected


@pytest.mark.parametrize("release", RELEASES)
def test_names_arguments_parameters_and_flags_remain(release):
    then, now = json.loads(read(RELEASES[release] / "interface.json")), interface()
    assert [n for n in then if n not in now or not still_callable(then[n], now[n])] == []


@pytest.mark.parametrize("kind", KINDS)
def test_templates_and_results_open_whole(kind):
    package, stored = KINDS[kind].package, json.loads(read(RELEASED / "results" / f"{kind}.json"))
    for name in (kind, f"{kind}.xlsx"):
        problem = layoutlab.read(kind, RELEASED / "templates" / name)
        assert package.check(problem, stored)
    assert layoutlab.Answer(kind, problem, stored).tables
    fresh = layoutlab.solve(kind, problem).json
    assert set(stored) <= set(fresh)
    then, now = package.to_measures(stored), package.to_measures(fresh)
    assert {name: now[name] for name in then} == pytest.approx(then)


@pytest.mark.parametrize(("release", "rows"), [("cfaaca5", 423), ("470959d", 451)])
def test_a_stored_run_opens_and_verifies(release, rows):
    run = RELEASES[release] / "run"
    claims = load_claims(results=run / "results")
    assert scoreboard(claims).loc["all", ["claims", "arithmetic"]].sum() == len(claims) == rows
    statuses = [status for status, _ in verify(run)]
    assert "FAILED" not in statuses
    assert statuses.count("ok") >= 15  # and two more with P17


@pytest.mark.parametrize("kind", KINDS)
def test_a_sweep_store_is_resumed_without_solving(kind, tmp_path, monkeypatch):
    source = RELEASED / "templates" / kind
    if kind == "fuzzy":  # with one factor, so that no weight's last bit enters the key
        tables = layoutlab.example(kind)
        links = tables["links"][["from", "to", "material_flow"]]
        source = {"machines": tables["machines"], "links": links}
    store = shutil.copytree(RELEASED / "sweep", tmp_path / "store")
    monkeypatch.setattr(sweeping, "_run", lambda job: pytest.fail("solved again"))
    (row,) = layoutlab.sweep(kind, {"plant": source}, store=store, workers=1).to_dict("records")
    assert json.loads(read(store / f"{row['run']}.json"))["measures"].items() <= row.items()


SMALLER = {"fuzzy": {"replicates": 2}, "dynamic": {"instances": "P1", "iterations": 20}}


@pytest.mark.slow
@pytest.mark.parametrize("kind", [None, *KINDS])
def test_a_copy_of_a_notebook_runs_to_the_end_after_a_claim_is_added(home, kind, monkeypatch):
    name = KINDS[kind].notebook if kind else "00_overview"
    if kind:
        claims = home / "data" / kind / "claims.csv"
        last = read(claims).splitlines()[-1]
        claims.write_text(f"{read(claims)}added/{last}\n", encoding="utf-8")
    if kind == "cells":  # it solves one MILP a reading, and test_cells.py covers them all
        monkeypatch.setattr(KINDS[kind].package, "READINGS", {"default": ""})
    scope = run_script(RELEASED / "notebooks" / f"{name}.py", **SMALLER.get(kind, {}))
    if kind:
        assert scope["ledger"].close().at[kind, "not judged"] >= 1
    else:
        assert len(scope["findings"])


@pytest.mark.slow
@pytest.mark.xdist_group("readings")
@pytest.mark.parametrize("kind", [None, *KINDS])
def test_a_notebook_of_470959d_runs_to_the_end_and_judges_every_claim(kind):
    name = KINDS[kind].notebook if kind else "00_overview"
    script = RELEASES["470959d"] / "notebooks" / f"{name}.py"
    scope = run_script(script, **SMALLER.get(kind, {}))
    if kind is None:
        assert list(scope["findings"]["paper"]) == list(KINDS)
    elif kind not in SMALLER:
        assert "not judged" not in scope["ledger"].close()
