"""The summary of a review: a few sentences on each of its four questions."""

from collections import Counter
from typing import NamedTuple

from layoutlab.core.phrases import counted, in_a_row
from layoutlab.review.manuscript import judged as outcomes
from layoutlab.review.manuscript.judging import Judge

MOST_EXPLANATIONS_NAMED = 4
OPTIMALITY_WORDS = {
    outcomes.PROVEN: "proven to be optimal",
    outcomes.NOT_BEATEN: "not beaten by our solver (which is no proof)",
    outcomes.BEATEN: "beaten by a solution in this report",
    outcomes.PERHAPS_BEATEN: "beaten only under assumptions of ours",
    outcomes.BEATEN_ELSEWHERE: "beaten by a value from the literature",
    outcomes.IMPOSSIBLE: "better than a proven bound allows",
    outcomes.UNTESTED: "not tested",
}


class Answered(NamedTuple):
    """One question, and the answer for this manuscript."""

    question: str
    answer: str


def answers(judge: Judge) -> list[Answered]:
    """The questions that arise for this kind of problem, with their answers."""
    belonging = _on_belonging(judge)
    why_not = Answered("If not, why not?", _on_explanations(judge))
    if not any(appraiser.NEEDS_SOLUTION for appraiser in judge.appraisers.values()):
        return [Answered("Does each printed value follow from the inputs?", belonging), why_not]
    return [
        Answered("Is each printed solution feasible?", _on_feasibility(judge)),
        Answered("Does each printed value belong to its solution?", belonging),
        why_not,
        Answered("Is each value that is called the best really so?", _on_optimality(judge)),
    ]


def _are(count: int, words: str) -> str:
    return f"{count:,} {'is' if count == 1 else 'are'} {words}"


def _tally(counts: Counter[str], words: dict[str, str], noun: str) -> str:
    """Such as "Of the 3 solutions, 2 are feasible and 1 is in doubt."."""
    present = [key for key in words if counts[key]]
    if counts.total() == 1:
        return f"The one {noun} is {words[present[0]]}."
    if len(present) == 1:
        return f"The {counted(counts.total(), noun)} are {words[present[0]]}."
    phrases = [_are(counts[key], words[key]) for key in present]
    return f"Of the {counted(counts.total(), noun)}, {in_a_row(phrases)}."


def _on_feasibility(judge: Judge) -> str:
    answers = list(judge.feasibilities.values())
    if not answers:
        return "The workbook has no printed solution."
    counts = Counter(answer.verdict for answer in answers)
    words = {
        "reproduced": "feasible",
        "unresolved": "in doubt",
        "contradicted": "not feasible",
    }
    start = "Yes. " if counts["reproduced"] == len(answers) else ""
    return start + _tally(counts, words, "solution")


def _on_belonging(judge: Judge) -> str:
    counts = Counter(judged.belonging for judged in judge.judged)
    recomputed = len(judge.judged) - counts[""]
    sentences = []
    if recomputed:
        start = "Yes. " if counts[outcomes.BELONGS] == len(judge.judged) else ""
        values = counted(recomputed, "value")
        agreeing = _are(counts[outcomes.BELONGS], "as printed")
        sentences.append(f"{start}Of {values} that we recomputed, {agreeing}.")
    if counts[""]:
        sentences.append(f"For {counted(counts[''], 'value')}, we had no complete solution.")
    return " ".join(sentences) or "The workbook has no printed value."


def _on_explanations(judge: Judge) -> str:
    explanations = Counter(one.explanation.gist for one in judge.judged if one.explanation)
    sentences = []
    for words, count in explanations.most_common(MOST_EXPLANATIONS_NAMED):
        sentences.append(f"{counted(count, 'value')} would fit if {words}.")
    others = sum(count for _, count in explanations.most_common()[MOST_EXPLANATIONS_NAMED:])
    if others:
        sentences.append(f"For {counted(others, 'value')}, we found another explanation.")
    unexplained = sum(judged.belonging == outcomes.UNEXPLAINED for judged in judge.judged)
    if unexplained:
        sentences.append(f"For {counted(unexplained, 'value')}, we found no explanation.")
    return " ".join(sentences) or "There is no difference to explain."


def _on_optimality(judge: Judge) -> str:
    counts = Counter(judged.optimality for judged in judge.judged if judged.claim.is_called_best)
    answer = "No value is called optimal or the best known."
    if counts:
        answer = _tally(counts, OPTIMALITY_WORDS, "such value")
    others = [judged for judged in judge.judged if not judged.claim.is_called_best]
    impossible = sum(judged.optimality == outcomes.IMPOSSIBLE for judged in others)
    if impossible:
        answer += (
            f" Of the other values, {_are(impossible, OPTIMALITY_WORDS[outcomes.IMPOSSIBLE])}."
        )
    return answer
