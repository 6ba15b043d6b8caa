"""`layoutlab review`: the verdicts on anyone's manuscript."""

import json
import math
from collections import Counter
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

import layoutlab
from benchmarks import invented_manuscripts as invented
from benchmarks import reviews
from conftest import ROOT, read, shares_solves, tables_of
from layoutlab.notebook import load_claims
from layoutlab.review.manuscript.appraisers.plans import gilmore_lawler_bound

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")
RELEASE = ROOT / "tests" / "released" / "53d002b"
CLAIM_COLUMNS = ("claim", "where", "quantity", "printed", "solution", "best", "instance")


def manuscript(kind, tables, *claims):
    """Each claim is its quantity and its printed value, and perhaps the columns after those."""
    rows = [
        [f"c{number}", "Table 1", *claim, "", "", ""][:7] for number, claim in enumerate(claims)
    ]
    return tables | {
        "paper": invented.table([("kind", kind), ("title", "A test")], "key", "value"),
        "claims": invented.table(rows, *CLAIM_COLUMNS),
    }


def review(kind, tables, *claims, **options):
    return layoutlab.review_paper(manuscript(kind, tables, *claims), progress=False, **options)


def judged(kind, tables, *claims, **options):
    """The verdict and the note of the last claim."""
    row = review(kind, tables, *claims, **options).claims.iloc[len(claims) - 1]
    return row["verdict"], row["note"]


# Six departments on a grid of 2 × 3, with a symmetric chart.
FLOWS = invented.random_flows(np.random.default_rng(1), "123456", is_symmetric=True) * 7
POINTS = [divmod(location, 3) for location in range(6)]
GRID = {
    "flows": invented.flow_list("123456", FLOWS),
    "departments": invented.table("123456", "name"),
    **tables_of(settings="key,value|rows,2|columns,3"),
}


def grid_cost(layout, distance=invented.rectilinear):
    places = [POINTS[layout.index(department)] for department in range(6)]
    return invented.handling(FLOWS, places, places, distance)


LAYOUTS = sorted(permutations(range(6)), key=grid_cost)
OPTIMUM = grid_cost(LAYOUTS[0])
POOR = LAYOUTS[400]


def with_plan(layout):
    columns = [f"location_{number}" for number in range(1, 7)]
    return GRID | {"shown": invented.table([np.add(layout, 1)], *columns)}


@pytest.mark.long
@pytest.mark.parametrize("first", range(0, 240, 60))
def test_invented_manuscripts(first):
    """Half are right. The others have one slip, which the layout's rounding may hide."""
    outcomes = Counter()
    for made in map(invented.invent, range(first, first + 60)):
        is_digit = made.slip in invented.DIGIT_SLIPS
        outcomes["digit" if is_digit else bool(made.slip), reviews.outcome_of(made)] += 1
    assert outcomes.pop((False, "passed")) == 30
    assert set(outcomes) <= {(True, "named"), ("digit", "named"), ("digit", "passed")}
    assert outcomes["digit", "named"] > outcomes["digit", "passed"]


def test_the_chance_of_a_match_is_how_often_unrelated_values_match():
    """The window of the claim below is from 0.2 to 1.8 times the true cost."""
    cost = grid_cost(POOR)
    digits = str(cost)
    slipped = int(f"{int(digits[0]) - 2}{digits[1:]}")
    _, note = judged("dynamic", with_plan(POOR), ("cost", slipped, "shown"))
    stated = 1 / int(note.split("1 time in ")[1].split(".")[0])

    reach = 2 * (cost - slipped)
    wrong = np.arange(cost - reach, cost + reach)
    one_slip_away = [
        sum(a != b for a, b in zip(str(value), digits)) == 1 and len(str(value)) == len(digits)
        for value in wrong
    ]
    assert np.mean(one_slip_away) <= stated <= 2.5 * np.mean(one_slip_away)


def test_an_unexplained_value_is_contradicted():
    verdict, note = judged("dynamic", with_plan(POOR), ("cost", grid_cost(POOR) + 1111, "shown"))
    assert verdict == "contradicted"
    assert f"We get {grid_cost(POOR):,}" in note


