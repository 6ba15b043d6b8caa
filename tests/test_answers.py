"""The two answers about a paper say no more than its verdicts do."""

from types import SimpleNamespace

import pandas as pd
import pytest

from conftest import ROOT, read
from layoutlab.core.paper import Paper
from layoutlab.review.conclusions import findings
from layoutlab.review.grades import AGREEMENT, COVERAGE, Assessment, recomputes
from layoutlab.review.papers import PAPERS
from layoutlab.review.verdicts import load_claims

LETTERS = {
    "r": "reproduced",
    "m": "repaired",
    "f": "calibrated",
    "i": "improved",
    "x": "contradicted",
    "u": "unresolved",
    "s": "unresolved",  # by a harmless slip
    "?": "unverifiable",
}


def assessed(conclusions, *key_results, times="", **about_the_conclusions):
    """An invented paper. Each letter is a verdict, and the conclusions rest on all results."""
    groups = {f"key{number}": letters for number, letters in enumerate(key_results)}
    rows = [
        (f"{group}/{number}", "conclusion" if group == "conclusion" else "result", letter)
        for group, letters in (groups | {"conclusion": conclusions, "times": times}).items()
        for number, letter in enumerate(letters)
    ]
    claims = pd.DataFrame(rows, columns=["claim", "role", "letter"])
    claims["verdict"] = claims["letter"].map(LETTERS)
    claims["cause"] = claims["letter"].map({"s": "slip"}).fillna("")
    claims["computed"] = ""
    entry = {"rests_on": list(groups), **about_the_conclusions}
    paper = SimpleNamespace(
        review={
            "parts": {group: [group] for group in groups},
            "conclusions": {f"conclusion/{number}": entry for number in range(len(conclusions))},
            "causes": {"slip": {"harmless": True}},
        },
        under=lambda *starts: [
            claim for claim in claims["claim"] if claim.startswith(tuple(starts))
        ],
    )
    return Assessment.of(paper, claims)


CASES = [
    # the conclusions, the key results, and then coverage, agreement and the released grade
    ("r", ["rr", "r"], "all", "all", "full"),
    ("r", ["rs", "r"], "all", "all", "full"),
    ("r?", ["rr", "r"], "all", "all", "as far as checkable"),
    ("r", ["rf", "?"], "at least half", "all", "as far as checkable"),
    ("r", ["r", "f", "?"], "less than half", "all", "inconclusive"),
    ("?", ["r", "r"], "all", "all", "inconclusive"),
    ("r", ["r", "x"], "all", "part", "partial"),
    ("r", ["r", "i"], "all", "part", "partial"),
    ("rx", ["r", "r"], "all", "part", "partial"),
    ("f", ["ru", "x"], "all", "not confirmed", "failed"),
    ("r", ["s"], "all", "not confirmed", "failed"),
    ("u", ["r"], "all", "not confirmed", "failed"),
    ("x", ["rr", "rr"], "all", "not confirmed", "failed"),
    ("x", ["?"], "nothing", "not confirmed", "failed"),
    ("x", [], "nothing", "not confirmed", "failed"),
    ("f", ["ff", "f"], "nothing", "nothing to judge", "inconclusive"),
    ("r", ["?"], "nothing", "nothing to judge", "inconclusive"),
]


@pytest.mark.parametrize(("conclusions", "results", "coverage", "agreement", "grade"), CASES)
def test_the_answers_follow_from_the_verdicts(conclusions, results, coverage, agreement, grade):
    found = assessed(conclusions, *results)
    assert (found.coverage, found.agreement, found.grade) == (coverage, agreement, grade)

    with_no_data_for_fitted = [letters.replace("f", "?") for letters in results]
    same = [
        assessed(conclusions, *with_no_data_for_fitted),
        assessed(conclusions, *results, times="rrrr"),
        assessed(conclusions, *results, times="xxxx"),
    ]
    assert {(one.tested, one.held) for one in same} == {(found.tested, found.held)}


def test_the_rule_gives_every_outcome():
    outcomes = [paper[2:] for paper in CASES]
    coverages, agreements, grades = map(set, zip(*outcomes))
    assert (coverages, agreements) == (set(COVERAGE), set(AGREEMENT))
    assert grades == {"full", "as far as checkable", "partial", "inconclusive", "failed"}


def test_the_sentences_carry_the_counts():
    found = assessed("fx", "r", "r", "ru", "x", "i", "?")
    assert found.tested.text == (
        "We could test 5 of the 6 key results. "
        "We get the main result only by fitting our assumptions to it, which is no test."
    )
    assert found.held.text == (
        "Of the 5 that we tested, 2 held, 1 held in part, 1 did not hold and 1 can be improved on. "
        "Besides, 1 of the paper's conclusions did not pass our test."
    )
    assert assessed("r", "rmss").held.text == (
        "That one key result held. That needed repairs to our copy. "
        "We differ on 2 printed values, but no conclusion depends on that."
    )


@pytest.mark.parametrize(
    ("own", "results", "about", "answer"),
    [
        ("r", "r", {}, "yes"),
        ("r", "rx", {}, "partly"),
        ("x", "rr", {}, "no"),
        ("u", "rr", {}, "not as we read it"),
        ("u", "rx", {}, "no"),
        ("f", "rr", {}, "by calibration"),
        ("?", "rr", {}, "cannot tell"),
        ("r", "f?", {"tested_on": "invented data"}, "on invented data"),
        ("r", "f?", {"tested_on": "printed results"}, "on printed results"),
        ("r", "r?", {"tested_on": "invented data"}, "yes"),
    ],
)
def test_a_conclusion_is_confirmed_only_by_an_unfitted_output(own, results, about, answer):
    assert assessed(own, results, **about).conclusions == [answer]


@pytest.mark.parametrize("conclusion", ["conclusion/departments", "conclusion/linear"])
def test_the_workshops_model_is_not_called_confirmed_on_invented_floors(conclusion):
    assert (
        recomputes(Paper("workshop"), load_claims(["workshop"]), conclusion) == "on invented data"
    )


def test_the_readme_and_each_report_give_both_answers():
    readme = read(ROOT / "README.md").replace("**", "")
    found = findings(load_claims()).set_index("paper")
    for kind in PAPERS:
        report = read(ROOT / "docs" / "reports" / f"{kind}.md").replace("**", "")
        for answer in found.loc[kind, ["tested", "held"]]:
            assert answer in readme and answer in report
