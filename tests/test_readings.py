"""Dependencies are shown, counted claims can fail, and a failure is tried under every reading."""

import json
from dataclasses import replace
from unittest import mock

import numpy as np
import pandas as pd
import pytest

import layoutlab
from conftest import edit, read, shares_solves
from layoutlab import InputError, InputWarning, cells, fuzzy, workshop
from layoutlab.core.paper import Paper
from layoutlab.papers import cells as cells_paper
from layoutlab.papers import fuzzy as fuzzy_paper
from layoutlab.papers import workshop as workshop_paper
from layoutlab.papers.fuzzy import placement
from layoutlab.review import studies
from layoutlab.review.ledger import Ledger
from layoutlab.review.papers import PAPERS, paper_module
from layoutlab.review.readings import Readings
from layoutlab.review.verdicts import Printed, load_claims
from layoutlab.review.verification import verify
from layoutlab.review.worksheet import Worksheet


def worked(kind, **parameters):
    sheet = Worksheet(kind, **parameters)
    sheet.replicate()
    return sheet


def outcomes(sheet):
    """By claim: True if it agrees, else what we get instead, or None if an input is lacking."""
    found = {}
    for claim, (value, slack, lacking) in sheet.values.items():
        printed = Printed.of(sheet.paper.claims.loc[claim])
        found[claim] = (
            None
            if lacking
            else bool(printed.agrees(value, slack)) or printed.format_computed(value)
        )
    return found


def failing(sheet):
    return {claim for claim, outcome in outcomes(sheet).items() if isinstance(outcome, str)}


def counted(paper):
    return set(paper.claims.index[paper.claims["role"] != "arithmetic"])


@pytest.mark.long
@shares_solves
@pytest.mark.parametrize("kind", PAPERS)
def test_taking_a_repair_away_changes_exactly_the_claims_that_list_it(kind):
    """A repair that fills a gap is taken away by each of its other answers."""
    paper, ours, recorded = Paper(kind), outcomes(worked(kind)), studies.across_readings(kind)
    judged = [claim for claim in ours if ours[claim] is not None]
    moved = {repair: set() for repair in paper.repairs.index}
    for reading, question in paper.variations["question"].items():
        sheet = worked(kind, reading=reading)
        other = outcomes(sheet)
        moved.get(question, set()).update(c for c in judged if other[c] != ours[c])
        fresh = {c: sheet.values[c].value for c in judged if other[c] is not None}
        assert fresh == pytest.approx(recorded.loc[reading, list(fresh)].to_dict()), reading
    for repair, claims in moved.items():
        listing = {c for c in judged if repair in paper.claims.at[c, "repairs"].split()}
        assert claims == listing, repair
        assert claims, f"nothing needs {repair}"


def with_printed_values_changed(claims):
    def printed(self, name, original=Paper.printed):
        table = original(self, name)
        if name == "claims":
            chosen = table["claim"].isin(claims)
            numbers = pd.to_numeric(table["printed"], errors="coerce")
            table.loc[chosen & numbers.isna(), "printed"] = "0/0"
            table.loc[chosen & numbers.notna(), "printed"] = (1.05 * numbers + 1).map(str)
        return table

    return mock.patch.object(Paper, "printed", printed)


@shares_solves
@pytest.mark.slow
@pytest.mark.parametrize("kind", PAPERS)
def test_no_computed_value_follows_the_printed_value_that_it_is_compared_with(kind):
    """Some printed values are inputs to other claims, so those are changed one at a time."""
    before = worked(kind)
    others = set(before.values) - before.quoted
    for claims in [others, *({claim} for claim in sorted(before.quoted))]:
        with with_printed_values_changed(claims):
            after = worked(kind)
        # A recorded study stays in use when any of the others changes, so they must move nothing.
        watched = before.values if claims is others else claims
        moved = [c for c in watched if after.values[c].value != before.values[c].value]
        assert moved == []


def scrambled(table, *columns, seed=0):
    """Spoils a printed table: these columns get the values of other rows."""

    def printed(self, name, original=Paper.printed):
        frame = original(self, name)
        for k, column in enumerate(columns if name == table else ()):
            frame[column] = np.random.default_rng([seed, k]).permutation(frame[column])
        return frame

    return mock.patch.object(Paper, "printed", printed)


