"""How a report shows the tests of conclusions, and what it says about the strength of each.

`tests` in `data/<kind>/review.toml` has an entry for each pass mark. It says whether the mark was
`chosen` before or after we knew the result. It also lists the ways in which we broke the paper's
method on purpose. The test `fails_with` some of them, and `passes_with` others. A test that passes
with a broken method is **weak**. `tests/test_broken_methods.py` checks both lists.
"""

from collections.abc import Sequence
from typing import NotRequired, TypedDict

from layoutlab.core.paper import Paper
from layoutlab.review.report_links import anchor_of, anchor_tag, code_link
from layoutlab.review.trials import Attempt, Trial, trials_of
from layoutlab.review.verdict_tables import markdown_table

WHEN_CHOSEN = {
    "before": "before we knew the result",
    "after": "after we knew the result",
}


class TestEntry(TypedDict):
    """One entry of `tests` in `review.toml`."""

    conclusions: list[str]
    chosen: str
    pass_mark: NotRequired[str]
    fails_with: NotRequired[list[str]]
    passes_with: NotRequired[list[str]]


def is_described_by(entry: TestEntry, trial: Trial) -> bool:
    """Whether an entry of `tests` is about a trial. Its `pass_mark` has some words of the mark."""
    is_of_the_conclusion = trial.conclusion in entry["conclusions"]
    return is_of_the_conclusion and entry.get("pass_mark", "") in trial.pass_mark


def _entries(paper: Paper, trials: Sequence[Trial]) -> list[TestEntry]:
    entries = paper.review["tests"].values()
    return [entry for entry in entries if any(is_described_by(entry, one) for one in trials)]


def anchor_of_tests(conclusion: str) -> str:
    """Where the appendix has the tests of a conclusion."""
    return f"test-{anchor_of(conclusion)}"


def trials_table(trials: Sequence[Trial], with_links: bool = False) -> str:
    """Each pass mark, followed by a table of the trials that use it."""
    blocks = []
    for pass_mark, own_trials in _by_pass_mark(trials).items():
        rows = []
        for trial in own_trials:
            anchor = anchor_of_tests(trial.conclusion) if with_links else ""
            method = _attempt_in_words(trial.method, anchor)
            control = _attempt_in_words(trial.control, anchor)
            rows.append([trial.data, method, control, trial.answer])
        blocks.append(f"Pass mark (✓ if reached): {pass_mark}.")
        blocks.append(markdown_table(["Data", "The paper's method", "Control", "Answer"], rows))
    return "\n\n".join(blocks)


def _by_pass_mark(trials: Sequence[Trial]) -> dict[str, list[Trial]]:
    grouped: dict[str, list[Trial]] = {}
    for trial in trials:
        grouped.setdefault(trial.pass_mark, []).append(trial)
    return grouped


def _attempt_in_words(attempt: Attempt | None, anchor: str) -> str:
    if attempt is None:
        return "none"
    result = f"[{attempt.result}](#{anchor})" if anchor else attempt.result
    mark = "✓" if attempt.passes else "✗"
    return f"{attempt.name}: **{result}** {mark}"


def every_test(paper: Paper, trials: Sequence[Trial], conclusions: Sequence[str] = ()) -> str:
    """For some conclusions or for all: each table of trials, its strength and its code."""
    known = paper.review["conclusions"]
    blocks = []
    for name in conclusions or known:
        own_trials = trials_of(name, trials)
        if own_trials:
            blocks.append(f"{anchor_tag(anchor_of_tests(name))}**{known[name]['statement']}**")
        for same_mark in _by_pass_mark(own_trials).values():
            blocks += [trials_table(same_mark), _strength(paper, same_mark)]
    return "\n\n".join(filter(None, blocks))


def _strength(paper: Paper, trials: list[Trial]) -> str:
    """When a pass mark was chosen, what broken methods do to it, and where its code is."""
    sentences = []
    for entry in _entries(paper, trials):
        sentences.append(f"We chose this pass mark {WHEN_CHOSEN[entry['chosen']]}.")
        if entry.get("fails_with"):
            sentences.append(f"The method misses it with {_or(entry['fails_with'])}.")
        if entry.get("passes_with"):
            ways = _or(entry["passes_with"])
            sentences.append(
                f"**This test is weak**: the method reaches the mark even with {ways}."
            )
    places = dict.fromkeys(trial.code for trial in trials if trial.code)
    if places:
        sentences.append(f"Code: {', '.join(map(code_link, places))}.")
    return " ".join(sentences)


def _or(breakages: list[str]) -> str:
    return ", or with ".join(breakages)


def weakness(paper: Paper, trials: Sequence[Trial], conclusion: str) -> str:
    """A sentence that says so if a test of a conclusion is weak, or else ""."""
    own_trials = trials_of(conclusion, trials)
    entries = _entries(paper, own_trials)
    weak_entries = [entry for entry in entries if entry.get("passes_with")]
    if not weak_entries:
        return ""
    where = "" if any(trial.on_papers_data for trial in own_trials) else " on other data"
    weak = f"[weak](#{anchor_of_tests(conclusion)})"
    if len(entries) == 1:
        return f"Our test{where} is {weak}."
    if len(weak_entries) == 1:
        return f"One of our tests{where} is {weak}."
    return f"Several of our tests{where} are {weak}."


def when_marks_were_chosen(paper: Paper, trials: Sequence[Trial]) -> str:
    """One sentence on whether a report's pass marks were chosen before or after the results."""
    times = {entry["chosen"] for entry in _entries(paper, trials)}
    if not times:
        return ""
    if len(times) == 1:
        return f"We chose every pass mark {WHEN_CHOSEN[times.pop()]}."
    return "We chose some pass marks after we knew the result, and the appendix says which."
