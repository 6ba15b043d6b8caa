"""Each test of a conclusion fails with a broken method, or its report calls it weak."""

import pytest

from broken_methods import CASES, broken
from conftest import FIVE_PAPERS, ROOT, read
from layoutlab.core.files import recorded
from layoutlab.core.paper import Paper
from layoutlab.review.ledger import prose_of, restore
from layoutlab.review.trial_tables import anchor_of_tests, is_described_by

pytestmark = pytest.mark.filterwarnings("ignore::layoutlab.InputWarning")


@pytest.mark.slow
@pytest.mark.parametrize(("kind", "name"), [(kind, name) for kind in CASES for name in CASES[kind]])
def test_a_broken_method_does_what_the_report_says(kind, name, third_party):
    entry, case = Paper(kind).review["tests"][name], CASES[kind][name]
    if case.files:
        third_party(*case.files)

    def passes():
        results = [one.method.passes for one in case.run() if is_described_by(entry, one)]
        assert results
        return results

    assert any(passes()), "the true method must pass, or breaking it shows nothing"
    found = {"fails_with": [], "passes_with": []}
    for words, breakage in case.breakages.items():
        with broken(breakage):
            (still_passes,) = set(passes())
        found["passes_with" if still_passes else "fails_with"].append(words)
    assert found == {key: entry.get(key, []) for key in found}
    assert len(case.breakages) >= 2


@pytest.mark.parametrize("kind", FIVE_PAPERS)
def test_every_test_that_the_method_passes_has_been_broken_and_dated(kind):
    prose = prose_of(restore(recorded() / kind))
    entries = prose.paper.review["tests"]
    report = read(ROOT / "docs" / "reports" / f"{kind}.md")
    assert set(CASES[kind]) <= set(entries)
    for trial in prose.trials:
        (name,) = [name for name, entry in entries.items() if is_described_by(entry, trial)]
        assert name in CASES[kind] or not trial.method.passes
        if entries[name].get("passes_with"):
            assert f"[weak](#{anchor_of_tests(trial.conclusion)})" in report
    assert "We chose every pass mark after we knew the result." in report