def changed(table, **columns):
    def printed(self, name, original=Paper.printed):
        return original(self, name).assign(**columns if name == table else {})

    return mock.patch.object(Paper, "printed", printed)


def wrong_model(change):
    build = workshop.published_model
    return mock.patch.object(
        workshop_paper, "published_model", lambda p, signs: build(change(p), signs)
    )


def stacked(problem, order, place=fuzzy.place):
    layout = place(problem, order)
    return replace(layout, corners=0 * layout.corners)


def without_purchases(problem, design, record=cells.design_record):
    return record(problem, design) | {"purchases": []}


FACTORS = ["material_flow", "supervision", "environment", "information"]
CRITERIA = ["flexibility", "environment", "shared_labour", "material_flow", "handling_cost"]
OTHER_P17 = {"least cost": 1, "fewest points": 20, "median points": 25, "most points": 30}
SABOTAGE = {
    "rank": [
        *(scrambled("alternatives", *CRITERIA, seed=seed) for seed in range(6)),
        changed("alternatives", **dict.fromkeys(CRITERIA, tuple("19191919"))),
    ],
    "fuzzy": [
        *(scrambled("judgements", "ratio", seed=seed) for seed in range(4)),
        *(scrambled("links", *FACTORS, seed=seed) for seed in range(3)),
        scrambled("rules", *fuzzy.TERMS),
        mock.patch.object(fuzzy_paper, "selection_order", lambda chart: tuple(range(len(chart)))),
        changed("rules", **dict.fromkeys(fuzzy.TERMS, "E")),
        mock.patch.object(fuzzy_paper, "place", stacked),
        mock.patch.object(fuzzy_paper, "paper_rules", lambda: {"a": np.eye(5), "b": np.eye(9)}),
        mock.patch.object(placement, "ANCHORS", np.roll(placement.ANCHORS, 1) / 2),
    ],
    "cells": [
        scrambled("table6", "cell", seed=1),
        scrambled("table6", "cell", seed=2),
        mock.patch.object(cells_paper, "design_record", without_purchases),
        changed(
            "parts", demand_low="1", demand_high="1", subcontract_low="9", subcontract_high="9"
        ),
    ],
    "dynamic": [
        mock.patch.object(
            paper_module("dynamic", "claims"),
            "load",
            lambda *_: {"result": {"P17": OTHER_P17}, "solutions": {"cheapest-P17": {}}},
        )
    ],
    "workshop": [
        changed("figure4", department=""),
        wrong_model(lambda p: p.only(range(1, len(p.items))) if len(p.items) > 3 else p),
    ],
}


@shares_solves
@pytest.mark.slow
@pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
@pytest.mark.parametrize("kind", PAPERS)
def test_every_counted_claim_can_fail(kind):
    """Under another reading, with a spoilt input, or with a broken method."""
    sheet = worked(kind)
    readings = Readings(sheet.paper, studies.across_readings(kind), sheet.values)
    judged = {claim for claim in counted(sheet.paper) if not sheet.values[claim].lacking}
    safe = {claim for claim in judged if readings.agrees(claim).all()}
    for sabotage in SABOTAGE[kind]:
        with sabotage:
            safe -= failing(worked(kind))
    assert safe == set()


@pytest.mark.parametrize("kind", PAPERS)
def test_the_calibrated_rows_alone_fix_each_fitted_repair(kind):
    """So the rows that are called repaired were not needed for the choice, and test it."""
    paper, sheet = Paper(kind), Ledger(kind)
    verdicts = load_claims([kind]).set_index("claim")["verdict"]
    holding = verdicts.index[verdicts.isin(["repaired", "calibrated"])]
    for reading, repair in paper.variations["question"].items():
        fixing = set(paper.claims.index[paper.claims["fitted"] == repair])
        row = sheet.readings.values.loc[[reading, ""], holding].fillna("lacking")
        moved = set(holding[row.iloc[0] != row.iloc[1]])
        if fixing and moved & counted(paper):
            assert moved & fixing, reading