def test_two_conventions_at_once():
    cost = grid_cost(POOR, math.dist) / 2
    verdict, note = judged("dynamic", with_plan(POOR), ("cost", f"{cost:.2f}", "shown"))
    assert verdict == "unresolved"
    assert "counted once" in note and "Euclidean" in note


def test_a_slip_on_top_of_the_manuscripts_convention():
    tables = with_plan(POOR) | {
        name: with_plan(LAYOUTS[n])["shown"] for name, n in [("b", 9), ("c", 99)]
    }
    claims = [("cost", grid_cost(LAYOUTS[n]) // 2, name) for name, n in [("b", 9), ("c", 99)]]
    slipped = ("cost", grid_cost(POOR) // 2 + 2000, "shown")
    verdict, note = judged("dynamic", tables, *claims, slipped)
    assert verdict == "unresolved"
    assert "counted once" in note and "one digit is wrong" in note


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda layout: [layout[1], layout[0], *layout[2:]], "are swapped"),
        (lambda layout: [layout[1], *layout[1:]], "one entry is wrong"),
        (lambda layout: [8, *layout[1:]], "one entry is wrong"),
    ],
)
def test_a_misprinted_permutation(change, words):
    verdict, note = judged("dynamic", with_plan(change(POOR)), ("cost", grid_cost(POOR), "shown"))
    assert (verdict, words in note) == ("unresolved", True)


def test_a_repeated_department_that_no_slip_explains():
    tables = with_plan([POOR[1], *POOR[1:]])
    assert judged("dynamic", tables, ("cost", 1234, "shown"))[0] == "contradicted"


