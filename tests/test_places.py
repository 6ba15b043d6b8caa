"""The way from a number in a report to its claim, and from there to the code."""

import re

import pytest

from conftest import FIVE_PAPERS, ROOT, read
from layoutlab.core.files import recorded
from layoutlab.review.code_pages import sources_behind
from layoutlab.review.ledger import Ledger, prose_of, restore
from layoutlab.review.papers import PAPERS
from layoutlab.review.side_by_side import side_by_side
from layoutlab.review.verdicts import load_claims

REPLICATIONS = "layoutlab.replications"


def test_a_claim_names_the_function_that_has_just_computed_it():
    ledger = Ledger("rank")
    ledger.replicate()
    code = ledger.rows.set_index("claim")["code"]
    assert code["psi/weights/flexibility"] == f"{REPLICATIONS}.rank.claims:_put_weights"
    assert code["ranking/order"] == f"{REPLICATIONS}.rank.claims:_put_ranking"
    assert ledger.judge("ranking/order", "A1").rows[0]["code"] == ""  # now it is a user's value


def test_a_conclusion_names_the_function_that_ran_its_test():
    code = load_claims(["fuzzy"]).set_index("claim")["code"]
    assert (
        code["conclusion/chart"] == f"{REPLICATIONS}.fuzzy.example_trials:factors_reach_the_chart"
    )


@pytest.mark.slow
def test_the_source_of_every_claim_leads_on_to_the_papers_method():
    places = set(load_claims()["code"])
    sources = sources_behind(places)
    pieces = {f"{module}:{one.name}": one for module in sources for one in sources[module]}
    assert places <= set(pieces)
    assert (
        "layoutlab.papers.rank.psi_weights:psi"
        in pieces[f"{REPLICATIONS}.rank.claims:_put_weights"].calls
    )
    for module, own_pieces in sources.items():
        file = ROOT / "lib" / f"{module.replace('.', '/')}.py"
        assert " ".join(piece.source for piece in own_pieces).split() == read(file).split()


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_every_link_within_a_stored_report_has_its_target(kind):
    report = read(ROOT / "docs" / "reports" / f"{kind}.md")
    anchors = set(re.findall(r"\]\(#([^)]+)\)", report))
    assert len(anchors) > 10
    assert anchors - set(re.findall('<a id="([^"]+)">', report)) == set()


@pytest.mark.parametrize("kind", PAPERS)
def test_a_section_for_a_notebook_has_no_link_that_leads_nowhere(kind):
    prose = prose_of(restore(recorded() / kind))
    for name in ("body", "conclusions", "grade", "details", "tests", "discrepancies"):
        assert not re.search(r"\]\(|<a ", prose.section(name)), name


def test_only_the_cells_that_differ_are_marked():
    claims = load_claims(["workshop"])
    claims["value"] = claims["computed"]
    columns = {"variables": "separation binaries", "constraints": "separation constraints"}
    rows = {"without": "table2/without/*", "with": "table2/with/*"}
    table = re.sub(r"\[(\d+)\]\([^)]*\)", r"\1", side_by_side(claims, "", rows, columns))
    assert "| without | 56 | 128 | 56 | <mark>**112&nbsp;≠**</mark> |" in table
    assert "| with | 28 | 56 | 28 | 56 |" in table


def test_a_value_that_was_read_from_a_solution_cites_it_until_it_is_replaced():
    ledger = restore(recorded() / "cells")
    cited = ledger.rows.set_index("claim")["solution"]
    assert cited["least-cost"] == "best-z1"  # the checker's own measure
    assert cited["table7/MGE"] == ""

    row = ledger.show("table6/2").rows[0]
    design = ledger.solutions[row["solution"]]["solution"]
    cell_of = design["machine_cell"] | design["part_cell"]
    members = re.findall(r"[MP]\d+", row["computed"])
    assert set(members) == {name for name in cell_of if cell_of[name] == cell_of[members[0]]}
    assert ledger.judge("table6/2", "M1").rows[0]["solution"] == ""