@pytest.mark.slow
@pytest.mark.parametrize(
    ("knots", "step"), [("flow_peaks", 0.5), ("weight_peaks", 0.02), ("link_starts", 1)]
)
def test_the_calibrated_rows_alone_fix_every_corner_of_the_memberships(knots, step, monkeypatch):
    paper, before, tests = Paper("fuzzy"), failing(worked("fuzzy")), set()
    calibrated = set(paper.claims.index[paper.claims["fitted"] != ""]) & counted(paper)
    for corner in np.r_[np.eye(5)[1:], -np.eye(5)[1:]]:
        moved = tuple(getattr(fuzzy.Shapes(), knots) + step * corner)
        monkeypatch.setitem(paper_module("fuzzy", "claims").SHAPES, "inferred", {knots: moved})
        noticing = failing(worked("fuzzy")) & counted(paper) - before
        assert noticing & calibrated or not noticing, moved
        tests |= noticing - calibrated
    assert tests


@pytest.mark.parametrize(
    ("values", "excuse"),
    [
        ({"": 1, "u-v=printed": 295711}, "each cell buys its own machine, as equation 8 says"),
        ({"": 300_000, "time-m4-p8=0.5": 200_000}, "runs from 200000 to 300000."),
        ({"": 300_000, "u-v=printed": 200_000}, ""),  # no value lies between two choices
        ({"": 300_000, "time-m4-p8=0.5": 299_000, "u-v=printed": {"illustration": 295711}}, ""),
        ({"": 1, "mge=no-voids": 295711}, ""),  # the paper speaks against this reading
        ({"": None}, "No other reading"),
    ],
)
def test_what_excuses_a_miss(values, excuse):
    table = pd.DataFrame({"least-cost": pd.Series(values, dtype=object)})
    found = Readings(Paper("cells"), table, {}).excuse("least-cost")
    assert excuse in found and bool(found) == bool(excuse)


def test_a_remark_under_a_table_points_to_its_rows():
    ledger = Ledger("cells")
    lines = repr(ledger.judge("design", {"Z1": 409324, "Z3": 267250})).splitlines()
    agreeing, failing_row = lines[2:4]
    (remark,) = (line for line in lines if "It fails under all" in line)
    assert remark[0] in failing_row and remark[0] not in agreeing


def test_the_cells_papers_lambda_is_never_called_contradicted():
    ledger = Ledger("cells")
    assert ledger.judge("lambda/optimum", 0.7075).rows[0]["verdict"] == "unresolved"
    assert ledger.judge("design/Z3", 267250).rows[0]["verdict"] == "contradicted"
    assert ledger.judge("rival-sums/v", 13).rows[0]["verdict"] == "unresolved"  # by our copy


@pytest.mark.parametrize(
    ("reading", "expected"),
    [("", (0.764085, 409324.4, 246500)), ("u-v=printed", (0.707538, 436556.5, 246500))],
)
def test_both_ways_round_of_u_and_v(reading, expected):
    values = worked("cells", reading=reading).values
    found = [values[claim].value for claim in ("lambda/optimum", "objectives/Z1", "objectives/Z3")]
    assert found == pytest.approx(expected)


def test_a_reading_reaches_the_problem_and_the_verdicts():
    ledger = Ledger("rank", reading=" threshold = 120 ")
    assert ledger.replicate().criteria[-1].p == 120
    row = ledger.rows.set_index("claim").loc["flows/A1/plus"]
    assert (row["verdict"], row["cause"]) == ("unresolved", "this run's reading")


@pytest.mark.parametrize(
    ("reading", "message"),
    [
        ("treshold=5", "did you mean 'threshold'"),
        ("threshold=1e9", "from 0.01 to 3000"),
        ("threshold", "from 0.01 to 3000"),
        ("rounded-weights=unround", "did you mean 'unrounded'"),
    ],
)
def test_a_wrong_reading_is_named(reading, message):
    with pytest.raises(InputError, match=message):
        Ledger("rank", reading=reading)