@pytest.mark.parametrize(
    ("printed", "best", "verdict", "words"),
    [
        (OPTIMUM, "yes", "reproduced", "It is optimal"),
        (OPTIMUM + 14, "yes", "improved", f"{OPTIMUM:,}"),
        (OPTIMUM + 14, "no", "unverifiable", "no plan"),
        (OPTIMUM - 1, "no", "contradicted", "cannot be below"),
        (OPTIMUM - 1, "yes", "contradicted", "cannot be below"),
        (OPTIMUM // 4, "no", "contradicted", "cannot be below"),
        (OPTIMUM // 2, "yes", "unresolved", "counted once"),
        (OPTIMUM // 2 + 20, "no", "unresolved", "counted once"),
        (OPTIMUM * 2, "yes", "unresolved", "both directions"),
        (round(OPTIMUM, -1), "yes", "unresolved", "fewer digits"),
        (
            f"{min(grid_cost(layout, math.dist) for layout in LAYOUTS):.1f}",
            "yes",
            "unresolved",
            "Euclidean",
        ),
    ],
)
def test_a_value_without_a_solution(printed, best, verdict, words):
    found, note = judged("dynamic", GRID, ("cost", printed, "", best))
    assert (found, words in note) == (verdict, True), note


def test_a_better_solution_is_attached_and_passes_the_check():
    result = review("dynamic", with_plan(POOR), ("cost", grid_cost(POOR), "shown", "yes"))
    row = result.claims.iloc[0]
    assert (row["verdict"], row["computed"]) == ("improved", str(OPTIMUM))
    better = result.better[row["evidence"]]
    assert layoutlab.check("dynamic", GRID, better).objectives["cost"] == OPTIMUM
    assert (
        judged("dynamic", with_plan(POOR), ("cost", grid_cost(POOR), "shown", "yes"), search=False)[
            0
        ]
        == "reproduced"
    )


def test_under_another_convention_the_solutions_are_compared_in_its_terms():
    halved = ("cost", grid_cost(POOR) // 2, "shown", "yes")
    verdict, note = judged("dynamic", with_plan(POOR), halved)
    assert verdict == "unresolved"
    assert f"better than the printed one, with {OPTIMUM // 2}" in note
    optimal = review("dynamic", with_plan(LAYOUTS[0]), ("cost", OPTIMUM // 2, "shown", "yes"))
    assert optimal.better == {}


def test_one_convention_in_the_manuscript_casts_doubt_on_our_bound():
    euclidean = ("cost", f"{grid_cost(POOR, math.dist):.1f}", "shown")
    assert judged("dynamic", with_plan(POOR), euclidean, ("cost", OPTIMUM - 50))[0] == "unresolved"


@pytest.mark.parametrize("seed", range(6))
def test_the_bound_of_gilmore_and_lawler_is_one(seed):
    rng = np.random.default_rng(seed)
    flows = rng.integers(-3, 20, (4, 4))
    distance = rng.integers(0, 9, (5, 5))
    least = min(
        (flows * distance[np.ix_(places, places)]).sum() for places in permutations(range(5), 4)
    )
    assert least / 3 < gilmore_lawler_bound(flows, distance) <= least


def test_the_parts_of_a_cost_over_several_periods():
    flows = pd.concat([GRID["flows"].assign(period=period) for period in (1, 2)])
    tables = GRID | {"flows": flows, "departments": GRID["departments"].assign(shift_cost=317)}
    swapped = (POOR[1], POOR[0], *POOR[2:])
    tables["shown"] = pd.concat([with_plan(layout)["shown"] for layout in (POOR, swapped)])
    parts = {"handling/2": grid_cost(swapped), "rearrangement": 634}
    parts["handling"] = grid_cost(POOR) + grid_cost(swapped)
    for quantity, value in parts.items():
        assert judged("dynamic", tables, (quantity, value, "shown"))[0] == "reproduced"
        assert judged("dynamic", tables, ("cost", value, "shown"))[0] == "unresolved"


def test_a_guessed_grid_accuses_nobody():
    tables = {name: table for name, table in with_plan(POOR).items() if name != "settings"}
    assert judged("dynamic", tables, ("cost", grid_cost(POOR) + 1111, "shown"))[0] == "unresolved"
    assert judged("dynamic", tables, ("cost", OPTIMUM - 111))[0] == "unresolved"


# Block layouts

BLOCKS = tables_of(
    departments="name,area|a,20|b,15|c,25|d,60",
    flows="from,to,flow|a,b,120|b,c,60|a,d,30",
    settings="key,value|floor_length,12|floor_width,10|max_aspect,4",
)
PLACES = np.array([(0, 0, 6, 10 / 3), (0, 10 / 3, 6, 2.5), (0, 35 / 6, 6, 25 / 6), (6, 0, 6, 10)])
BLOCK_COST = f"{120 * 35 / 12 + 60 * 40 / 12 + 30 * (6 + 10 / 3):.1f}"


def with_layout(places, problem=BLOCKS, decimals=2):
    rows = [(name, *place) for name, place in zip("abcd", places)]
    return problem | {"shown": invented.printed(rows, decimals, "x", "y", "length", "width")}


@pytest.mark.parametrize(
    ("places", "verdict", "words"),
    [
        (PLACES, "reproduced", "allows"),
        (PLACES[:, [1, 0, 3, 2]], "reproduced", "allows"),
        (PLACES[:, [0, 1, 3, 2]], "unresolved", "the length runs along y"),
        (PLACES + np.hstack([PLACES[:, 2:] / 2, np.zeros((4, 2))]), "unresolved", "the centres"),
        (PLACES - [3, 2, 0, 0], "unresolved", "not measured from the floor's corner"),
        (PLACES * [1, 1, 0.99, 1], "unresolved", "the areas need to hold only"),
        (np.floor(PLACES * 100) / 100, "unresolved", "cut off"),
        (np.where(PLACES == 35 / 6, 3.58 + 5 / 4, PLACES), "unresolved", "the y of c is 5.83"),
        (np.where(PLACES == 35 / 6, 1.27, PLACES), "contradicted", "not feasible"),
    ],
)
def test_what_a_layouts_table_may_mean(places, verdict, words):
    found, note = judged("blocks", with_layout(places), ("cost", BLOCK_COST, "shown"))
    assert (found, words in note) == (verdict, True), note


def test_an_infeasible_layout_fails_even_if_its_cost_is_right():
    overlapping = np.where(PLACES == 35 / 6, 4.83, PLACES)
    cost = f"{float(BLOCK_COST) - 60:.1f}"
    verdict, note = judged("blocks", with_layout(overlapping), ("cost", cost, "shown"))
    assert verdict == "contradicted"
    assert "does belong to it" in note and "off by 1" in note


def test_a_layout_that_no_claim_names_is_still_checked():
    tables = with_layout(PLACES) | {"other": with_layout(PLACES * [1, 0, 1, 1])["shown"]}
    rows = review("blocks", tables, ("cost", BLOCK_COST, "shown")).claims.set_index("claim")
    assert rows["verdict"].to_dict() == {"c0": "reproduced", "other/feasible": "contradicted"}


def test_our_default_floor_and_shapes_are_not_the_papers_rules():
    problem = {name: BLOCKS[name] for name in ("departments", "flows")}
    thin = [(0, 0, 20, 1), (0, 1, 15, 1), (0, 2, 25, 1), (0, 3, 60, 1)]
    cost = 120 * 3.5 + 60 * 6 + 30 * 23
    assert judged("blocks", with_layout(thin, problem), ("cost", cost, "shown"))[0] == "reproduced"
    assert judged("blocks", with_layout(thin), ("cost", cost, "shown"))[0] == "contradicted"


def test_two_values_for_one_layout_cannot_both_be_right():
    claims = [("cost", "829.8", "shown"), ("cost", "830", "shown"), ("cost", "830.9", "shown")]
    rows = review("blocks", with_layout(PLACES), *claims).claims
    assert list(rows["verdict"]) == ["reproduced", "reproduced", "unresolved"]


@shares_solves
def test_without_a_floor_we_beat_a_layout_only_within_its_own_outline():
    problem = tables_of(departments="name,area|a,4|b,4|c,4|d,4", flows="from,to,flow|a,d,9|b,c,1")
    in_a_row = [(2 * index, 0, 2, 2) for index in range(4)]
    result = review("blocks", with_layout(in_a_row, problem), ("cost", 56, "shown", "yes"))
    assert list(result.claims["verdict"]) == ["improved"]
    ours = result.better["better-1"]["layout"]
    assert ours[["length", "width"]].to_numpy() == pytest.approx(2, rel=1e-3)
    assert ours["y"].max() < 0.001
    assert judged("blocks", problem, ("cost", 56, "", "yes"))[0] == "unresolved"


@shares_solves
def test_a_heuristics_miss_proves_nothing():
    claims = [("cost", "480.0", "", "yes"), ("cost", "90.0", "", "yes")]
    rows = review("blocks", BLOCKS, *claims, time_limit=1).claims
    assert list(rows["verdict"]) == ["unverifiable", "contradicted"]


def test_a_layout_without_its_turns_accuses_nobody():
    tables = tables_of(
        facilities="name,length,width|a,4,1|b,4,1",
        weights="a,b,weight|a,b,100",
        settings="key,value|floor_length,4|floor_width,4",
        shown="name,x,y|a,0,0|b,1,0",
    )
    assert judged("workshop", tables, ("cost", 100, "shown"))[0] == "unresolved"
    for turned, verdict in (("yes", "reproduced"), ("no", "contradicted")):
        tables["shown"]["turned"] = turned
        assert judged("workshop", tables, ("cost", 100, "shown"))[0] == verdict


def test_rounded_sides_do_not_tell_which_way_a_machine_faces():
    draft = invented.fuzzy(np.random.default_rng(3))
    shown = draft.tables["shown"]
    sizes = draft.tables["machines"][["length", "width"]].to_numpy().round(1)
    is_upright = (shown.pop("rotation") % 180 == 0).to_numpy()
    shown[["length", "width"]] = np.where(is_upright[:, None], sizes, sizes[:, ::-1])
    claim = ("flow_cost", f"{draft.values['']['flow_cost'] * 1.37:.2f}", "shown")
    verdict, note = judged("fuzzy", draft.tables, claim)
    assert (verdict, "how each item is turned" in note) == ("unresolved", True)


# Every kind


@pytest.mark.slow
@pytest.mark.parametrize("kind", ["fuzzy", "cells", "dynamic", "workshop", "blocks", "plant"])
def test_a_stored_answer_of_each_kind(kind):
    """Its values hold, a wrong one does not, and the report's calculation adds up to them."""
    source = RELEASE / "templates" / f"{kind}.xlsx"
    problem = layoutlab.read(kind, source)
    record = json.loads(read(RELEASE / "results" / f"{kind}.json"))
    tables = pd.read_excel(source, sheet_name=None)
    if kind == "dynamic":
        record["front"] = record["front"][:1]
    if "layout" in record:
        solution = {"shown": pd.DataFrame(record["layout"]).iloc[:, :5].round(3)}
    if kind in ("fuzzy", "cells", "dynamic"):
        answer_tables = layoutlab.Answer(kind, problem, record).tables
        main = {"fuzzy": "layout", "cells": "cells", "dynamic": "plans"}[kind]
        solution = {"shown": answer_tables[main]}
    if kind == "cells":
        solution |= {f"shown {name}": answer_tables[name] for name in ("remedies", "purchases")}

    objectives = layoutlab.check(kind, problem, record).objectives
    claims = [(name, f"{value:.2f}", "shown") for name, value in objectives.items()]
    cost_name, cost = next(iter(objectives.items()))
    result = review(kind, tables | solution, *claims, (cost_name, f"{cost * 1.37:.2f}", "shown"))
    *right, wrong = result.claims["verdict"]
    assert set(right) == {"reproduced"}
    assert wrong == ("unresolved" if kind == "plant" else "contradicted")
    sums = [
        text.split(".</p>")[0].replace(",", "") for text in result.html.split("The sum is ")[1:]
    ]
    assert pytest.approx(cost, rel=1e-3) in map(float, sums)
    assert list(result.claims) == list(load_claims())


@pytest.mark.slow
@pytest.mark.parametrize(
    ("kind", "quantity", "printed"),
    [
        ("fuzzy", "flow_cost", "3819.7"),
        ("cells", "utilisation", "1234.5"),
        ("dynamic", "cost", "130123"),
        ("workshop", "cost", "250.7"),
    ],
)
def test_each_solver_supplies_a_better_solution_that_check_accepts(kind, quantity, printed):
    tables = layoutlab.example(kind)
    result = review(kind, tables, (quantity, printed, "", "yes"), time_limit=5)
    row = result.claims.iloc[0]
    checked = layoutlab.check(kind, tables, result.better[row["evidence"]])
    assert (row["verdict"], checked.feasible) == ("improved", True)
    assert checked.objectives[quantity] == pytest.approx(float(row["computed"]), abs=0.1)
    assert "Better solutions" in result.html


MATRIX = tables_of(
    operations="machine,part|M1,P1|M1,P2|M2,P1|M2,P2|M3,P3|M4,P3|M4,P4|M3,P4|M5,P5|M1,P4",
    shown="cell,name|1,M1|1,M2|1,P1|1,P2|2,M3|2,M4|2,M5|2,P3|2,P4|2,P5",
)


@pytest.mark.parametrize("printed", ["0.6429", "64.29", "64.29%", "64.3 %"])
def test_an_efficacy_may_be_in_per_cent(printed):
    assert judged("cells", MATRIX, ("efficacy", printed, "shown"))[0] == "reproduced"


@pytest.mark.slow
def test_a_cell_with_one_machine_does_not_beat_a_paper_that_has_none():
    claim = ("efficacy", "0.6429", "shown", "yes")
    assert layoutlab.solve("cells", {"operations": MATRIX["operations"]}).json["efficacy"] == 0.9
    assert judged("cells", MATRIX, claim)[0] == "reproduced"
    allowed = MATRIX | tables_of(settings="key,value|min_machines,1|min_parts,1")
    assert judged("cells", allowed, claim)[0] == "improved"


RANKING = tables_of(
    alternatives="name,price,speed,size|x,30,7,5|y,20,4,9|z,45,9,2|w,25,5,1",
    criteria="name,direction,weight|price,min,0.45|speed,max,0.35|size,max,0.20",
)
NET = {"x": "0.0333", "y": "0.3000", "z": "-0.1667", "w": "-0.1667"}


def test_a_printed_ranking_becomes_claims_and_ties_may_be_numbered_either_way():
    shown = invented.table(zip(NET, NET.values(), (2, 1, 3, 4)), "name", "net", "rank")
    result = review("rank", RANKING | {"Table 5": shown}, ("weight/price", "45%"))
    assert Counter(result.claims["verdict"]) == {"reproduced": 9}
    assert "pair by pair" in result.html
    wrong_order = shown.assign(rank=[1, 2, 3, 4])
    rows = review("rank", RANKING | {"Table 5": wrong_order}).claims
    assert Counter(rows["verdict"]) == {"reproduced": 6, "contradicted": 2}


def test_rounded_weights_do_not_excuse_one_value_among_exact_ones():
    off = ("net/x", "0.0363")
    assert judged("rank", RANKING, off)[0] == "reproduced"
    exact = [(f"net/{name}", NET[name]) for name in "yzw"]
    verdict, note = judged("rank", RANKING, *exact, off)
    assert (verdict, "one digit is wrong" in note) == ("unresolved", True)


def test_chance_matches_do_not_explain_a_table_that_differs_throughout():
    values = np.random.default_rng(0).uniform(0, 0.7, (4, 3)).round(3)
    shown = invented.table(zip(NET, *values.T), "name", "Φ+", "Phi-", "Φ")
    result = review("rank", RANKING | {"Table 5": shown})
    assert Counter(result.claims["verdict"]) == {"unresolved": 12}
    assert len(result.questions) == 1
    assert "fits if" not in result.html


def test_the_report_says_which_columns_went_untested():
    shown = invented.table(zip(NET, NET.values(), "abcd"), "name", "net", "score")
    assert (
        "not tested: column &#x27;score&#x27; of T" in review("rank", RANKING | {"T": shown}).html
    )


# Public data


def test_a_table_of_results_on_catalogue_instances(third_party):
    third_party("qaplib/nug12.dat", "qaplib/nug15.dat", "qaplib/sko42.dat", "blocks/O7.txt")
    table = {
        ("578", "yes", "nug12"): "reproduced",
        ("570", "no", "nug12"): "contradicted",
        ("289", "yes", "nug12"): "unresolved",
        ("1160", "no", "NUG15"): "unverifiable",
        ("1160", "yes", "nug15"): "unresolved",
        ("15700", "yes", "sko42"): "unverifiable",
        ("3000", "no", "sko42"): "contradicted",
    }
    claims = [("cost", printed, "", best, name) for printed, best, name in table]
    assert list(review("dynamic", {}, *claims, search=False).claims["verdict"]) == [*table.values()]
    claims = [("cost", printed, "", "no", "O7") for printed in ("131.58", "125.00")]
    verdicts = review("blocks", {}, *claims, search=False).claims["verdict"]
    assert list(verdicts) == ["unresolved", "contradicted"]


def test_an_instance_with_our_own_floor_accuses_nobody(third_party):
    third_party("floors/areas/P6.prn")
    assert judged("workshop", {}, ("cost", 700, "", "yes", "P6"))[0] == "unresolved"


@pytest.mark.parametrize("name", reviews.PUBLIC_LAYOUTS)
def test_a_public_layout_to_two_decimals(third_party, name):
    third_party(f"blocks/layouts/{reviews.PUBLIC_LAYOUTS[name][0]}")
    assert list(reviews.reviewed(reviews.public_layout(name, 2))["verdict"]) == ["reproduced"]


def test_public_permutations_and_flows(third_party):
    third_party("qaplib/tho30.sln", "qaplib/nug30.sln", "rank/brans_1986.json")
    assert list(reviews.reviewed(reviews.public_permutation("nug30"))["verdict"]) == ["reproduced"]
    (note,) = reviews.reviewed(reviews.public_permutation("tho30"))["note"]
    assert "inverse" in note
    flows = reviews.reviewed(reviews.brans_flows())
    assert set(flows["verdict"]) == {"unresolved"}
    assert flows["note"].str.contains("sums over").all()
    assert set(flows["cause"]) == {"finding 1"}