def test_the_three_flow_factors_share_their_rules():
    """With the repair in one table alone, a personnel flow of 6 rated below one of 4."""
    tables = layoutlab.example("fuzzy")
    links = pd.DataFrame({"from": "M1", "to": ["M2", "M3"], "personnel_flow": [4, 6]})
    problem = layoutlab.read("fuzzy", {"machines": tables["machines"], "links": links})
    ratings = fuzzy.factor_ratings(replace(problem, weights=0 * problem.weights + 0.05))
    assert ratings[0, 1:3, 0] == pytest.approx([7 / 3, 10 / 3])


def test_exchanging_the_points_of_m5_alone_is_the_same_repair():
    repaired = fuzzy.example()
    pickups, dropoffs = repaired.dropoffs.copy(), repaired.pickups.copy()  # as in our copy
    pickups[4], dropoffs[4] = repaired.pickups[4], repaired.dropoffs[4]
    for problem in (repaired, replace(repaired, pickups=pickups, dropoffs=dropoffs)):
        ends = fuzzy.tie_outcomes(problem, (3, 0, 1, 4, 2))
        assert {(one.flow_cost, one.dead_space) for one in ends} == {
            (f, 2124) for f in (3819, 3825, 3873)
        }


def test_the_control_gets_as_many_different_tries_as_the_fuzzy_settings():
    orders = fuzzy.experiment(2, sizes=[8]).pivot(
        index="instance", columns="method", values="orders"
    )
    assert orders["as many random orders"].equals(orders["best of 30 fuzzy settings"])
    assert (orders["as many random orders"] < orders["best of 30 random orders"]).all()


def test_a_study_notices_a_changed_input_but_not_changed_prose(home):
    folder = home / "data" / "rank"
    edit(folder / "repairs.csv", "It does not mention", "It never mentions")
    assert "FAILED" not in dict(verify(home / "data/recorded", ["rank"]))
    edit(folder / "alternatives.csv", "A2,3,3", "A2,4,3")
    failed = [
        text for status, text in verify(home / "data/recorded", ["rank"]) if status == "FAILED"
    ]
    assert "studies/rank-readings: alternatives.csv changed" in "".join(failed)
    with pytest.warns(InputWarning, match="make studies"):
        assert studies.across_readings("rank").at["", "table6/A2/flexibility"] == 1
    with pytest.warns(InputWarning), pytest.raises(InputError, match="needs the third-party"):
        studies.load("rank", "tables")
    assert list(studies.record(["rank-readings"])) == ["rank-readings: recorded"]
    assert (
        studies.changed_inputs(
            "rank", "readings", json.loads(read(studies.stored_at("rank", "readings")))
        )
        == []
    )


def test_a_study_notices_a_changed_third_party_file(third_party, tmp_path, monkeypatch):
    name = "rank/yang_kuo_2003.csv"
    (tmp_path / "rank").mkdir()
    (tmp_path / name).write_text(read(third_party(name)).replace("185.95", "185.96"), "utf-8")
    monkeypatch.setenv("LAYOUTLAB_DATA", str(tmp_path))
    stored = json.loads(read(studies.stored_at("rank", "tables")))
    assert studies.changed_inputs("rank", "tables", stored) == [name]


@pytest.mark.parametrize(
    "tamper",
    [
        lambda study: study["result"][""].update({"layout/flow_cost": 3818}),
        lambda study: study["solutions"]["published under our reading"]["solution"]["layout"].pop(),
    ],
)
def test_verify_fails_on_a_tampered_study(home, tamper):
    study = json.loads(read(file := studies.stored_at("fuzzy", "readings")))
    tamper(study)
    file.write_text(json.dumps(study), encoding="utf-8")
    failed = [
        text for status, text in verify(home / "data/recorded", ["fuzzy"]) if status == "FAILED"
    ]
    assert [text.split(":")[0] for text in failed] == ["studies/fuzzy-readings"]


def test_solutions_of_third_party_instances_verify(third_party):
    kinds = ["fuzzy", "dynamic", "rank"]
    third_party(
        *(file for kind in kinds for s in studies.studies(kind).values() for file in s.files)
    )
    findings = verify(studies.recorded(), kinds)
    assert [text for status, text in findings if status == "FAILED"] == []
    ok = [text for status, text in findings if status == "ok" and text.startswith("studies/")]
    assert len(ok) == sum(len(studies.studies(kind)) for kind in kinds)
    assert "third-party" not in "".join(ok)
